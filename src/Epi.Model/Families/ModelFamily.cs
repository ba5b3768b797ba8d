namespace Epi.Model;

/// <summary>The parameters of one of the papers' models, named by meaning. No rate may be negative.</summary>
public abstract record ModelFamily
{
    private protected static readonly Expr S = new Name("S"),
        I = new Name("I"),
        Q = new Name("Q"),
        R = new Name("R"),
        F = new Name("f");

    private protected ModelFamily() { }

    /// <summary>The parameters, by their names in the equations and in C#.</summary>
    internal abstract IEnumerable<(string Symbol, string Meaning, PerRegime Value)> Parameters { get; }

    internal virtual MarkovChain Switching => MarkovChain.OneRegime;

    /// <summary>The general model with these equations and values.</summary>
    /// <exception cref="EpiException">A value is negative or not finite, or has the wrong number of regimes.</exception>
    public EpidemicModel ToModel()
    {
        var faults = Parameters.Select(Fault).OfType<Diagnostic>().ToList();
        if (faults.Count > 0)
            throw new EpiException(faults);
        var model = Equations();
        var regimes = Enumerable.Range(0, Switching.Regimes == 1 ? 0 : Switching.Regimes);
        return new BoundModel(
            model with
            {
                Definitions =
                [
                    .. Parameters.Select(parameter => new Definition(parameter.Symbol, Expr.Of(parameter.Value))),
                    .. model.Definitions,
                ],
                Generator = [.. regimes.Select(i => (Seq<Expr>)[.. regimes.Select(j => (Expr)Switching[i, j])])],
                Infected = ["I"],
            }
        ).Model;
    }

    /// <summary>
    /// The same family with the values of a model that it built and that was then changed; null if they no longer fit it.
    /// </summary>
    internal abstract ModelFamily? With(BoundModel values);

    /// <summary>The equations, and the definitions that are no parameters.</summary>
    private protected abstract EpidemicModel Equations();

    private protected static Expr P(string symbol) => new Name(symbol);

    private protected static IEnumerable<(string, string, PerRegime)> Of(Incidence incidence) =>
        incidence.Constants.Select(constant => (constant.Name, "a constant of the incidence", constant.Value));

    /// <summary>An equation with one term in the Brownian motion B.</summary>
    private protected static Equation Noisy(string state, double start, Expr drift, Expr noise) =>
        new(state, start, drift) { Noise = [new("B", noise)] };

    private Diagnostic? Fault((string Symbol, string Meaning, PerRegime Value) parameter)
    {
        var what = $"{parameter.Symbol} = {parameter.Value} ({parameter.Meaning})";
        return parameter.Value.Count != 1 && parameter.Value.Count != Switching.Regimes
                ? new(Codes.RegimeCount, $"{what} has {parameter.Value.Count} values, but the model has {Switching.Regimes} regime(s)")
            : parameter.Value.All(value => value >= 0 && double.IsFinite(value)) ? null
            : new(Codes.BadValue, $"{what} must be finite and not negative");
    }
}
