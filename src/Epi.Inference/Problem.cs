using Epi.Model;
using Epi.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>A model, its data and its unknowns, at one step size. A point has the coordinate of each <see cref="Prior"/>. Threads share it.</summary>
internal sealed class Problem
{
    /// <summary>A search gives up on values at which a path has more transitions from one row to the next, as where it explodes.</summary>
    public const double MostEvents = 2e6;

    /// <summary>The first step, as a share of the fastest time scale, and of the whole time. Without chance its error shows, so it can be bold.</summary>
    private const double StepShare = 0.05,
        CalmStepShare = 0.4,
        RunShare = 0.02;

    private readonly Lazy<Lifted?> lifted;

    /// <exception cref="EpiException">The model does not suit the scheme.</exception>
    public Problem(BoundModel model, DataRows data, Scheme scheme, double? dt, bool mayLift = true)
    {
        Model = model;
        Data = data;
        Scheme = scheme;
        Priors = Prior.Of(model);
        Limits.Require(Priors.Length, Limits.Unknowns, "estimated values");
        Given = Vector<double>.Build.Dense([.. Priors.Select(prior => prior.Coordinate(prior.Setting.Current(model).Average()))]);
        var reference = Reference();
        var dynamics = Dynamics.Closed(reference);
        IsRandom = dynamics.IsRandom || scheme.CountsIndividuals();
        HasStep = !scheme.IsExactOn(dynamics, probe: null);
        Dt = dt ?? (HasStep ? NaturalStep(dynamics) : data.Times[^1]);
        RunPlan.RequirePositive(Dt, "dt");
        lifted = new(() => mayLift ? Lifted.Of(reference, [.. Priors.Select(prior => prior.Setting)], scheme, Dt) : null);
    }

    public BoundModel Model { get; }

    public DataRows Data { get; }

    public Scheme Scheme { get; }

    public double Dt { get; }

    public bool IsRandom { get; }

    /// <summary>Whether the step causes any error.</summary>
    public bool HasStep { get; }

    public ImmutableArray<Prior> Priors { get; }

    /// <summary>The model's own values. A coordinate is not finite where the prior excludes its value.</summary>
    public Vector<double> Given { get; }

    /// <summary>Null where each point must be compiled anew.</summary>
    public Lifted? Lifted => lifted.Value;

    public Problem WithStep(double dt) => new(Model, Data, Scheme, dt, Lifted is not null);

    public Problem Unlifted() => new(Model, Data, Scheme, Dt, mayLift: false);

    public double[] Values(Vector<double> point) => [.. Priors.Select((prior, k) => prior.Value(point[k]))];

    public double LogPrior(Vector<double> point) => Priors.Select((prior, k) => prior.LogDensity(point[k])).Sum();

    public double NaturalStep(Dynamics dynamics) =>
        Numbers.RoundDown(Math.Min((IsRandom ? StepShare : CalmStepShare) / TimeScales.Of(dynamics).Fastest, RunShare * Data.Times[^1]));

    /// <summary>The model with the values of a point; or, for null, with its own.</summary>
    /// <exception cref="EpiException">They make it invalid.</exception>
    public BoundModel Bound(Vector<double>? point)
    {
        var settings = Priors.Select(prior => prior.Setting).ToList();
        var model = point is null
            ? Model
            : new(Setting.ApplyAll(Model.Model, settings, Values(point).Select(Expr (value) => value)), Model.Symbols);
        if (!Scheme.CountsIndividuals())
            return model;

        // An estimate moves smoothly, and the counts that follow from it are the nearest whole ones.
        var estimated = settings.Select(setting => setting.Name).ToHashSet();
        bool IsRounded(int state) =>
            model.IsPopulation(state)
            && Model.Symbols.Dependencies([new Name(Equation.StartName(Model.Symbols.Variables[state]))]).Overlaps(estimated);
        return model.StartedAt(
            model.Start.Select((start, state) => IsRounded(state) ? Math.Round(start) : start),
            Infection.Declared(model)
        );
    }

    /// <summary>The model as a file with these values would be simulated.</summary>
    /// <exception cref="EpiException">They make it invalid.</exception>
    public Candidate Plain(Vector<double>? point, double dt)
    {
        var model = Bound(point);
        var simulator = new Simulator(Dynamics.Closed(model), Scheme, dt);
        return new(simulator, new(model), simulator.Dynamics.Point(model.Start));
    }

    /// <exception cref="EpiException">The values make the model invalid.</exception>
    public Candidate At(Vector<double> point) =>
        Lifted is null
            ? Plain(point, Dt)
            : Lifted.At(Values(point)) ?? throw new EpiException(Codes.BadValue, "a start is negative, or has no value");

    /// <summary>One run of the filter. Values that make no valid model have the likelihood 0.</summary>
    public Filtered Filter(
        ParticleFilter filter,
        Vector<double> point,
        int particles,
        Chance chance,
        Passenger? passenger = null,
        DataRows? data = null
    )
    {
        try
        {
            return filter.Run(At(point), data ?? Data, IsRandom ? particles : 1, chance, passenger, MostEvents);
        }
        catch (EpiException fault)
        {
            var (code, message) = (fault.Diagnostics[0].Code, fault.Diagnostics[0].Message);
            return new(double.NegativeInfinity, 0, code == Codes.Limit ? 1 : 0, new(0, $"the model cannot be run: {message}."));
        }
    }

    /// <summary>Some runs of the filter, one after another; or the only one of a model without chance.</summary>
    public Averaged Repeat(ParticleFilter filter, Vector<double> point, int particles, int repeats, Chance chance) =>
        new([.. Enumerable.Range(0, IsRandom ? repeats : 1).Select(_ => Filter(filter, point, particles, chance))]);

    /// <summary>
    /// The model at values near its own that are not 0, and not equal by chance, so that it shows every term that it can have. Its own
    /// stand in if those make it invalid.
    /// </summary>
    private BoundModel Reference()
    {
        const double Nudge = 0.0137;
        try
        {
            return Bound(Given.MapIndexed((k, given) => (double.IsFinite(given) ? given : 0) + Nudge * (k + 1) / Given.Count));
        }
        catch (EpiException)
        {
            return Bound(null);
        }
    }
}
