using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace Epi.Inference;

/// <summary>Shares tasks among threads, and lends each a filter. No result may depend on which filter a task gets.</summary>
internal sealed class Crew(int threads, CancellationToken cancellation)
{
    private readonly ConcurrentBag<ParticleFilter> idle = [];

    public CancellationToken Cancellation => cancellation;

    public T[] Each<T>(int count, Func<int, ParticleFilter, T> task)
    {
        var results = new T[count];
        var next = -1;
        void Work(int thread)
        {
            var filter = idle.TryTake(out var used) ? used : new(cancellation);
            while (Interlocked.Increment(ref next) is var number && number < count)
                results[number] = task(number, filter);
            idle.Add(filter);
        }

        try
        {
            Parallel.For(0, Math.Min(threads, count), new() { MaxDegreeOfParallelism = threads }, Work);
        }
        catch (AggregateException faults)
        {
            ExceptionDispatchInfo.Throw(faults.InnerExceptions[0]);
        }

        return results;
    }

    public T One<T>(Func<ParticleFilter, T> task) => Each(1, (_, filter) => task(filter))[0];
}
