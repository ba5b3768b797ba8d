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

        Assert.Equal(values, whole.Quantiles(0, 0.25, 0.5, 0.75, 1).Select(quantile => quantile.Value));
    }
}
