using static Epi.Reports.JsonText;

namespace Epi.Reports;

/// <summary>The keys of each result, as docs/commands.md lists them. Scripts rely on them: add, but never rename or remove.</summary>
internal static class JsonShapes
{
    public static object Of(Threshold threshold, CriticalValues? critical) =>
        new
        {
            threshold.Stationary,
            threshold.R0,
            threshold.Exponent,
            threshold.Error,
            threshold.Method,
            CheckedBy = threshold.CheckedBy is { } check
                ? new
                {
                    check.Method,
                    check.Exponent,
                    check.Error,
                }
                : null,
            threshold.Verdict,
            threshold.Formula,
            threshold.Note,
            Bistable = threshold.IsBistable,
            threshold.OutbreakProbability,
            threshold.OutbreakProbabilityError,
            Strains = threshold.Strains.Select(Of),
            Critical = critical is null ? Absent : critical.Value,
            CriticalName = critical?.Name ?? Absent,
            CriticalNote = critical?.Note ?? Absent,
            Crossings = critical?.Crossings.Select(
                object (crossing) =>
                    new
                    {
                        crossing.Value,
                        crossing.Error,
                        crossing.Above,
                    }
            ) ?? Absent,
        };

    public static object Of(Endemic endemic) =>
        new
        {
            Equilibria = endemic.Equilibria.Select(Of),
            Stationary = Named(endemic.Stationary, Of),
            LinearCovariance = endemic.LinearCovariance.Count == 0 ? null : endemic.LinearCovariance,
            endemic.Notes,
        };

    public static object Of(Explanation explanation) =>
        new
        {
            explanation.Values,
            Transitions = explanation.Transitions.Select(Of),
            explanation.DiseaseFree,
            explanation.Inferred,
        };

    public static object Of(Simulation simulation) =>
        new
        {
            simulation.Paths,
            simulation.Options.Until,
            simulation.Options.Dt,
            simulation.Options.Seed,
            simulation.Options.Scheme,
            simulation.StrongOrder,
            simulation.StepError,
            simulation.Times,
            States = Named(simulation.States, Of),
            Survivors = simulation.Failed == 0 ? Absent : Named(simulation.Survivors, Of),
            Outputs = Named(simulation.Outputs, Of),
            Outcomes = Named(simulation.Outcomes, Of),
            Events = simulation.Options.Scheme == Solvers.Scheme.Exact ? simulation.Events : Absent,
            Exponent = simulation.Exponent is { } slope ? new { slope.Mean, Stderr = slope.StandardError } : Absent,
            simulation.LeftDomain,
            simulation.Failed,
            Failures = simulation.Failures.Select(
                object (failure) =>
                    new
                    {
                        failure.Path,
                        failure.Time,
                        failure.State,
                        LastFiniteTime = failure.LastFinite.Time,
                        LastFinite = new OrderedDictionary<string, double>(
                            simulation.States.Keys.Zip(failure.LastFinite.Values, KeyValuePair.Create)
                        ),
                    }
            ),
            simulation.Notes,
        };

    public static object Of(IEnumerable<Validation> validations) =>
        new { Findings = validations.SelectMany(validation => validation.Findings).Select(Of) };

    public static object Of(Sweep sweep)
    {
        var headings = sweep.Axes.Select(Csv.Heading).ToList();
        object Row(SweepRow row)
        {
            var shape = new OrderedDictionary<string, object?>(
                headings.Zip(row.Values, (name, value) => KeyValuePair.Create(name, (object?)value))
            )
            {
                ["exponent"] = row.Exponent,
                ["verdict"] = row.Verdict,
                ["error"] = row.Error,
                ["method"] = row.Method,
                ["misleading"] = sweep.Misleading(row),
            };
            if (row.Fault is not null)
                shape["note"] = row.Fault;
            return shape;
        }

        return new { Rows = sweep.Rows.Select(Row) };
    }

    public static object Of(Likelihood found) =>
        new
        {
            found.LogLikelihood,
            Stderr = found.StandardError,
            found.Particles,
            found.Scheme,
            found.Dt,
            found.StepError,
            found.FailedRow,
            found.Notes,
        };

    public static object Of(MaximumFit fit) =>
        new
        {
            fit.Best,
            Intervals = Named(fit.Intervals, each => new
            {
                each.Low,
                each.High,
                OnBound = each.IsOnBound,
                Identified = each.IsIdentified,
            }),
            fit.LogLikelihood,
            Stderr = fit.StandardError,
            fit.Context.Scheme,
            fit.Context.Dt,
            fit.Context.Seed,
            Prediction = Of(fit.Prediction),
            fit.Notes,
        };

