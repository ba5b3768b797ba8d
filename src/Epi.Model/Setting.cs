using System.Globalization;

namespace Epi.Model;

/// <summary>
/// Something in a model that can be given a new value: a definition, its value in one regime (<c>beta[2]</c>), a start (<c>S(0)</c>),
/// <c>regime(0)</c>, or <c>speed</c>, which multiplies the generator.
/// </summary>
internal sealed record Setting(string Name, int? Regime)
{
    public const string Speed = "speed",
        StartRegime = "regime(0)";

    /// <exception cref="EpiException">The model has nothing of that name.</exception>
    public static Setting Find(EpidemicModel model, string text)
    {
        var name = text.Replace(" ", "", StringComparison.Ordinal);
        var regime = (int?)null;
        if (
            name.EndsWith(']')
            && name.IndexOf('[', StringComparison.Ordinal) is > 0 and var open
            && int.TryParse(name[(open + 1)..^1], NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        )
            (name, regime) = (name[..open], number - 1);
        List<string> known =
        [
            .. Symbols.DefinitionsOf(model).Select(definition => definition.Name),
            StartRegime,
            .. model.Generator.Count > 0 ? [Speed] : Array.Empty<string>(),
        ];
        var found = known.Find(other => Spelling.Key(other) == Spelling.Key(name))
            ?? known.Find(other => Spelling.Loose(other) == Spelling.Loose(name))
            ?? throw new EpiException(
                Codes.UnknownName,
                $"the model has no value named {name}",
                (model.States.Contains(name) ? Equation.StartName(name) : Spelling.Nearest(name, known)) is { } near
                    ? $"did you mean {near}?"
                    : $"it has {string.Join(", ", known)}"
            );
        var regimes = Math.Max(1, model.Generator.Count);
        return regime is null || (regime >= 0 && regime < regimes && model.Definitions.Any(definition => definition.Name == found))
            ? new(found, regime)
            : throw new EpiException(
                Codes.RegimeCount,
                $"{text}: only a parameter has a value for each regime, and the regimes run from 1 to {regimes}"
            );
    }

    /// <summary>A whole parameter is set before one of its regimes, which it would otherwise overwrite.</summary>
    public static EpidemicModel ApplyAll(EpidemicModel model, IEnumerable<Setting> settings, IEnumerable<Expr> values) =>
        settings.Zip(values).OrderBy(each => each.First.Regime).Aggregate(model, (changed, each) => each.First.Apply(changed, each.Second));

    public EpidemicModel Apply(EpidemicModel model, Expr value)
    {
        if (model.Definitions.Any(definition => definition.Name == Name))
            return model with
            {
                Definitions =
                [
                    .. model.Definitions.Select(definition =>
                        definition.Name == Name ? new(Name, Merged(definition.Value, value, model)) : definition
                    ),
                ],
            };
        return Name switch
        {
            Speed => model with
            {
                Generator = [.. model.Generator.Select(row => (Seq<Expr>)[.. row.Select(entry => Fold.Multiply(value, entry))])],
            },
            StartRegime => model with { StartRegime = RegimeNumber(value) },
            _ => model with
            {
                Equations =
                [
                    .. model.Equations.Select(equation =>
                        Equation.StartName(equation.State) == Name ? equation with { Start = value } : equation
                    ),
                ],
            },
        };
    }

    /// <summary>The value in the model as it is.</summary>
    public PerRegime Current(BoundModel model) =>
        !model.Symbols.IsDefined(Name) ? (Name == Speed ? 1 : model.Model.StartRegime + 1)
        : model.Symbols.Varying(Name) is not null
            ? throw new EpiException(Codes.NotConstant, $"{Name} depends on the states or the time, so it has no value to vary")
        : Regime is { } regime ? model.Constant(Name)[regime]
        : model.Constant(Name);

    public override string ToString() => Regime is { } regime ? $"{Name}[{regime + 1}]" : Name;

    /// <summary>A regime as people count them, from 1, as the index from 0.</summary>
    public static int RegimeNumber(Expr value) =>
        value is Number { Value: >= 1 and <= Limits.Regimes } number && double.IsInteger(number.Value)
            ? (int)number.Value - 1
            : throw new EpiException(Codes.BadValue, $"regime(0) = {value} must be the number of a regime, from 1", subject: StartRegime);

    private Expr Merged(Expr old, Expr value, EpidemicModel model) =>
        Regime is null || model.Generator.Count < 2
            ? value
            : new RegimeList([
                .. Enumerable
                    .Range(0, model.Generator.Count)
                    .Select(i =>
                        i == Regime ? value
                        : old is RegimeList list ? list.Items[i]
                        : old
                    ),
            ]);
}
