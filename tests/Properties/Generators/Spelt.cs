using System.Text.RegularExpressions;

namespace Epi.Tests.Properties;

/// <summary>One of the ways to write an outline as a file. None of them changes the model.</summary>
public sealed record Spelt(Outline Outline)
{
    /// <summary>Shuffles the lines and the terms, unless it is 0.</summary>
    public int Order { get; init; }

    /// <summary>Whether each equation is collected by the last factor of its terms. If not, every bracket is multiplied out.</summary>
    public bool IsFactored { get; init; }

    public bool IsRenamed { get; init; }

    public bool AsTransitions { get; init; }

    public bool HasCounters { get; init; }

    /// <summary>The new unit of time, in the old.</summary>
    public double TimeUnit { get; init; } = 1;

    /// <summary>The number of heads for which 1 stood.</summary>
    public double Population { get; init; } = 1;

    public double Infected { get; init; } = 0.01;

    private string[] States => [.. Outline.States.Where(state => state != "S" || Outline.Hosts != Hosts.Reduced)];

    private IEnumerable<Move> Moves =>
        Outline.Moves.Select(move => Outline.Hosts != Hosts.Reduced ? move : move with { From = NotS(move.From), To = NotS(move.To) });

    public string Text
    {
        get
        {
            var lines = Shuffled([.. AsTransitions ? Transitions() : States.Select(Equation), .. Counters(), .. Values()]);
            var text = string.Join('\n', lines);

            // Reversing the alphabet reverses every tie that a name could break.
            return IsRenamed
                ? Regex.Replace(text, @"(?<![\w.])(d?)([AEIJPRSVWXY])(?!\w)", name =>
                    $"{name.Groups[1]}Z{'Z' - name.Groups[2].Value[0] + 10}"
                )
                : text;
        }
    }

    public override string ToString() => Text;

    private static string? NotS(string? state) => state == "S" ? null : state;

    private static string Rate(Move move) => move.Factors + (move.Divisor is null ? "" : "/" + move.Divisor);

    private string[] Shuffled(string[] items)
    {
        if (Order != 0)
            new Random(Order).Shuffle(items);
        return items;
    }

    private string Noise(Move move, string sign) =>
        Outline.Chance == Chance.WhiteNoise && move.Factors.StartsWith("b*S", StringComparison.Ordinal)
            ? $" {sign} s*{Rate(move).Replace("b*", "b0*")} dB"
            : "";

    private IEnumerable<string> Transitions() =>
        Moves.Select(move =>
            $"{(move.IsInfection ? "infection " : "")}{move.From} -> {move.To} : {Rate(move)}{(Noise(move, "+") is "" ? "" : " dt" + Noise(move, "+"))}"
        );

    private string Equation(string state)
    {
        var moves = Moves
            .Where(move => move.From == state || move.To == state)
            .Select(move => (Sign: move.To == state ? "+" : "-", Move: move))
            .ToList();
        var terms = IsFactored
            ? moves
                .GroupBy(term => term.Move.Factors.Split('*')[^1] + (term.Move.Divisor is { } divisor ? "/" + divisor : ""))
                .Select(like => $"+ ({string.Join(' ', like.Select(term => $"{term.Sign} {AllButLast(term.Move.Factors)}"))})*{like.Key}")
            : moves.Select(term => MultipliedOut(term.Sign, Rate(term.Move)));
        return $"d{state} = ({string.Join(' ', Shuffled([.. terms]))}) dt{string.Concat(moves.Select(term => Noise(term.Move, term.Sign)))}";
    }

    private static string AllButLast(string factors) => factors.Contains('*') ? factors[..factors.LastIndexOf('*')] : "1";

    private static string MultipliedOut(string sign, string rate) =>
        rate.StartsWith("(1-p)*", StringComparison.Ordinal)
            ? $"{sign} {rate[6..]} {(sign == "+" ? "-" : "+")} p*{rate[6..]}"
            : $"{sign} {rate}";

    private IEnumerable<string> Counters()
    {
        if (!HasCounters)
            return [];
        var cases = string.Join(" + ", Outline.Moves.Where(move => move.IsInfection && move.From == "S").Select(Rate));
        return [$"dC/dt = {cases}", "C(0) = 0", "dD/dt = g*I", "D(0) = 0"];
    }

    private IEnumerable<string> Values()
    {
        foreach (var (name, value, perTime, perHead) in Outline.Parameters)
        {
            var scaled = value * Math.Pow(TimeUnit, perTime) / Math.Pow(Population, perHead);
            yield return name == "b0" && Outline.Chance == Chance.Switching
                ? Invariant($"b0 = [{1.6 * scaled:R}, {0.4 * scaled:R}]")
                : Invariant($"{name} = {scaled:R}");
        }

        if (Outline.Chance == Chance.Switching)
            yield return Invariant($"generator = [[{-0.2 * TimeUnit:R}, {0.2 * TimeUnit:R}], [{0.2 * TimeUnit:R}, {-0.2 * TimeUnit:R}]]");
        yield return Invariant($"s = {0.5 / Math.Sqrt(TimeUnit):R}");
        yield return $"b = {Outline.Transmission}";
        yield return $"infected = {string.Join(", ", Shuffled(Outline.Infected))}";
        yield return Outline.Hosts == Hosts.Reduced
            ? $"S = N0 - {string.Join(" - ", Outline.People.Skip(1))}"
            : $"N = {string.Join(" + ", Outline.People)}";
        foreach (var (state, size) in Outline.Start(Infected).Where(entry => States.Contains(entry.Key)))
            yield return Invariant($"{state}(0) = {size * Population:R}");
    }
}
