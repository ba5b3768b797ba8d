namespace Epi.Tests.Examples;

public class WhatPeopleSee : Workspace
{
    [Fact]
    public void An_axis_is_logarithmic_only_on_request()
    {
        const string Plot = "simulate - --paths 2 --until 50 --plot -";
        Input = "dI/dt = -I\nI(0) = 1\ninfected = I";
        Assert.DoesNotContain("log scale", Epi(Plot).Output);
        Assert.Contains("log scale", Epi(Plot + " --log").Output);
    }

    [Theory]
    [InlineData("2e-7", "<msup><mrow><mo")]
    [InlineData("0.2", "<msup><mn>0.2")]
    public void A_number_with_an_exponent_is_bracketed_under_a_power(string number, string markup) =>
        Assert.Contains(
            markup,
            string.Concat(
                Reports
                    .MathMarkup.Definition("a", Epidemic.Parse($"dx/dt = {number}^p\np = 2\nx(0) = 0").Model.Equations[0].Drift)
                    .Select(part => part.ToString(System.Xml.Linq.SaveOptions.DisableFormatting))
            )
        );

    [Theory]
    [InlineData("simulate examples/sis-ou.epi --paths 20 --plot ~/f.PDF", "%PDF-")]
    [InlineData("simulate examples/sis-ou.epi --paths 20 --plot ~/f.png", "\uFFFDPNG")]
    [InlineData("sweep examples/sirs-hybrid.epi --vary beta=0:1:4 --vary sigma=0:1:4 --plot ~/f.pdf", "%PDF-")]
    [InlineData("endemic examples/sis-ou.epi --plot ~/f.png", "\uFFFDPNG")]
    [InlineData("simulate examples/sis-ou.epi --paths 20 --plot ~/f.eps", "<svg")]
    public void A_figure_has_the_format_of_its_ending(string command, string start)
    {
        Assert.Equal(0, Epi(command).Status);
        Assert.StartsWith(start, File.ReadAllText(Directory.GetFiles(Folder).Single()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_picture_has_its_curve_and_its_letters()
    {
        Input = "dI/dt = -I\nI(0) = 1";
        Epi("simulate - --paths 2 --until 2 --plot ~/f.png");
        using var picture = SkiaSharp.SKBitmap.Decode(In("f.png"));
        var caption = picture.Pixels[^(picture.Width * 80)..];
        Assert.Contains(SkiaSharp.SKColor.Parse("#0072B2"), picture.Pixels);
        Assert.Contains(SkiaSharp.SKColors.Black, caption);
    }

    [Fact]
    public void A_caption_can_be_left_off()
    {
        const string Plot = "simulate examples/sis-ou.epi --paths 2 --plot -";
        Assert.Matches("SIS with.*seed 1", Epi(Plot).Output);
        Assert.DoesNotMatch("SIS with|seed 1", Epi(Plot + " --no-caption").Output);
    }

    [Fact]
    public void A_page_is_not_written_under_the_name_of_a_PDF() => Assert.Contains("writes HTML", Epi("validate --report ~/r.pdf").Error);

    [Theory]
    [InlineData("simulate examples/groups.epi --paths 5")]
    [InlineData("simulate examples/outbreak.epi --paths 50")]
    [InlineData("endemic examples/two-strains.epi")]
    [InlineData("threshold examples/sirs-nonlinear.epi")]
    [InlineData("explain examples/sirs-nonlinear.epi")]
    [InlineData("validate examples/sirs-hybrid.epi")]
    [InlineData("sweep examples/sirs-hybrid.epi --vary beta=0:1:7 --vary sigma=0:1e-5:4")]
    public void At_80_columns_every_line_fits_and_every_number_is_whole(string command)
    {
        static IEnumerable<string> NumbersIn(string text) =>
            System.Text.RegularExpressions.Regex.Matches(text, @"-?\d[\d.]*(e-?\d+)?").Select(number => number.Value).Distinct().Order();
        var wide = Epi(command).Output;
        Variables["COLUMNS"] = "80";
        var narrow = Epi(command).Output;
        Assert.All(narrow.Split('\n'), line => Assert.True(line.Length <= 80, line));
        Assert.Equal(NumbersIn(wide), NumbersIn(narrow));
    }
}
