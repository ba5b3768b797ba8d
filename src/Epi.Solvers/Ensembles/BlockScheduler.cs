using System.Runtime.ExceptionServices;

namespace Epi.Solvers;

/// <summary>
/// Shares a plan's blocks among threads, and hands their results back in order, so that sums do not depend on the threads.
/// </summary>
internal static class BlockScheduler
{
    /// <summary>Progress is reported in steps of this share.</summary>
    private const double Noticeable = 0.002;

    /// <param name="simulator">The compiled model.</param>
    /// <param name="plan">The paths.</param>
    /// <param name="worker">Called once a thread; gives the function that runs a block, from its first path and its count.</param>
    /// <param name="collect">Receives each block's result, one at a time and in order.</param>
    public static void Run<T>(Simulator simulator, RunPlan plan, Func<PathBlock, Func<long, int, T>> worker, Action<T> collect)
    {
        simulator.RequireRoom(plan.Until);
        var blocks = (plan.Paths + Kernel.Lanes - 1) / Kernel.Lanes;
        var threads = (int)Math.Clamp(plan.Threads, 1, Math.Max(1, blocks));
        var finished = new Dictionary<long, T>();
        var taken = 0L;
        var collected = 0L;
        var reported = 0.0;
        ExceptionDispatchInfo? failure = null;
        var helpers = Enumerable.Range(1, threads - 1).Select(_ => new Thread(Work) { IsBackground = true }).ToList();
        helpers.ForEach(thread => thread.Start());
        Work();
        helpers.ForEach(thread => thread.Join());
        failure?.Throw();
        plan.Progress?.Report(1);

        void Work()
        {
            try
            {
                var block = new PathBlock(simulator, plan);
                var run = worker(block);
                if (plan.Progress is not null)
                    block.Reached = time => Report((block.FirstPath - plan.FirstPath) / Kernel.Lanes, time);
                while (Take() is { } index)
                {
                    var result = run(plan.FirstPath + index * Kernel.Lanes, (int)Math.Min(Kernel.Lanes, plan.Paths - index * Kernel.Lanes));
                    lock (finished)
                    {
                        for (finished[index] = result; finished.Remove(collected, out var next); collected++)
                            collect(next);
                        Monitor.PulseAll(finished);
                    }
                }
            }
            catch (Exception exception)
            {
                lock (finished)
                {
                    failure ??= ExceptionDispatchInfo.Capture(exception);
                    Monitor.PulseAll(finished);
                }
            }
        }

        long? Take()
        {
            lock (finished)
            {
                while (failure is null && taken >= collected + plan.Lead * threads)
                    Monitor.Wait(finished);
                return failure is null && taken < blocks ? taken++ : null;
            }
        }

        void Report(long index, double time)
        {
            var done = (index + time / plan.Until) / blocks;
            if (index == collected && done >= reported + Noticeable)
                plan.Progress.Report(reported = done);
        }
    }
}
