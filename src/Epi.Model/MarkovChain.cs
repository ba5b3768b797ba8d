using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Epi.Model;

/// <summary>
/// The continuous-time Markov chain that switches regimes, given by its generator Φ.
/// Every instance is square, has non-negative rates and rows that sum to 0, and is irreducible.
/// </summary>
public sealed record MarkovChain
{
    /// <summary>A row of a generator sums to 0 within this share of its diagonal.</summary>
    private const double RowRounding = 1e-9;

    /// <summary>A row of a transition matrix, as a paper prints it, sums to 1 within this.</summary>
    private const double PrintedSum = 1e-3;

    private readonly Seq<Seq<double>> rates;
    private readonly Seq<double> stationary;

    private MarkovChain(Seq<Seq<double>> rates)
    {
        this.rates = rates;
        stationary = [.. SolveStationary(rates)];
    }

    /// <summary>The chain of a model that never switches.</summary>
    public static MarkovChain OneRegime { get; } =
        new([
            [0],
        ]);

    /// <summary>The number of regimes.</summary>
    public int Regimes => rates.Count;

    /// <summary>The stationary law π. Each entry has a small relative error, however far apart the rates are.</summary>
    public IReadOnlyList<double> Stationary => stationary;

    /// <summary>An entry of Φ; regimes count from 0.</summary>
    public double this[int from, int to] => rates[from][to];