    public static object Of(Posterior posterior) =>
        new
        {
            Parameters = Named(posterior.Parameters, Of),
            Exponent = posterior.Exponent is { } exponent ? Of(exponent) : null,
            R0 = posterior.R0 is { } r0 ? Of(r0) : null,
            posterior.Persistence,
            posterior.PersistenceError,
            posterior.MayBurnOut,
            Converged = posterior.HasConverged,
            Interrupted = posterior.IsInterrupted,
            Chains = posterior.Chains.Select(
                object (chain) =>
                    new
                    {
                        Draws = chain.Draws.Length,
                        chain.Particles,
                        chain.Accepted,
                    }
            ),
            posterior.Context.Scheme,
            posterior.Context.Dt,
            posterior.Context.Seed,
            Prediction = Of(posterior.Prediction),
            posterior.Notes,
        };

    private static object Of(Marginal law) =>
        new
        {
            law.Mean,
            Sd = law.StandardDeviation,
            law.Q05,
            law.Median,
            law.Q95,
            Ess = law.EffectiveSize,
            Rhat = law.RHat,
        };

    private static object Of(Prediction prediction) =>
        new
        {
            prediction.Times,
            Observed = Named(prediction.Observed, band => new
            {
                band.Data,
                band.Q05,
                band.Median,
                band.Q95,
            }),
            prediction.Regimes,
        };

    private static OrderedDictionary<string, object> Named<T>(IReadOnlyDictionary<string, T> values, Func<T, object> shape) =>
        new(values.Select(entry => KeyValuePair.Create(entry.Key, shape(entry.Value))));

    private static object Of(Strain strain) =>
        new
        {
            strain.States,
            strain.Threshold.Exponent,
            strain.Threshold.Error,
            strain.Threshold.Method,
            strain.Threshold.Verdict,
        };

    private static object Of(EquilibriumPoint point) =>
        new
        {
            point.State,
            Eigenvalues = point.Eigenvalues.Select(object (value) => new { Re = value.Real, Im = value.Imaginary }),
            Stable = point.IsStable,
        };

    private static object Of(StationaryLaw law) =>
        new
        {
            law.Mean,
            Sd = law.StandardDeviation,
            law.Q05,
            law.Median,
            law.Q95,
            law.Error,
            law.Method,
            law.MeanError,
            law.MeanMethod,
        };

    private static object Of(ExplainedTransition each) =>
        new
        {
            each.From,
            each.To,
            Rate = each.Rate.ToString(),
            Infection = each.IsInfection,
            Stated = each.IsStated,
        };

    private static object Of(OutcomeSummary outcome) =>
        new
        {
            outcome.Mean,
            Stderr = outcome.StandardError,
            Sd = outcome.StandardDeviation,
            Q05 = outcome.Quantile(0.05),
            Median = outcome.Quantile(0.5),
            Q95 = outcome.Quantile(0.95),
            outcome.Reached,
        };

    private static object Of(StateSummary state) =>
        new
        {
            state.Mean,
            Sd = state.StandardDeviation,
            state.Min,
            state.Max,
            state.Q05,
            state.Median,
            state.Q95,
            TimeMean = state.TimeMean.Mean,
            TimeMeanStderr = state.TimeMean.StandardError,
            state.QuantileError,
        };

    private static object Of(Finding finding) =>
        new
        {
            finding.Source,
            finding.Label,
            finding.Status,
            finding.Claim,
            finding.Example,
            finding.Printed,
            finding.Computed,
            finding.Note,
            finding.Basis,
            Trivial = finding.IsTrivial,
            Measurements = finding.Measurements.Select(
                object (each) =>
                    new
                    {
                        each.Name,
                        each.Exists,
                        each.Value,
                        each.Low,
                        each.High,
                        each.Basis,
                    }
            ),
            Hypotheses = finding.Hypotheses.Select(
                object (each) =>
                    new
                    {
                        each.Text,
                        each.Holds,
                        each.Margin,
                    }
            ),
            Evidence = finding.Evidence is { } found
                ? new
                {
                    found.Outcome,
                    found.Estimate,
                    found.Low,
                    found.High,
                }
                : Absent,
            Counterexample = finding.Counterexample ?? Absent,
        };
}
