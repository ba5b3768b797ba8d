namespace Epi.Tests.Properties;

/// <summary>No answer depends on how a model is written.</summary>
public class SpellingChangesNothing
{
    [Fact]
    public void The_order_of_lines_and_terms() => Holds(plain => plain with { Order = 7 });

    [Fact]
    public void Factoring() => Holds(plain => plain with { IsFactored = true });

    [Fact]
    public void Names() => Holds(plain => plain with { IsRenamed = true });

    [Fact]
    public void Transitions_in_place_of_equations() => Holds(plain => plain with { AsTransitions = true });

    [Fact]
    public void Added_counters() => Holds(plain => plain with { HasCounters = true, Order = 3 });

    [Theory]
    [InlineData(365)]
    [InlineData(1.0 / 86_400)]
    public void The_unit_of_time(double unit) => Holds(plain => plain with { TimeUnit = unit });

    [Theory]
    [InlineData(1.4e9)]
    [InlineData(1e-6)]
    public void The_unit_of_population(double size) => Holds(plain => plain with { Population = size });

    [Fact]
    public void The_sizes_of_small_starts() => Holds(plain => plain with { Infected = 1e-30 });

    [Fact]
    public void All_at_once_with_chance_and_the_second_route() =>
        Search.ForAll(20, Outlines.Of(Chance.Switching, Chance.WhiteNoise, Chance.None), outline =>
        {
            var other = new Spelt(outline)
            {
                Order = 11,
                IsFactored = true,
                IsRenamed = true,
                HasCounters = true,
                TimeUnit = 365,
                Population = 1e7,
                Infected = 1e-7,
            };
            Threshold Of(Spelt spelt) => Epidemic.Parse(spelt.Text).Threshold(Search.Options with { Precision = 1e-2 });
            Same(Of(new(outline)), Of(other), other);
        });

    private static void Holds(Func<Spelt, Spelt> respell) => Search.ForAll(40, Outlines.Of(Chance.None), outline =>
        {
            var other = respell(new(outline));
            var found = GeneralModels.FirstRoute(other);
            Same(GeneralModels.FirstRoute(new(outline)), found, other);
            Assert.NotEqual(Verdict.Undecided, found.Verdict);
        });

    private static void Same(Threshold plain, Threshold found, Spelt other)
    {
        var error = plain.Error + found.Error / other.TimeUnit;
        Assert.True(Math.Abs(plain.Exponent - found.Exponent / other.TimeUnit) <= error, $"{plain} became {found} in\n{other}");
        Assert.True(Math.Abs(found.R0 / plain.R0 - 1) < 1e-7, $"R0 = {plain.R0} became {found.R0} in\n{other}\n{found.Note}");
        Assert.True(
            plain.Verdict == found.Verdict || Math.Abs(plain.Exponent) < 2 * error,
            $"{plain} became {found} in\n{other}\n{found.Note}"
        );
    }
}
