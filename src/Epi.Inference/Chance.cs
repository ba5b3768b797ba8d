using Epi.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Inference;

/// <summary>The random numbers of one task, fixed by a key. The library's samplers take it for their source.</summary>
internal sealed class Chance(ulong key) : Random(0)
{
    private ulong stream = key;

    /// <summary>A stream for a part of the task. It does not depend on what has been drawn, and so not on the order in which parts run.</summary>
    public Chance For(long part) => new(RandomStreams.Branch(Origin, part));

    public ulong Key() => RandomStreams.Next(ref stream);

    public double Poisson(double mean) => Variates.Poisson(mean, ref stream);

    public Vector<double> Normals(int count) => Vector<double>.Build.Dense(count, _ => Normal.Sample(this, 0, 1));

    /// <summary>Neither 0 nor 1.</summary>
    public override double NextDouble() => RandomStreams.Uniform(ref stream);

    protected override double Sample() => NextDouble();

    private ulong Origin { get; } = RandomStreams.Branch(key, -1);
}
