using System.Text;
using Epi.Model;

namespace Epi.Language;

/// <summary>Prints a model so that reading the text gives the same model.</summary>
internal static class ModelWriter
{
    public static string Write(EpidemicModel model)
    {
        var environment = model.Equations.Where(equation => equation.IsEnvironment).Select(equation => equation.State).ToList();

        // A (t) on the left says that a (t − τ) after the name is no factor.
        var formulas = model.Uses().Select(use => use.Formula).Concat(model.Definitions.Select(definition => definition.Value));
        var delayed = formulas.SelectMany(formula => formula.Nodes()).OfType<Delayed>().Select(past => past.Operand.Text).ToHashSet();
        string Left(string name) =>
            model.Outputs.Contains(name) ? "output " + name
            : model.Outcomes.Contains(name) ? "outcome " + name
            : delayed.Contains(name) ? name + "(t)"
            : name;
        IEnumerable<string>[] paragraphs =
        [
            When(model.Title != "", $"title {Quoted(model.Title)}"),
            [
                .. model.Equations.Where(equation => !model.MovesByTransitions(equation.State)).Select(Write),
                .. model.Transitions.Select(Write),
                .. model.NewInfections.Select(stated => $"{EpidemicModel.InfectionName(stated.Name)} = {stated.Value}"),
                .. model.Events.Select(each => each.ToString()),
                .. model.Correlations.Select(each => $"{each.Name} = {Value(each.Value)}"),
                .. When(model.Counters.Count > 0, $"counter = {string.Join(", ", model.Counters)}"),
                .. When(model.Infected.Count > 0, $"infected = {string.Join(", ", model.Infected)}"),
                .. When(environment.Count > 0, $"environment = {string.Join(", ", environment)}"),
                .. model.Jumps.Select(jump => $"{jump.Name} = {(jump.Compensated ? "compensated_" : "")}poisson({jump.Rate})"),
                .. model.Marks.Select(mark =>
                    $"{mark.Name} = {mark.Law.ToString().ToLowerInvariant()}({string.Join(", ", mark.Arguments)})"
                ),
            ],
            [
                .. When(model.Generator.Count > 0, $"generator = {model.Generator}"),
                .. model.Definitions.Select(definition => $"{Left(definition.Name)} = {Value(definition.Value)}"),
            ],
            [
                .. model.Equations.Select(equation => $"{Equation.StartName(equation.State)} = {Value(equation.Start)}"),
                .. model.Histories().Select(history => $"{history.Owner} = {Value(history.Formula)}"),
                .. When(model.StartRegime > 0, $"regime(0) = {model.StartRegime + 1}"),
            ],
            [
                .. When(model.Run != new RunDefaults(), $"run {model.Run}"),
                .. model.Observations.Select(each =>
                    $"observe {(Naming.IsWord(each.Column) && Ascii.IsValid(each.Column) ? each.Column : Quoted(each.Column))} ~ {each.Law}"
                ),
                .. model.Unknowns.Select(each => $"{each.Owner} ~ {each.Prior}"),
                .. model.Claims.Select(claim => $"claim {Quoted(claim.Label)} {claim.Text}"),
                .. model.Ranges.Select(range => $"range {range.Name} = {Numbers.Exact(range.Low)} .. {Numbers.Exact(range.High)}"),
            ],
        ];
        return string.Join("\n\n", paragraphs.Select(lines => string.Join('\n', lines)).Where(text => text != "")) + "\n";
    }

    public static string Write(Transition transition)
    {
        var driven = transition.Noise.Concat(transition.Jumps).ToList();
        var rate = driven.Count == 0 ? transition.Rate.ToString() : Differential(transition.Rate, driven);
        return $"{(transition.IsInfection ? "infection " : "")}{transition.Arrow} : {rate}";
    }

    /// <summary>A term's sign, and its size without the sign.</summary>
    public static (bool IsNegative, Expr Size) Signed(Expr coefficient) =>
        EquationReader.Opposite(coefficient) is var size
        && coefficient.ToString().StartsWith('-')
        && ExprText.LevelOf(coefficient) >= ExprText.Level.Product
        && EquationReader.Opposite(size) == coefficient
            ? (true, size)
            : (false, coefficient);

    /// <summary>A comparison is bracketed, or it could be read as a chain or a bound.</summary>
    private static string Value(Expr formula) => ExprText.Print(formula, ExprText.Level.Sum);

    private static string[] When(bool wanted, string line) => wanted ? [line] : [];

    private static string Quoted(string text) =>
        $"\"{text.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";

    private static string Write(Equation equation) =>
        equation.Noise.Count + equation.Jumps.Count == 0
            ? $"d{equation.State}/dt = {Value(equation.Drift)}"
            : $"d{equation.State} = {Differential(equation.Drift, equation.Noise.Concat(equation.Jumps))}";

    private static string Differential(Expr drift, IEnumerable<DrivenTerm> driven) =>
        $"{ExprText.Print(drift, ExprText.Level.Product)} dt"
        + string.Concat(
            driven.Select(term =>
            {
                var (isNegative, size) = Signed(term.Coefficient);
                return $" {(isNegative ? '-' : '+')} {ExprText.Print(size, ExprText.Level.Product)} {(term.IsStratonovich ? DrivenTerm.Circle + " " : "")}d{term.Driver}";
            })
        );
}
