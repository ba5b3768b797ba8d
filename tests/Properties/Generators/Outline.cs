using MathNet.Numerics.LinearAlgebra;

namespace Epi.Tests.Properties;

public enum Hosts
{
    Recruited,
    Closed,
    Logistic,
    Growing,

    /// <summary>Closed, and written without the susceptibles.</summary>
    Reduced,
}

public enum Route
{
    Direct,
    Reservoir,
    Vector,
}

public enum Timing
{
    Steady,
    Seasonal,
    SchoolTerms,
    LateStep,
    Fading,
}

public enum Chance
{
    None,
    Switching,
    WhiteNoise,
}

/// <summary>A parameter, with the powers of the units of time and of population in it.</summary>
public sealed record Parameter(string Name, double Value, int PerTime = 1, int PerHead = 0);

/// <summary>A rate is the product of the named factors, over the divisor if there is one.</summary>
public sealed record Move(string? From, string? To, string Factors, bool IsInfection = false, string? Divisor = null);

/// <summary>
/// A general model as a list of moves, from which its threshold follows without any of Epi's code: several infected stages with a
/// branch, relapse, a reservoir or a vector, a resident strain, vaccination, infection at birth, hosts that grow, and rates that vary.
/// </summary>
public sealed record Outline(Hosts Hosts, Route Route, Timing Timing, Chance Chance, int Stages, ImmutableArray<double> Draws)
{
    public bool HasBranch { get; init; }

    public bool HasRelapse { get; init; }

    public bool HasResident { get; init; }

    public bool HasVaccine { get; init; }

    public bool IsSaturated { get; init; }

    /// <summary>Whether a share of the offspring of the infectious is born infected, where births are in proportion to the hosts.</summary>
    public bool IsVertical { get; init; }

    /// <summary>Whether a life is thousands of infections long.</summary>
    public bool IsRealistic { get; init; }

    public bool IsOpen => Hosts is Hosts.Recruited or Hosts.Logistic or Hosts.Growing;

    public bool HasInfectedBirths => IsVertical && Hosts is Hosts.Logistic or Hosts.Growing;

    /// <summary>The infected as a file would name them. A reservoir and the relapsing are left for Epi to find.</summary>
    public string[] Infected => [.. Chain, .. When(HasBranch, "A"), .. When(Route == Route.Vector, "Y")];

    public string[] Carriers => [.. Infected, .. When(Route == Route.Reservoir, "W"), .. When(HasRelapse, "R")];

    public string[] People => ["S", .. Chain, .. When(HasBranch, "A"), "R", .. When(HasVaccine, "V"), .. When(Resident, "J")];

    public string[] States => [.. People, .. When(Route == Route.Reservoir, "W"), .. When(Route == Route.Vector, "X", "Y")];

    private string[] Chain => new[] { "E", "P", "I" }[(3 - Stages)..];

    private bool Resident => HasResident && Hosts == Hosts.Recruited && !HasVaccine;

    private double Death => IsRealistic ? 4e-5 : Draw(0, 0.01, 0.1);

    public Parameter[] Parameters =>
        [
            new("mu", Death),
            new("L", Death, PerHead: -1),
            new("r", 2.5 * Death),
            new("c", 1.5 * Death, PerHead: 1),
            new("b0", Draw(1, 0.05, 1.5), PerHead: Hosts == Hosts.Growing ? 0 : 1),
            new("k", Draw(2, 0.1, 1)),
            new("g", Draw(3, 0.1, 0.6)),
            new("w", Draw(4, 0.01, 0.3)),
            new("p", Draw(5, 0.1, 0.9), 0),
            new("q", Draw(6, 0.1, 1), 0),
            new("h", Draw(7, 0.01, 0.2)),
            new("x", Draw(8, 0.05, 2)),
            new("d", Draw(9, 0.05, 1)),
            new("M", Draw(9, 0.05, 1) * 2, PerHead: -1),
            new("u", Draw(10, 0.05, 1), PerHead: Hosts == Hosts.Growing ? 0 : 1),
            new("v", Draw(11, 0.005, 0.1)),
            new("a", Draw(12, 0.1, 5), 0, 1),
            new("bj", Draw(13, 0.2, 1), PerHead: 1),
            new("gj", 0.3),
            new("T", Draw(14, 5, 60), -1),
            new("T1", 700, -1),
            new("N0", 1, 0, -1),
        ];

    public IEnumerable<Move> Moves => [.. Infections(), .. Course(), .. Demography()];

    /// <summary>The transmission rate as a formula in t, whose late mean is b0.</summary>
    public string Transmission =>
        Timing switch
        {
            Timing.Seasonal => "b0*(1 + 0.8*cos(2*pi*t/T))",
            Timing.SchoolTerms => "b0*(0.5 + (sin(2*pi*t/T) > 0))",
            Timing.LateStep => "b0*(4 - 3*(t > T1))",
            Timing.Fading => "b0 + 2*b0*exp(-t/T1)",
            _ => "b0",
        };

    /// <summary>The start, with the given share of the hosts infected.</summary>
    public Dictionary<string, double> Start(double infected)
    {
        var start = States.ToDictionary(state => state, _ => 0.0);
        start["S"] = 1 - infected;
        start["I"] = infected;
        if (Resident)
            start["J"] = infected;
        if (Route == Route.Vector)
            start["X"] = 1;
        return start;
    }