    /// <summary>Checks a generator, given row by row.</summary>
    /// <exception cref="EpiException">It is not the generator of an irreducible chain.</exception>
    public static MarkovChain FromGenerator(params double[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Limits.Require(rows.Length, Limits.Regimes, "regimes", subject: "generator");
        if (Fault(rows) is { } fault)
            throw new EpiException([fault with { Subject = "generator" }]);
        return new([.. rows.Select(row => Seq.Create<double>(row))]);
    }

    /// <summary>The same from any sequences, such as F#'s lists.</summary>
    /// <exception cref="EpiException">It is not the generator of an irreducible chain.</exception>
    [OverloadResolutionPriority(-1)]
    public static MarkovChain FromGenerator<TRow>(IEnumerable<TRow> rows)
        where TRow : IEnumerable<double> => FromGenerator([.. rows.Select(row => row.ToArray())]);

    /// <summary>The mean ⟨x⟩ = Σ πᵢxᵢ.</summary>
    public double Average(PerRegime values) => Checked(values).Count == 1 ? values[0] : Mean(i => values[i]);

    /// <summary>The matrix exp(tΦ): entry [i][j] is the chance of being in regime j a time t after regime i.</summary>
    public double[][] Transition(double time)
    {
        if (!(time >= 0 && double.IsFinite(time)))
            throw new EpiException(Codes.BadValue, $"time = {Numbers.Exact(time)} must be finite and not negative");

        // Uniformisation and squaring add only non-negative numbers, so nothing cancels.
        var fastest = Enumerable.Range(0, Regimes).Max(ExitRate);
        var squarings = (int)Math.Max(0, Math.Ceiling(Math.Log2(fastest) + Math.Log2(time)));
        var term = Matrix<double>.Build.DenseIdentity(Regimes);
        var shifted = (Generator() + fastest * term) * Math.ScaleB(time, -squarings);
        var sum = term;

        // The scaled matrix has a norm of at most 1, so the last term is below 1e-23.
        const int Terms = 24;
        for (var k = 1; k <= Terms; k++)
            sum += term = term * shifted / k;
        sum = sum.NormalizeRows(1);
        for (var k = 0; k < squarings; k++)
            sum = (sum * sum).NormalizeRows(1);
        return sum.ToRowArrays();
    }

    /// <summary>The solution a of the Poisson system Φa = −c + ⟨c⟩e that has ⟨a⟩ = 0.</summary>
    public double[] SolvePoisson(PerRegime values)
    {
        var mean = Average(values);
        var scale = Regimes == 1 ? 1 : Mean(ExitRate);

        // Φ is singular. Taking π from each row makes it regular, and leaves the solution of mean 0 as the only one.
        var pinned = Matrix<double>.Build.Dense(Regimes, Regimes, (i, j) => this[i, j] - scale * stationary[j]);
        return [.. pinned.Solve(Vector<double>.Build.Dense(Regimes, i => mean - values[i]))];
    }

    /// <summary>The generator, as a <c>.epi</c> file writes it.</summary>
    public override string ToString() => $"[{string.Join(", ", rates.Select(row => $"[{string.Join(", ", row.Select(Numbers.Exact))}]"))}]";

    /// <summary>The chain with the given rates off the diagonal.</summary>
    internal static MarkovChain FromRates(double[][] rows) =>
        FromGenerator([
            .. rows.Select((row, from) => row.Select((rate, to) => to == from ? 0 - row.Where((_, k) => k != from).Sum() : rate).ToArray()),
        ]);

    internal double ExitRate(int regime) => -this[regime, regime];

    internal double Mean(Func<int, double> value)
    {
        var sum = 0.0;
        for (var i = 0; i < Regimes; i++)
            sum += stationary[i] * value(i);
        return sum;
    }

    internal Matrix<double> Generator() => Matrix<double>.Build.Dense(Regimes, Regimes, (i, j) => this[i, j]);

    /// <summary>The growth rate of E exp ∫ rate dt.</summary>
    internal double TopEigenvalue(PerRegime rates) =>
        Spectrum.Abscissa(Generator() + Matrix<double>.Build.DenseDiagonal(Regimes, Regimes, regime => rates[regime]));

    /// <summary>The time over which the chain forgets its regime: one over the spectral gap.</summary>
    internal double MixingTime() => Regimes == 1 ? 0 : -1 / Spectrum.RealParts(Generator()).OrderDescending().ElementAt(1);

    private PerRegime Checked(PerRegime values) =>
        values.Count == 1 || values.Count == Regimes
            ? values
            : throw new EpiException(Codes.RegimeCount, $"{values} has {values.Count} values, but there are {Regimes} regimes");

    private static Diagnostic? Fault(double[][] rows)
    {
        var n = rows.Length;
        if (n == 0)
            return new(Codes.Generator, "the generator has no rows");
        if (Array.FindIndex(rows, row => row.Length != n) is >= 0 and var ragged)
            return new(
                Codes.Generator,
                $"the generator is not square: it has {n} rows, and row {ragged + 1} has {rows[ragged].Length} entries"
            );
        if (rows.All(row => row.Min() >= 0 && Math.Abs(row.Sum() - 1) < PrintedSum))
            return new(
                Codes.Generator,
                "the generator's rows sum to 1, so this is a transition matrix",
                "a generator's rows sum to 0: for a step matrix P over a short time h, use (P - identity)/h"
            );
        for (var i = 0; i < n; i++)
        {
            for (var j = 0; j < n; j++)
            {
                if (!double.IsFinite(rows[i][j]) || (i != j && rows[i][j] < 0))
                    return new(
                        Codes.Generator,
                        $"the generator's rate in row {i + 1}, column {j + 1} is {Numbers.Exact(rows[i][j])}; it must be finite and not negative"
                    );
            }

            if (Math.Abs(rows[i].Sum()) > RowRounding * Math.Abs(rows[i][i]))
                return new(
                    Codes.Generator,
                    $"row {i + 1} of the generator sums to {Numbers.Short(rows[i].Sum())}, not 0",
                    $"its diagonal entry should be {Numbers.Digits(rows[i][i] - rows[i].Sum(), 12)}"
                );
        }

        var reached = Graph.Reach(n, [0], (i, j) => rows[i][j] > 0);
        var reaching = Graph.Reach(n, [0], (i, j) => rows[j][i] > 0);
        var cut = Enumerable.Range(0, n).FirstOrDefault(i => !reached.Contains(i) || !reaching.Contains(i));
        var (from, to) = reached.Contains(cut) ? (cut + 1, 1) : (1, cut + 1);
        return cut == 0 ? null : new(Codes.Generator, $"the generator is reducible: regime {to} cannot be reached from regime {from}");
    }

    /// <summary>The Grassmann–Taksar–Heyman elimination, which never subtracts.</summary>
    private static IEnumerable<double> SolveStationary(Seq<Seq<double>> rates)
    {
        var q = rates.Select(row => row.ToArray()).ToArray();
        for (var k = q.Length - 1; k > 0; k--)
        {
            var leaving = q[k].Take(k).Sum();
            for (var i = 0; i < k; i++)
            {
                q[i][k] /= leaving;
                for (var j = 0; j < k; j++)
                    q[i][j] += q[i][k] * q[k][j];
            }
        }

        var weights = new double[q.Length];
        weights[0] = 1;
        for (var k = 1; k < q.Length; k++)
        {
            for (var i = 0; i < k; i++)
                weights[k] += weights[i] * q[i][k];
        }

        var total = weights.Sum();
        return weights.Select(weight => weight / total);
    }
}
