using System.Diagnostics;

namespace Epi.Model;

/// <summary>A model whose constants have been worked out and checked, so that its formulas can be evaluated.</summary>
internal sealed class BoundModel
{
    /// <summary>The quantities that theory supplies to claims, unless the model defines the names itself. Here they are NaN, as a query is.</summary>
    public const string R0 = "R0",
        Exponent = "exponent";

    private readonly Dictionary<string, Expr> definitions;
    private readonly Dictionary<string, PerRegime> constants = [];
    private readonly System.Runtime.CompilerServices.ConditionalWeakTable<Schedule, Timetable[]> tables = [];
    private MarkovChain? chain;

    /// <param name="model">The model.</param>
    /// <param name="symbols">Its symbols, if known from a model that differs only in numbers.</param>
    /// <exception cref="EpiException">A value is out of range.</exception>
    public BoundModel(EpidemicModel model, Symbols? symbols = null)
    {
        Model = model;
        Symbols = symbols ?? new Symbols(model);
        Regimes = Math.Max(1, model.Generator.Count);
        Limits.Require(Regimes, Limits.Regimes, "regimes", subject: "generator");
        definitions = Symbols.DefinitionsOf(model).ToDictionary(definition => definition.Name, definition => definition.Value);
        CheckListLengths();
        HasVaryingChain = !model.Generator.SelectMany(row => row).All(Symbols.IsConstant);
        HasVaryingRates = HasVaryingChain || !model.Jumps.All(jump => Symbols.IsConstant(jump.Rate));
        chain =
            model.Generator.Count == 0 ? MarkovChain.OneRegime
            : HasVaryingChain ? null
            : MarkovChain.FromGenerator([.. model.Generator.Select(row => row.Select(entry => Single(entry, "generator")).ToArray())]);
        foreach (var name in Symbols.Constants)
            Constant(name);
        CheckFinite();
        if (model.StartRegime < 0 || model.StartRegime >= Regimes)
            throw Bad("regime(0)", $"regime(0) = {model.StartRegime + 1}, but the regimes run from 1 to {Regimes}");
        Start = [.. model.Equations.Select(StartOf)];
        chain ??= TypicalChain();
        JumpRates = [.. model.Jumps.Select(RateOf)];
        Timings = [.. model.Events.Select(TimingOf)];
        NoiseWeights = model.Correlations.Count == 0 ? [] : NoiseCorrelation.Weights(this);
        Marks = [.. model.Marks.Select(DistributionOf)];
    }

    public EpidemicModel Model { get; private set; }

    public Symbols Symbols { get; }

    public int Regimes { get; }

    /// <summary>Whether the generator depends on the states or the time.</summary>
    public bool HasVaryingChain { get; private set; }

    /// <summary>Whether that or the rate of a jump does. <see cref="Chain"/> and <see cref="JumpRates"/> then give only their sizes.</summary>
    public bool HasVaryingRates { get; private set; }

    public MarkovChain Chain =>
        chain
        ?? throw new EpiException(
            Codes.Circular,
            HasVaryingChain ? "avg needs a generator that is constant" : "the generator uses avg, which needs the generator",
            subject: "generator"
        );

    public ImmutableArray<double> Start { get; private set; }

    public ImmutableArray<PerRegime> JumpRates { get; private set; }

    /// <summary>When each event happens.</summary>
    public ImmutableArray<Timing> Timings { get; }

    /// <summary>Each Brownian motion as a sum of independent ones; empty if they are independent already.</summary>
    public ImmutableArray<PerRegime[]> NoiseWeights { get; }

    public ImmutableArray<MarkDistribution> Marks { get; }

    /// <summary>A value for every variable: the given states, time 0 and marks 0.</summary>
    public double[] Point(IEnumerable<double> states) => [.. states, .. new double[1 + Model.Marks.Count]];

