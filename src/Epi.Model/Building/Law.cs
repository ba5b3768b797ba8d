using Epi.Model;

namespace Epi.Building;

/// <summary>A probability law, whose arguments may be formulas.</summary>
public sealed record Law
{
    internal Law(string name, params Seq<Expr> arguments)
    {
        Name = name;
        Arguments = arguments;
    }

    /// <summary>As a file spells it.</summary>
    internal string Name { get; }

    internal Seq<Expr> Arguments { get; }

    /// <summary>Even between two ends.</summary>
    public static Law Uniform(Expr low, Expr high) => new("uniform", low, high);

    /// <summary>By its mean and standard deviation.</summary>
    public static Law Normal(Expr mean, Expr deviation) => new("normal", mean, deviation);

    /// <summary>By the mean and the standard deviation of its logarithm.</summary>
    public static Law Lognormal(Expr mean, Expr deviation) => new("lognormal", mean, deviation);

    /// <summary>By its rate.</summary>
    public static Law Exponential(Expr rate) => new("exponential", rate);

    /// <summary>By its shape and its rate.</summary>
    public static Law Gamma(Expr shape, Expr rate) => new("gamma", shape, rate);

    /// <summary>By its shape and its scale.</summary>
    public static Law InverseGamma(Expr shape, Expr scale) => new("inverse_gamma", shape, scale);

    /// <summary>By its two shapes.</summary>
    public static Law Beta(Expr first, Expr second) => new("beta", first, second);

    /// <summary>Counts, by their mean.</summary>
    public static Law Poisson(Expr mean) => new("poisson", mean);

    /// <summary>Counts with the variance mean + mean²/size.</summary>
    public static Law NegativeBinomial(Expr mean, Expr size) => new("negbin", mean, size);

    /// <summary>The successes in some trials.</summary>
    public static Law Binomial(Expr trials, Expr chance) => new("binomial", trials, chance);

    /// <summary>The law as a file writes it.</summary>
    public override string ToString() => $"{Name}({string.Join(", ", Arguments)})";

    internal Law Map(Func<Expr, Expr> map) => new(Name, [.. Arguments.Select(map)]);

    /// <summary>Which of some kinds of law it is.</summary>
    /// <exception cref="EpiException">It is none of them.</exception>
    internal T As<T>(string owner)
        where T : struct, Enum
    {
        var kinds = Enum.GetValues<T>().ToDictionary(kind => QueryText.Spelling(kind));
        return kinds.TryGetValue(Name, out var found)
            ? found
            : throw new EpiException(
                Codes.Unsupported,
                $"{owner} cannot have the law {Name}",
                $"it may be {string.Join(", ", kinds.Keys)}",
                owner
            );
    }
}
