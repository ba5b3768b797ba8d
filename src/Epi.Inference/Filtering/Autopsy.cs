using Epi.Model;
using Epi.Solvers;

namespace Epi.Inference;

/// <summary>Finds why no particle could give a row, from those that still had a weight.</summary>
internal sealed class Autopsy(Candidate candidate, DataRows data, int row)
{
    /// <summary>For each particle that is finite and each observation: its law's arguments, and the logarithm of its density.</summary>
    private readonly List<(int Observation, double First, double Second, double Density)> seen = [];

    private bool hasInfection;

    public void Add(PathBlock block, LaneMemory memory, ReadOnlySpan<double> weights)
    {
        var kernel = candidate.Observations;
        for (var lane = 0; lane < block.Count; lane++)
        {
            if (weights[lane] == 0 || !block.IsAlive(lane))
                continue;
            hasInfection |= !double.IsNegativeInfinity(block.LogInfected(lane));
            for (var k = 0; k < kernel.Laws.Length; k++)
                seen.Add((k, memory[kernel.Argument(k, 0), lane], memory[kernel.Argument(k, 1), lane], memory[kernel.Own(k), lane]));
        }
    }

    public string Reason()
    {
        if (seen.Count == 0)
            return "every path has failed: it turned NaN or infinite, or a rate turned negative. epi simulate shows where.";
        if (seen.GroupBy(each => each.Observation).FirstOrDefault(own => own.All(each => !double.IsFinite(each.Density))) is not { } blamed)
            return "no particle can give all of the observed values at once. More particles may.";
        var observation = candidate.Simulator.Dynamics.Model.Model.Observations[blamed.Key];
        var arguments = new[] { Span(blamed.Select(each => each.First)), Span(blamed.Select(each => each.Second)) }.Take(
            observation.Law.Arguments.Count
        );
        var law = $"{observation.Law.Name}({string.Join(", ", arguments)})";
        if (blamed.All(each => double.IsNaN(each.Density)))
            return $"the law of {observation.Column} is {law}, whose values are out of range.";
        var why =
            data.Times[row] == 0 && candidate.Observations.Changes > 0
                ? "Nothing has changed yet at t = 0, so the first interval must start before the first row."
            : !hasInfection && !candidate.Simulator.Infected.IsEmpty ? "No infection is left in any particle."
            : "These values make the data impossible, or too rare for this many particles.";
        return $"{observation.Column} is {Numbers.Exact(data.Values[blamed.Key][row])}, which no particle can give: its law is {law}. {why}";
    }

    private static string Span(IEnumerable<double> values) =>
        string.Join(" to ", new[] { values.Min(), values.Max() }.Distinct().Select(value => Numbers.Digits(value, 4)));
}