    /// <summary>
    /// The same model from another start, with the given states as its infected. Its formulas keep their values, even those that
    /// refer to a start, as N = S(0) + I(0) does. Another start has no history of its own.
    /// </summary>
    public BoundModel StartedAt(IEnumerable<double> start, IEnumerable<int> infected)
    {
        var moved = (BoundModel)MemberwiseClone();
        moved.Start = [.. start];
        moved.Model = Model with { Infected = [.. infected.Select(state => Symbols.Variables[state])] };
        if (!moved.Start.SequenceEqual(Start))
            moved.Model = moved.Model with { Equations = [.. Model.Equations.Select(equation => equation with { History = null })] };
        return moved;
    }

    /// <summary>The same model with constant rates of switches and jumps.</summary>
    public BoundModel WithRates(MarkovChain switching, ImmutableArray<PerRegime> jumpRates)
    {
        var steady = (BoundModel)MemberwiseClone();
        steady.chain = switching;
        steady.JumpRates = jumpRates;
        steady.HasVaryingChain = steady.HasVaryingRates = false;
        return steady;
    }

    /// <exception cref="EpiException">The delay is no single number, or is negative.</exception>
    public double Lag(Delayed delayed) =>
        Single(delayed.Lag, "a delay") is var lag && lag >= 0 && double.IsFinite(lag)
            ? lag
            : throw Bad(delayed.Lag.ToString(), $"the delay in {delayed} is {Numbers.Exact(lag)}; it must be finite and not negative");

    /// <summary>A schedule's numbers in each regime.</summary>
    /// <exception cref="EpiException">Its times are out of order, or a number is not finite.</exception>
    public Timetable[] Tables(Schedule schedule) => tables.GetValue(schedule, TablesOf);

    /// <summary>The formula that a name stands for; null for a variable or a built-in name.</summary>
    public Expr? Definition(string name) => definitions.GetValueOrDefault(name);

    public PerRegime Constant(string name)
    {
        if (!constants.TryGetValue(name, out var value))
            constants[name] = value = Value(definitions[name]);
        return value;
    }

    /// <summary>The value of a constant formula in each regime.</summary>
    public PerRegime Value(Expr formula) =>
        formula is Number number ? number.Value : PerRegime.Of(Regimes, regime => Evaluate(formula, regime, []));

    public double Evaluate(Expr formula, int regime, double[] point) =>
        formula switch
        {
            Number number => number.Value,
            Name name => Lookup(name.Text, regime, point),
            Binary binary => Arithmetic.Apply(binary.Op, Evaluate(binary.Left, regime, point), Evaluate(binary.Right, regime, point)),
            Unary { IsAggregate: true } unary => Aggregate(unary, point),
            Unary unary => Arithmetic.Apply(unary.Op, Evaluate(unary.Operand, regime, point)),
            RegimeList list => Evaluate(list.Items[regime], regime, point),
            Delayed delayed => Evaluate(delayed.Operand, regime, point),
            Schedule schedule => Tables(schedule)[regime].At(Evaluate(schedule.Time, regime, point)),
            Query => double.NaN,
            _ => throw new UnreachableException(),
        };

    /// <summary>The formula's value if nothing in it cancelled, to which its rounding error is in proportion.</summary>
    public double Gross(Expr formula, int regime, double[] point)
    {
        var known = new Dictionary<string, double>();
        return Of(formula);

        double Of(Expr part) =>
            part switch
            {
                Binary { Op: BinaryOp.Add or BinaryOp.Subtract } sum => Of(sum.Left) + Of(sum.Right),
                Binary { Op: BinaryOp.Multiply } product => Of(product.Left) * Of(product.Right),
                Binary { Op: BinaryOp.Divide } quotient => Of(quotient.Left) / Math.Abs(Evaluate(quotient.Right, regime, point)),
                Unary { Op: UnaryOp.Negate } negated => Of(negated.Operand),
                Name name when known.TryGetValue(name.Text, out var size) => size,
                Name name when definitions.TryGetValue(name.Text, out var value) && value is Binary => known[name.Text] = Of(value),
                _ => Math.Abs(Evaluate(part, regime, point)),
            };
    }

