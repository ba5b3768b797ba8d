using Epi.Model;

namespace Epi.Solvers;

/// <summary>What a scheme is given.</summary>
/// <param name="Variables">The value of each variable of the dynamics at the start of the step, the time among them.</param>
/// <param name="Length">The length of the step.</param>
/// <param name="Longest">A bound on the length, known when the tape is written.</param>
/// <param name="Normals">A standard normal for each Brownian motion.</param>
internal sealed record StepInput(ImmutableArray<Value> Variables, Value Length, double Longest, ImmutableArray<Value> Normals)
{
    public TapeBuilder Tape => Length.Tape;

    public Value Increment(int motion) => Normals[motion] * Length.Sqrt();

    public Value Write(Polynomial formula) => new PolynomialWriter(Tape, Variables).Write(formula);
}
