using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Epi.Model;

internal enum PriorLaw
{
    Uniform,
    Normal,
    Lognormal,

    /// <summary>By its shape and its rate.</summary>
    Gamma,
    Exponential,
    Beta,
}

/// <summary>
/// The prior of one number that a fit finds. A search moves in a coordinate without bounds: a logit, a logarithm or the inverse sinh of a standard score,
/// which is 0 in the middle of the prior.
/// </summary>
internal sealed record Prior(Setting Setting, PriorLaw Kind, double First, double Second)
{
    /// <summary>No search goes further than this from 0. A value there lies on its bound to eleven digits.</summary>
    public const double Reach = 25;

    public string Name => Setting.ToString();

    public double Low =>
        Kind switch
        {
            PriorLaw.Uniform => First,
            PriorLaw.Normal => double.NegativeInfinity,
            _ => 0,
        };

    public double High =>
        Kind switch
        {
            PriorLaw.Uniform => Second,
            PriorLaw.Beta => 1,
            _ => double.PositiveInfinity,
        };

    /// <summary>A parameter with a value for each regime gets a prior for each.</summary>
    /// <exception cref="EpiException">A name has no value to estimate or is estimated twice, or a law's numbers are wrong.</exception>
    public static ImmutableArray<Prior> Of(BoundModel model)
    {
        ImmutableArray<Prior> all = [.. model.Model.Unknowns.SelectMany(unknown => Of(model, unknown))];
        bool Overlap(Setting one, Setting other) => one.Name == other.Name && (one.Regime ?? other.Regime) == (other.Regime ?? one.Regime);
        foreach (var twice in all.Where((prior, k) => all.Take(k).Any(earlier => Overlap(earlier.Setting, prior.Setting))))
            throw new EpiException(Codes.Duplicate, $"{twice.Name} is estimated twice", subject: "estimate " + twice.Setting.Name);
        return all;
    }

    public double Value(double coordinate) =>
        Kind switch
        {
            PriorLaw.Uniform or PriorLaw.Beta => Low + (High - Low) * SpecialFunctions.Logistic(coordinate),
            PriorLaw.Normal => First + Second * Math.Sinh(coordinate),
            PriorLaw.Lognormal => Math.Exp(First + coordinate),
            _ => First / Second * Math.Exp(coordinate),
        };

    /// <summary>Not finite for a value that the prior excludes.</summary>
    public double Coordinate(double value) =>
        Kind switch
        {
            PriorLaw.Uniform or PriorLaw.Beta => Math.Log((value - Low) / (High - value)),
            PriorLaw.Normal => Math.Asinh((value - First) / Second),
            PriorLaw.Lognormal => Math.Log(value) - First,
            _ => Math.Log(value * Second / First),
        };

    /// <summary>Of the coordinate, up to a constant.</summary>
    public double LogDensity(double coordinate) =>
        Kind switch
        {
            PriorLaw.Uniform => LogLogistic(coordinate) + LogLogistic(-coordinate),
            PriorLaw.Beta => First * LogLogistic(coordinate) + Second * LogLogistic(-coordinate),
            PriorLaw.Normal => Math.Log(Math.Cosh(coordinate)) - Math.Pow(Math.Sinh(coordinate), 2) / 2,
            PriorLaw.Lognormal => -Math.Pow(coordinate / Second, 2) / 2,
            _ => First * (coordinate - Math.Exp(coordinate)),
        };

    /// <summary>A coordinate that is drawn from the prior.</summary>
    public double Draw(Random random) =>
        Kind switch
        {
            PriorLaw.Uniform => SpecialFunctions.Logit(random.NextDouble()),
            PriorLaw.Beta => Coordinate(Beta.Sample(random, First, Second)),
            PriorLaw.Normal => Math.Asinh(Normal.Sample(random, 0, 1)),
            PriorLaw.Lognormal => Normal.Sample(random, 0, Second),
            _ => Coordinate(Gamma.Sample(random, First, Second)),
        };

    private static double LogLogistic(double x) => Math.Min(x, 0) - Math.Log(1 + Math.Exp(-Math.Abs(x)));

    private static IEnumerable<Prior> Of(BoundModel model, Unknown unknown)
    {
        EpiException Bad(string code, string message) => new(code, message, subject: unknown.Owner);
        var setting = Setting.Find(model.Model, unknown.Name);
        if (
            setting.Name == Setting.StartRegime
            || model.Symbols.Varying(setting.Name) is not null
            || double.IsNaN(setting.Current(model)[0])
        )
            throw Bad(Codes.NotConstant, $"{setting} is no constant number, so it cannot be estimated");
        var estimated = model.Model.Unknowns.Select(each => Setting.Find(model.Model, each.Name).Name);
        var arguments = unknown.Prior.Arguments;
        if (
            model.Symbols.Dependencies(arguments).Overlaps(estimated)
            || !arguments.All(each => model.Symbols.IsConstant(each) && model.Value(each).IsUniform)
        )
            throw Bad(Codes.NotConstant, $"the prior of {setting} takes single numbers that are not estimated themselves");

        var kind = unknown.Prior.As<PriorLaw>(unknown.Owner);
        var first = kind == PriorLaw.Exponential ? 1 : model.Value(arguments[0])[0];
        var second = model.Value(arguments[^1])[0];
        var (isValid, need) = kind switch
        {
            PriorLaw.Uniform => (first < second, "its lower end first"),
            PriorLaw.Normal or PriorLaw.Lognormal => (second > 0, "a positive standard deviation"),
            _ => (first > 0 && second > 0, "positive ones"),
        };
        if (!isValid || !double.IsFinite(second - first))
            throw Bad(Codes.BadValue, $"the prior {unknown.Prior} of {setting} needs finite numbers, and {need}");
        var isByRegime = setting.Regime is null && model.Definition(setting.Name) is RegimeList { Items.Count: > 1 };
        var settings = isByRegime ? Enumerable.Range(0, model.Regimes).Select(regime => setting with { Regime = regime }) : [setting];
        return settings.Select(each => new Prior(each, kind, first, second));
    }
}
