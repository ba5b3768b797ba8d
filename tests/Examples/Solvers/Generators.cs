namespace Epi.Tests.Examples;

/// <summary>Known answers, from a separate C implementation of each generator.</summary>
public class Generators
{
    [Fact]
    public void Xoshiro256PlusPlus_from_the_state_1_2_3_4()
    {
        const int Words = RandomStreams.StateWords;
        var builder = new TapeBuilder(Words + 1);
        Value[] state = [.. Enumerable.Range(0, Words).Select(builder.Load)];
        builder.Store(Words, RandomStreams.Xoshiro(state));
        foreach (var (slot, word) in state.Index())
            builder.Store(slot, word);
        var tape = builder.Build();
        double[] slots = [.. new ulong[] { 1, 2, 3, 4, 0 }.Select(BitConverter.UInt64BitsToDouble)];
        ulong[] expected = [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 9973669472204895162];
        Assert.All(expected, word =>
        {
            tape.Run(slots, [], 0);
            Assert.Equal(word, BitConverter.DoubleToUInt64Bits(slots[Words]));
        });
    }

    [Fact]
    public void SplitMix64_from_the_seed_1234567()
    {
        var state = 1234567UL;
        ulong[] drawn = [RandomStreams.Next(ref state), RandomStreams.Next(ref state), RandomStreams.Next(ref state)];
        Assert.Equal([6457827717110365317, 3203168211198807973, 9817491932198370423], drawn);
    }
}
