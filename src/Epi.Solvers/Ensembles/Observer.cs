using Epi.Model;

namespace Epi.Solvers;

/// <summary>
/// Works out a model's outputs and outcomes. What they ask of a whole path is kept up at every step by a probe; the formulas around
/// that are evaluated only at an output time or at the end.
/// </summary>
internal sealed class Observer
{
    /// <summary>A step ends at a time if it does so but for this share.</summary>
    private const double Rounding = 1e-13;

    private readonly BoundModel model;

    /// <summary>Each has two of the probe's numbers: its answer so far, and what it must remember for that.</summary>
    private readonly List<Query.OfPath> followed;
    private readonly List<Query.OfPath> changes;
    private readonly Formula[] outputs;
    private readonly Formula[] outcomes;
    private readonly Formula[] changing;

    public Observer(BoundModel model, IReadOnlyList<Expr> outputs, IReadOnlyList<Expr> outcomes)
    {
        this.model = model;
        followed = [.. outcomes.SelectMany(model.Symbols.OfPaths).Distinct()];
        changes = [.. outputs.SelectMany(model.Symbols.OfPaths).Distinct()];
        this.outputs = [.. outputs.Select(output => Compile(output, changes))];
        this.outcomes = [.. outcomes.Select(outcome => Compile(outcome, followed))];
        changing = [.. changes.Select(change => Compile(change.Operand, []))];
        var times = followed.Where(each => each.Measure == PathMeasure.ValueAt).Select(TimeOf);
        Probe =
            followed.Count == 0
                ? null
                : new([.. followed.SelectMany(Start)], Update)
                {
                    Stops = [.. times],
                    Formulas = [.. followed.Select(each => model.Expand(each.Operand))],
                    SeesAll = true,
                };
    }

    /// <summary>The value from the regime, the variables, and the answers to what is asked of the path.</summary>
    private delegate double Formula(int regime, double[] point, double[] answers);

    public Probe? Probe { get; }

    public int Outputs => outputs.Length;

    public int Outcomes => outcomes.Length;

    /// <summary>Those that the model declares.</summary>
    public static Observer Of(BoundModel model) =>
        new(model, [.. model.Model.Outputs.Select(name => new Name(name))], [.. model.Model.Outcomes.Select(name => new Name(name))]);

    /// <summary>What a lane must remember from one output time to the next.</summary>
    public double[] NewMemory() => new double[changes.Count];

    /// <summary>A lane's outputs at an output time. Nothing has changed at the first.</summary>
    public double[] OutputsOf(PathBlock block, int lane, double[] memory, bool isFirst)
    {
        var point = model.Point(Enumerable.Range(0, model.Start.Length).Select(state => block.State(state, lane)));
        point[model.Symbols.Time] = block.Time(lane);
        var rises = new double[changes.Count];
        for (var k = 0; k < rises.Length; k++)
        {
            var now = changing[k](block.Regime(lane), point, []);
            rises[k] = isFirst ? 0 : now - memory[k];
            memory[k] = now;
        }

        return Array.ConvertAll(outputs, output => block.IsAlive(lane) ? output(block.Regime(lane), point, rises) : double.NaN);
    }

    /// <summary>A lane's outcomes after the run. One without a value is not finite: a time that has not come counts as infinite.</summary>
    public double[] OutcomesOf(PathBlock block, int lane)
    {
        var numbers = block.Probed(lane);
        double[] answers =
        [
            .. followed.Select(
                (each, k) => each.Measure == PathMeasure.ValueAt && TimeOf(each) > block.Time(lane) ? double.NaN : numbers[2 * k]
            ),
        ];
        return Array.ConvertAll(outcomes, outcome => block.IsAlive(lane) ? outcome(model.Model.StartRegime, [], answers) : double.NaN);
    }

    private static double[] Start(Query.OfPath question) =>
        question.Measure switch
        {
            PathMeasure.Highest => [double.NegativeInfinity, 0],
            PathMeasure.Lowest or PathMeasure.First => [double.PositiveInfinity, 0],
            PathMeasure.TimeOfHighest => [0, double.NegativeInfinity],
            _ => [0, 0],
        };

    private double TimeOf(Query.OfPath valueAt) => model.Value(valueAt.Parts[0])[0];

    private IEnumerable<Value> Update(ImmutableArray<Value> old, Look look)
    {
        var tape = look.Elapsed.Tape;
        var writer = new PolynomialWriter(tape, look.Variables);
        var time = look.Variables[model.Symbols.Time];
        Value IfLess(Value left, Value right, Value then, Value otherwise) => tape.Write(Op.IfLess, [left, right, then, otherwise]);

        // A step that ends where an integrand jumps has had the old one throughout.
        Value JustBefore(Query.OfPath question) =>
            new PolynomialWriter(tape, look.Variables.SetItem(model.Symbols.Time, time - look.Elapsed * Simulator.Sliver)).Write(
                model.Expand(question.Operand)
            );
        Value[] Next(Query.OfPath question, Value answer, Value kept)
        {
            var x = writer.Write(model.Expand(question.Operand));
            return question.Measure switch
            {
                PathMeasure.Highest => [IfLess(answer, x, x, answer), kept],
                PathMeasure.Lowest => [IfLess(x, answer, x, answer), kept],
                PathMeasure.TimeOfHighest => [IfLess(kept, x, time, answer), IfLess(kept, x, x, kept)],
                PathMeasure.Integral => [answer + look.Elapsed * (kept + JustBefore(question)) * 0.5, x],
                PathMeasure.First => [x.IfAbove(0, answer.Min(time), answer), kept],
                PathMeasure.ValueAt => [time.IfAbove(TimeOf(question) * (1 + Rounding), answer, x), kept],
                _ => [x, kept],
            };
        }

        return followed.SelectMany((question, k) => Next(question, old[2 * k], old[2 * k + 1]));
    }

    private Formula Compile(Expr formula, List<Query.OfPath> questions)
    {
        if (model.Symbols.OfPaths(formula).Count == 0)
            return (regime, point, _) => model.Evaluate(formula, regime, point);
        switch (formula)
        {
            case Query.OfPath question:
                var place = questions.IndexOf(question);
                return (_, _, answers) => answers[place];
            case Name name:
                return Compile(model.Definition(name.Text)!, questions);
            case Unary { IsAggregate: false } unary:
                var operand = Compile(unary.Operand, questions);
                return (regime, point, answers) => Apply(unary.Op, operand(regime, point, answers));
            case Binary binary:

                var left = Compile(binary.Left, questions);
                var right = Compile(binary.Right, questions);
                return (regime, point, answers) => Apply(binary.Op, left(regime, point, answers), right(regime, point, answers));
            default:
                throw new EpiException(Codes.Unsupported, $"{formula} combines what happens on a path over the regimes");
        }
    }

    /// <summary>A condition on what has no value has none either.</summary>
    private static double Apply(BinaryOp op, double x, double y) =>
        double.IsNaN(x) || double.IsNaN(y) ? double.NaN : Arithmetic.Apply(op, x, y);

    private static double Apply(UnaryOp op, double x) => double.IsNaN(x) ? x : Arithmetic.Apply(op, x);
}
