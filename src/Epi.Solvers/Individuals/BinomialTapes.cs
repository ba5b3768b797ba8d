namespace Epi.Solvers;

/// <summary>The arithmetic of <see cref="Binomials"/>, as tapes over one layout of slots.</summary>
internal static class BinomialTapes
{
    /// <summary>The inputs: n, p and two uniforms.</summary>
    public const int Trials = 0,
        Chance = 1,
        First = 2,
        Second = 3;

    /// <summary>The count, and a number that is positive until the count is final.</summary>
    public const int Count = 4,
        Open = 5;

    /// <summary>What folding leaves: the mean, and a number that is negative where the failures are counted.</summary>
    public const int Mean = 6,
        Side = 7;

    /// <summary>The terms that one run of <see cref="MoreTerms"/> takes.</summary>
    public const int Terms = 8;

    private const int Mass = 6,
        Odds = 7,
        Reached = 8,
        Slots = 9;

    /// <summary>Each term of a logarithm gains 1.5 digits.</summary>
    private const int LogTerms = 8;

    /// <summary>Replaces a chance, or a hazard, by the smaller of the chances of success and failure.</summary>
    public static Tape Fold(bool isHazard)
    {
        var tape = new TapeBuilder(Slots);
        var given = tape.Load(Chance);
        var decay = Elementary.Exponentiate(given * -1);
        var success = isHazard ? decay.Growth * -1 : given;
        var failure = isHazard ? decay.Exp : 1 - given;
        tape.Store(Chance, success.Min(failure));
        tape.Store(Mean, tape.Load(Trials) * success.Min(failure));
        tape.Store(Side, failure - success);
        return tape.Build();
    }

    /// <summary>Inversion begins with the mass at 0, and all of the uniform left.</summary>
    public static Tape FirstTerms()
    {
        var tape = new TapeBuilder(Slots);
        var chance = tape.Load(Chance);
        var odds = chance / (1 - chance);
        var mass = Elementary.Exponentiate(tape.Load(Trials) * LnOfOnePlus(chance * -1)).Exp;
        tape.Store(Odds, odds);
        return Inverted(tape.Load(First), mass, odds, tape.Constant(0), tape.Constant(0));
    }

    public static Tape MoreTerms()
    {
        var tape = new TapeBuilder(Slots);
        return Inverted(tape.Load(Open), tape.Load(Mass), tape.Load(Odds), tape.Load(Reached), tape.Load(Count));
    }

    /// <summary>One attempt of Hörmann's transformed rejection (BTRS). A vector gains nothing by his squeeze, so it is left out.</summary>
    public static Tape Attempt()
    {
        var tape = new TapeBuilder(Slots);
        var trials = tape.Load(Trials);
        var chance = tape.Load(Chance);
        var mean = trials * chance;
        var deviation = (mean * (1 - chance)).Sqrt();
        var b = deviation * 2.53 + 1.15;
        var a = b * 0.0248 + (chance * 0.01 - 0.0873);
        var u = tape.Load(First) - 0.5;
        var steepness = 1 / (0.5 - u.Abs());
        var count = Whole((a * 2 * steepness + b) * u + mean + 0.5);
        var height = tape.Load(Second) * (b * 2.83 + 5.1) * deviation / ((a * steepness * steepness + b) * b);
        var excess = Elementary.ScaledLn(height, 1, LogTerms) - LogOfMassRatio(trials, chance, count, Whole(mean + chance));
        var rejected = tape.Constant(1);
        tape.Store(Count, count);
        tape.Store(Open, count.Min(trials - count).IfBelow(0, rejected, excess));
        return tape.Build();
    }

    /// <summary>
    /// Takes masses off what is left of the uniform, and counts while some is left. Both are kept multiplied by k!, which saves a
    /// division in each term.
    /// </summary>
    private static Tape Inverted(Value left, Value mass, Value odds, Value reached, Value count)
    {
        var tape = left.Tape;
        for (var term = 0; term < Terms; term++)
        {
            var next = reached + 1;
            left = tape.Write(Op.Subtract, [left, mass]) * next;
            mass *= (tape.Load(Trials) - reached) * odds;
            count = left.IfAbove(0, next, count);
            reached = next;
        }

        tape.Store(Open, left);
        tape.Store(Mass, mass);
        tape.Store(Reached, reached);
        tape.Store(Count, count.Min(tape.Load(Trials)));
        return tape.Build();
    }

    /// <summary>ln of the mass at the count over that at the mode, by Stirling's series, with its large terms cancelled beforehand.</summary>
    private static Value LogOfMassRatio(Value trials, Value chance, Value count, Value mode)
    {
        var gap = count - mode;
        var (atCount, atMode) = (count + 1, mode + 1);
        var (restAtCount, restAtMode) = (trials - count + 1, trials - mode + 1);
        var perMode = 1 / atMode;
        var perRest = 1 / restAtMode;
        var tilt = Elementary.ScaledLn(chance * restAtMode * perMode / (1 - chance), 1, LogTerms);
        var tails =
            Elementary.StirlingTail(perMode)
            + Elementary.StirlingTail(perRest)
            - Elementary.StirlingTail(1 / atCount)
            - Elementary.StirlingTail(1 / restAtCount);
        return tails + gap * tilt - (atCount - 0.5) * LnOfOnePlus(gap * perMode) - (restAtCount - 0.5) * LnOfOnePlus(gap * perRest * -1);
    }

    /// <summary>For x above −1. What rounding takes from 1 + x is given back.</summary>
    private static Value LnOfOnePlus(Value x)
    {
        var sum = x.Tape.Write(Op.Add, [x, x.Tape.Constant(1)]);
        return Elementary.ScaledLn(sum, 1, LogTerms) + x.Tape.Write(Op.Subtract, [x, sum - 1]);
    }

    /// <summary>The floor. Adding 2⁵² rounds a smaller number to a whole one, and a larger one is whole already.</summary>
    private static Value Whole(Value x)
    {
        const double Integral = 1L << 52;
        var nearest = x.IfBelow(Integral, x.Tape.Write(Op.Add, [x, x.Tape.Constant(Integral)]) - Integral, x);
        return x.Tape.Write(Op.IfLess, [x, nearest, nearest - 1, nearest]);
    }
}
