using Epi.Model;
using Epi.Solvers;

namespace Epi;

/// <summary>How a model meets its data. What is not given, Epi chooses.</summary>
public sealed record FitOptions
{
    /// <summary>Fixes every random number.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>The most threads to use; all cores unless given. It does not change any result.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The scheme; unless given, that of the model's <c>run</c> line, or the positive one.</summary>
    public Scheme? Scheme { get; init; }

    /// <summary>The longest step; unless given, that of the <c>run</c> line, or one whose halving does not change the likelihood.</summary>
    public double? Dt { get; init; }

    /// <summary>For a likelihood, the particles of all its repeats together. For a fit, those of each run of the filter.</summary>
    public int? Particles { get; init; }

    /// <summary>The number of Markov chains.</summary>
    public int Chains { get; init; } = 4;

    /// <summary>The draws that each chain keeps after its warm-up.</summary>
    public int? Draws { get; init; }

    /// <summary>For how long after the last row of data the prediction goes on.</summary>
    public double Forecast { get; init; }

    internal FitOptions Checked()
    {
        static void Require(string name, double? value, double least, double most)
        {
            if (value is { } given && !(given >= least))
                throw new EpiException(Codes.Setting, Invariant($"{name} = {Numbers.Exact(given)} must be at least {least}"));
            Limits.Require(value ?? least, most, name);
        }

        Require("threads", Threads, 1, int.MaxValue);
        Require("particles", Particles, 2, Limits.Particles);
        Require("chains", Chains, 1, Limits.Chains);
        Require("draws", Draws, 10, Limits.Draws);
        Require("forecast", Forecast, 0, double.MaxValue);
        Limits.Require((double)Chains * (Draws ?? 0), 10.0 * Limits.Draws, "draws of all chains");
        return this;
    }
}