    /// <summary>The mean of a function of the point over the given marks, which it overwrites in the point.</summary>
    public double OverMarks(IReadOnlyList<int> marks, int regime, double[] point, Func<double> value, int perUnit = 16)
    {
        Limits.Require(marks.Count, Limits.MarksInOneTerm, "marks in one jump term");
        return From(0);

        double From(int next) =>
            next == marks.Count
                ? value()
                : Marks[marks[next] - Symbols.Time - 1]
                    .Nodes(regime, perUnit)
                    .Sum(node =>
                    {
                        point[marks[next]] = node.Value;
                        return node.Weight * From(next + 1);
                    });
    }

    private static EpiException Bad(string subject, string message) => new(Codes.BadValue, message, subject: subject);

    private double Lookup(string name, int regime, double[] point) =>
        constants.TryGetValue(name, out var known) ? known[regime]
        : Symbols.IsVariable(name, out var index) ? point[index]
        : Symbols.Varying(name) is { } varying ? Evaluate(varying, regime, point)
        : definitions.ContainsKey(name) ? Constant(name)[regime]
        : Symbols.BuiltIn(name) ?? double.NaN;

    private double Aggregate(Unary unary, double[] point)
    {
        var values = PerRegime.Of(Regimes, regime => Evaluate(unary.Operand, regime, point));
        return unary.Op switch
        {
            UnaryOp.Avg => Chain.Average(values),
            UnaryOp.Least => values.Least,
            UnaryOp.Greatest => values.Any(double.IsNaN) ? double.NaN : values.Greatest,
            UnaryOp.All => values.Contains(0) ? 0 : 1,
            _ => values.IsZero ? 0 : 1,
        };
    }

    private void CheckListLengths()
    {
        foreach (
            var (name, value) in Model
                .Definitions.Select(definition => (definition.Name, definition.Value))
                .Concat(Model.Uses())
                .Concat(Model.Observed())
                .Concat(Model.Unknowns.SelectMany(each => each.Prior.Arguments, (each, part) => (each.Owner, part)))
        )
        {
            if (Misfit(value) is { } list)
            {
                var hint =
                    Model.Generator.Count == 0 ? "add a generator, such as generator = [[-1, 1], [2, -2]]"
                    : list.Items.Count > Regimes ? "give one value a regime (a decimal comma would split a number in two)"
                    : "give one value a regime, or one plain number";
                throw new EpiException(
                    Codes.RegimeCount,
                    $"{name}{(value == list ? " = " : ": ")}{list} has {list.Items.Count} value(s), but the model has {Regimes} regime(s)",
                    hint,
                    name
                );
            }
        }
    }

    /// <summary>The first list in the formula that has not one value for each regime.</summary>
    private RegimeList? Misfit(Expr formula) =>
        formula switch
        {
            RegimeList list when list.Items.Count != Regimes => list,
            RegimeList list => list.Items.Select(Misfit).FirstOrDefault(inner => inner is not null),
            Query query => query.Parts.Select(Misfit).FirstOrDefault(inner => inner is not null),
            Schedule schedule => schedule.Constants.Select(Misfit).FirstOrDefault(inner => inner is not null),
            Delayed delayed => Misfit(delayed.Lag),
            Unary unary => Misfit(unary.Operand),
            Binary binary => Misfit(binary.Left) ?? Misfit(binary.Right),
            _ => null,
        };

    /// <summary>What only claims use may be infinite, as β/σ² is without noise.</summary>
    private void CheckFinite()
    {
        var odd = Symbols.Constants.Where(name => !constants[name].All(double.IsFinite)).ToList();
        if (odd.Count == 0)
            return;
        var needed = Symbols.Dependencies((Model with { Claims = [], NewInfections = [] }).Uses().Select(use => use.Formula));
        if (odd.Find(name => needed.Contains(name) || !definitions[name].Nodes().Any(node => node is Name or Query)) is { } first)
            throw Bad(first, $"{first} = {constants[first]} is not a finite number");
    }