    /// <summary>F and V at the disease-free state, with the transmission rate multiplied by a factor.</summary>
    public (Matrix<double> F, Matrix<double> V) Linearised(double factor)
    {
        var values = Parameters
            .ToDictionary(parameter => parameter.Name, parameter => parameter.Value)
            .Concat(DiseaseFree())
            .ToDictionary();
        values["b"] = values["b0"] * factor;
        values["(1-p)"] = 1 - values["p"];
        var births = Matrix<double>.Build.Dense(Carriers.Length, Carriers.Length);
        var losses = births.Clone();
        foreach (var move in Moves)
        {
            var factors = move.Factors.Split('*').ToLookup(Carriers.Contains);
            if (factors[true].ToList() is not [var source])
                continue;

            // The hosts sum to 1 in the proportions that they tend to, so every divisor is 1.
            var rate = factors[false].Aggregate(1.0, (product, name) => product * values[name]);
            var column = Array.IndexOf(Carriers, source);
            if (Array.IndexOf(Carriers, move.To) is >= 0 and var row)
                (move.IsInfection ? births : losses)[row, column] += move.IsInfection ? rate : -rate;
            if (Array.IndexOf(Carriers, move.From) is >= 0 and var donor)
                losses[donor, column] += rate;
        }

        return (births, losses);
    }

    public override string ToString() => new Spelt(this).Text;

    private static string[] When(bool wanted, params string[] states) => wanted ? states : [];

    private double Draw(int index, double low, double high) => Numbers.Round(low * Math.Pow(high / low, Draws[index]), 3);

    private double Value(string name) => Parameters.Single(parameter => parameter.Name == name).Value;

    private Dictionary<string, double> DiseaseFree()
    {
        // The vaccinated leave by waning, and are diluted by births, which all go to S.
        var dilution = Hosts switch
        {
            Hosts.Recruited => Death,
            Hosts.Logistic or Hosts.Growing => Value("r"),
            _ => 0,
        };
        var vaccinated = HasVaccine ? Value("v") / (Value("v") + Value("w") + dilution) : 0;
        var susceptible = Resident ? Math.Min(1, (Value("gj") + Death) / Value("bj")) : 1 - vaccinated;
        var state = States.ToDictionary(name => name, _ => 0.0);
        state["S"] = susceptible;
        state["V"] = vaccinated;
        state["J"] = Resident ? Death * (1 - susceptible) / (Value("gj") + Death) : 0;
        state["X"] = 2;
        return state;
    }

    private IEnumerable<Move> Infections()
    {
        var divisor =
            Hosts == Hosts.Growing ? "N"
            : IsSaturated ? "(1 + a*I)"
            : null;
        var infectious = Route == Route.Vector ? "Y" : "I";
        yield return new("S", Chain[0], $"b*S*{infectious}", true, divisor);
        if (HasBranch && Route != Route.Vector)
            yield return new("S", Chain[0], "q*b*S*A", true, divisor);
        if (HasVaccine && Hosts != Hosts.Reduced)
            yield return new("V", Chain[0], $"q*b*V*{infectious}", true, divisor);
        if (Route == Route.Reservoir)
        {
            yield return new("S", Chain[0], "u*S*W", true, Hosts == Hosts.Growing ? "N" : null);
            yield return new(null, "W", "x*I");
            yield return new("W", null, "d*W");
        }

        if (Route == Route.Vector)
        {
            yield return new(null, "X", "M");
            yield return new("X", "Y", "u*X*I", true);
            yield return new("X", null, "d*X");
            yield return new("Y", null, "d*Y");
        }

        if (Resident)
        {
            yield return new("S", "J", "bj*S*J");
            yield return new("J", null, "gj*J");
        }
    }

    private IEnumerable<Move> Course()
    {
        foreach (var (from, to) in Chain.Zip(Chain.Skip(1)))
        {
            var branches = HasBranch && to == "I";
            yield return new(from, to, branches ? $"(1-p)*k*{from}" : $"k*{from}");
            if (branches)
                yield return new(from, "A", $"p*k*{from}");
        }

        yield return new("I", "R", "g*I");
        yield return new("R", "S", "w*R");
        if (HasBranch)
            yield return new("A", "R", "g*A");
        if (HasRelapse)
            yield return new("R", "I", "h*R");
        if (HasVaccine)
        {
            yield return new("S", "V", "v*S");
            yield return new("V", "S", "w*V");
        }
    }

    private IEnumerable<Move> Demography()
    {
        if (Hosts == Hosts.Recruited)
            yield return new(null, "S", "L");
        foreach (var state in People.Where(_ => IsOpen))
        {
            yield return new(state, null, $"mu*{state}");
            var passesOn = HasInfectedBirths && state == "I";
            if (passesOn)
                yield return new(null, Chain[0], "p*r*I", true);
            if (Hosts != Hosts.Recruited)
                yield return new(null, "S", passesOn ? "(1-p)*r*I" : $"r*{state}");
            foreach (var other in People.Where(_ => Hosts == Hosts.Logistic))
                yield return new(state, null, $"c*{state}*{other}");
        }
    }
}
