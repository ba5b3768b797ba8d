namespace Epi.Tests.Examples;

public class Sketches
{
    [Fact]
    public void A_merge_keeps_the_values_of_every_size_and_sign()
    {
        double[] values = [-5, -1e-20, 0, 1e-30, 7];
        var whole = new QuantileSketch(128);
        foreach (var value in values)
        {
            var part = new QuantileSketch(128);
            part.Add([value], value, value);
            whole.Merge(part);
        }

        Assert.Equal(values, Enumerable.Range(0, 5).Select(k => whole.Quantile(k / 4.0).Value));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(70_000)]
    public void Counts_outgrow_a_byte_and_a_short(int repeats)
    {
        // The wider range of the second batch joins the full buckets, and the merge doubles them.
        var (one, both) = (new QuantileSketch(128), new QuantileSketch(128));
        one.Add([.. Enumerable.Repeat(3.0, repeats), .. Enumerable.Repeat(4.0, repeats + 1)], 3, 4);
        one.Add([1, 40], 1, 40);
        both.Merge(one);
        both.Merge(one);
        Assert.Equal((4L * repeats + 6, 3, 4), (both.Count, both.Quantile(0.49).Value, both.Quantile(0.5).Value));
    }
}
