namespace Epi.Model;

/// <summary>Sizes past which input is refused. docs/commands.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 1 << 20;
    public const int Statements = 50_000;
    public const int Nesting = 40;
    public const int Aggregates = 3;
    public const int ExpressionDepth = 400;
    public const int ExpressionSize = 20_000;
    public const int Terms = 2_000;
    public const int Operations = 200_000;
    public const int States = 1000;
    public const int Regimes = 200;
    public const int Drivers = 2000;
    public const int MarksInOneTerm = 2;
    public const double EventsPerPath = 1e9;
    public const double StepsPerPath = 1e11;
    public const int RateChanges = 1_000_000;
    public const int Events = 1000;

    public const int PastValues = 100_000;

    public const int TableBytes = 8 << 20;

    public const int TableRows = 20_000;

    public const int OutputCells = 500_000;
    public const int SweepPoints = 1_000_000;
    public const int Unknowns = 100;
    public const int Chains = 1000;
    public const int Draws = 1_000_000;
    public const int Particles = 100_000_000;
    public const int ParticlesInOneFilter = 200_000;

    public static void Require(double size, double limit, string what, string? suggestion = null, string? subject = null)
    {
        if (!(size <= limit))
            throw new EpiException(
                Codes.Limit,
                $"{what}: {Numbers.Digits(size, 7)} is over the limit of {Numbers.Digits(limit, 7)}",
                suggestion,
                subject
            );
    }
}