    private double Single(Expr formula, string owner) =>
        Value(formula) is { IsUniform: true } value
            ? value[0]
            : throw Bad(owner, $"{owner} takes single numbers, but {formula} differs by regime");

    private double StartOf(Equation equation)
    {
        var name = Equation.StartName(equation.State);
        var start = Constant(name)[Model.StartRegime];
        return start >= 0 || equation.IsEnvironment
            ? start
            : throw Bad(name, $"{name} = {Numbers.Exact(start)} is negative, and {equation.State} is a population");
    }

    private Timetable[] TablesOf(Schedule schedule)
    {
        var owner = Model.Definitions.FirstOrDefault(definition => definition.Value.Nodes().Contains(schedule))?.Name ?? schedule.Word;
        ImmutableArray<double> times = [.. schedule.Times.Select(time => Single(time, owner))];
        var values = schedule.Values.Select(Value).ToList();
        if (!times.Concat(values.SelectMany(value => value)).All(double.IsFinite))
            throw Bad(owner, $"a time or a value of {owner} is not a finite number");
        foreach (var (early, late) in times.Zip(times.Skip(1)).Where(pair => pair.First >= pair.Second))
            throw Bad(owner, $"the times of {owner} must increase, but {Numbers.Exact(late)} follows {Numbers.Exact(early)}");
        return
        [
            .. Enumerable
                .Range(0, Regimes)
                .Select(regime => new Timetable(times, [.. values.Select(value => value[regime])], schedule.IsLinear)),
        ];
    }

    private Timing TimingOf(Event happening)
    {
        var period = happening.Period is null ? 0 : Single(happening.Period, happening.When);
        var first = happening.From is null ? period : Single(happening.From, happening.When);
        if (happening.Period is not null && !(period > 0 && double.IsFinite(period)))
            throw Bad(happening.When, $"{happening.When}: the period is {Numbers.Exact(period)}; it must be finite and positive");
        return first >= 0 && double.IsFinite(first)
            ? new(first, period)
            : throw Bad(happening.When, $"{happening.When}: the time is {Numbers.Exact(first)}; it must be finite and not negative");
    }

    /// <summary>The size of a rate that may vary: its value at the start, or 1 if it is nothing there.</summary>
    private double Typical(Expr rate, int regime, string owner)
    {
        var value = Evaluate(rate, regime, Point(Start));
        return value < 0 ? throw Bad(owner, $"the rate {rate} of {owner} is {Numbers.Short(value)} at the start; it must not be negative")
            : (value > 0 && double.IsFinite(value)) || Symbols.IsConstant(rate) ? value
            : 1;
    }

    private MarkovChain TypicalChain() =>
        MarkovChain.FromRates([
            .. Model.Generator.Select((row, from) => row.Select((rate, to) => to == from ? 0 : Typical(rate, from, "generator")).ToArray()),
        ]);

    private PerRegime RateOf(JumpProcess jump) =>
        (Symbols.IsConstant(jump.Rate) ? Value(jump.Rate) : PerRegime.Of(Regimes, regime => Typical(jump.Rate, regime, jump.Name)))
            is var rate
        && rate.All(x => x >= 0 && double.IsFinite(x))
            ? rate
            : throw Bad(jump.Name, $"the rate of {jump.Name} is {rate}; it must be finite and not negative");

    private MarkDistribution DistributionOf(Mark mark)
    {
        var first = Value(mark.Arguments[0]);
        var second = Value(mark.Arguments[^1]);
        var (valid, need) = mark.Law switch
        {
            MarkLaw.Uniform => (second.Zip(first, (high, low) => high - low).Least >= 0, "its lower end first"),
            MarkLaw.Normal => (second.Least >= 0, "a standard deviation that is not negative"),
            _ => (first.Least > 0, "a positive rate"),
        };
        return valid && first.Concat(second).All(double.IsFinite)
            ? new(mark.Law, first, second)
            : throw Bad(mark.Name, $"the mark {mark.Name} has the arguments {mark.Arguments}; it needs finite numbers and {need}");
    }
}
