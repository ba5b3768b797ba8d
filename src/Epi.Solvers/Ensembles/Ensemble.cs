namespace Epi.Solvers;

/// <summary>The ways to run many paths: into a summary, or path by path.</summary>
internal static class Ensemble
{
    public static Summary Summarise(this Simulator simulator, RunPlan plan)
    {
        var series = plan.Series ?? [.. Enumerable.Range(0, simulator.Dynamics.States).Select(state => new[] { state })];
        var observer = plan.Observer;
        var states = series.Count + (observer?.Outputs ?? 0);
        var outcomes = observer?.Outcomes ?? 0;
        var total = new Summary(states, plan.Times.Length, outcomes);
        var sketches = new List<QuantileSketch[]>();
        var spare = new System.Collections.Concurrent.ConcurrentBag<Tally>();
        var failed = new List<long>();

        // Each block under way has a tally of its own, so a very large output gets fewer threads.
        BlockScheduler.Run(
            simulator,
            plan with
            {
                Threads = Math.Min(plan.Threads, Math.Max(2, 1_000_000 / total.Sketches.Length)),
                Lead = total.IsLarge ? 1 : plan.Lead,
            },
            Worker,
            tally =>
            {
                foreach (var (path, values) in tally.Rows)
                    plan.OnOutcomes?.Invoke(path, values);
                total.Tally.Merge(tally);
                failed.AddRange(tally.FailedPaths.Take(Summary.FailuresShown - failed.Count));
                spare.Add(tally);
            }
        );
        sketches.FindAll(own => own != total.Sketches).ForEach(total.MergeSketches);
        total.Failures.AddRange(failed.Select(path => Diagnose(simulator, plan, path)).Select(failure => failure.In(series)));
        return total;

        Func<long, int, Tally> Worker(PathBlock block)
        {
            // Counts in buckets add up the same in any order, so each thread keeps its own to the end if there is room.
            QuantileSketch[] own;
            lock (sketches)
                sketches.Add(own = sketches.Count == 0 || total.IsLarge ? total.Sketches : total.NewSketches());
            var buffer = new double[Kernel.Lanes];
            var tally = total.Tally;
            var memories = Enumerable.Range(0, Kernel.Lanes).Select(_ => observer?.NewMemory()).ToArray();
            void Add(int cell, ReadOnlySpan<double> sample)
            {
                var moments = tally.Cells[cell] = Moments.Of(sample);
                lock (own[cell])
                    own[cell].Add(sample, moments.Min, moments.Max);
            }

            void AddColumns(int firstCell, int columns, List<double[]> rows)
            {
                for (var column = 0; column < columns; column++)
                    Add(firstCell + column, [.. rows.Select(row => row[column]).Where(double.IsFinite)]);
            }

            List<double[]> EachPath(Func<int, double[]> values) => [.. Enumerable.Range(0, block.Count).Select(values)];

            // These two stand apart so that a run without outputs or outcomes allocates nothing for them.
            void AddOutputs(int time) =>
                AddColumns(
                    time * states + series.Count,
                    observer!.Outputs,
                    EachPath(lane => observer.OutputsOf(block, lane, memories[lane]!, time == 0))
                );
            void AddOutcomes(long first)
            {
                var rows = EachPath(lane => observer!.OutcomesOf(block, lane));
                AddColumns(states * plan.Times.Length, outcomes, rows);
                tally.Rows = [.. rows.Select((values, lane) => (first + lane, values))];
            }

            Action<int> output = time =>
            {
                for (var state = 0; state < series.Count; state++)
                    Add(time * states + state, block.Sample(series[state], buffer));
                if (observer is { Outputs: > 0 })
                    AddOutputs(time);
            };
            return (first, count) =>
            {
                tally = spare.TryTake(out var used) ? used : new(states, plan.Times.Length, outcomes);
                block.Run(first, count, output);
                tally.Finish(block, series, buffer);
                if (outcomes > 0)
                    AddOutcomes(first);
                return tally;
            };
        }
    }

    /// <summary>A measure of each path, in the order of the paths.</summary>
    public static List<T> Measure<T>(this Simulator simulator, RunPlan plan, Func<PathRecord, T> measure)
    {
        var (results, states) = (new List<T>(), simulator.Dynamics.States);
        BlockScheduler.Run<T[]>(
            simulator,
            plan,
            block =>
                (first, count) =>
                {
                    var records = Enumerable.Range(0, count).Select(_ => NewRecord()).ToArray();
                    block.Run(first, count, time =>
                    {
                        for (var lane = 0; lane < count; lane++)
                        {
                            for (var state = 0; state < states; state++)
                                records[lane].States[state][time] = block.IsAlive(lane) ? block.State(state, lane) : double.NaN;
                            records[lane].LogInfected[time] = block.IsAlive(lane) ? block.LogInfected(lane) : double.NaN;
                            records[lane].Regimes[time] = block.Regime(lane);
                            records[lane].Probed?[time] = block.Probed(lane);
                        }
                    });
                    foreach (var (lane, record) in records.Index())
                    {
                        (record.IsFinite, record.LeftRegion) = (block.IsAlive(lane), block.LeftRegion(lane));
                        record.Slope = record.IsFinite ? block.Slope(lane) : double.NaN;
                        for (var state = 0; state < states; state++)
                            record.TimeMeans[state] = record.IsFinite ? block.TimeMean([state], lane) : double.NaN;
                    }

                    return Array.ConvertAll(records, record => measure(record));
                },
            results.AddRange
        );
        return results;

        PathRecord NewRecord() =>
            new(states, plan.Times.Length) { Probed = simulator.Probe is null ? null : new double[plan.Times.Length][] };
    }

    /// <summary>The exact times at which one path enters a regime, its start first; at most <paramref name="most"/> of them.</summary>
    public static List<(double Time, int Regime)> Switches(this Simulator simulator, RunPlan plan, long path, int most)
    {
        var block = new PathBlock(simulator, plan);
        var switches = new List<(double Time, int Regime)>();
        block.Watch = () =>
        {
            if (switches.Count == 0 || (switches[^1].Regime != block.Regime(0) && switches.Count < most))
                switches.Add((block.Time(0), block.Regime(0)));
        };
        block.Run(path, 1, _ => block.Watch());
        return switches;
    }

    /// <summary>Runs a failed path again, looking after every step.</summary>
    private static PathFailure Diagnose(Simulator simulator, RunPlan plan, long path)
    {
        var block = new PathBlock(simulator, plan);
        var model = simulator.Dynamics.Model;
        var last = new ModelState(model.Start, model.Model.StartRegime);
        PathFailure? failure = null;
        block.Watch = () =>
        {
            var values = Enumerable.Range(0, model.Start.Length).Select(state => block.State(state, 0)).ToList();
            if (values.FindIndex(value => !double.IsFinite(value)) is >= 0 and var state)
                failure ??= new(path, block.Time(0), model.Symbols.Variables[state], last)
                {
                    Cause = simulator.Chain is null
                        ? FailureCause.Of(simulator.Dynamics, last, values[state])
                        : "the rate of a transition turned negative, or had no value or no bound",
                };
            else
                last = new(values, block.Regime(0), block.Time(0));
        };
        block.Run(path, 1, _ => { });
        return failure ?? new(path, last.Time, "the compartment that the equations leave out", last);
    }
}
