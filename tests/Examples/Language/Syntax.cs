using System.Text;

namespace Epi.Tests.Examples;

public class Syntax
{
    private const string Clean = """
        title "Clean"
        dS = (μ - β*S*I - μ*S) dt - σ1*S*I dB
        dI = (β*S*I - (μ + γ)*I) dt + σ1*S*I dB
        infected = I
        generator = [[-1, 1], [2, -2]]
        μ = 0.001
        β = [0.5, 2]
        γ = 10^(-2)
        σ1 = sqrt(0.5)
        S(0) = 0.9
        I(0) = 0.1
        claim "One" if avg(σ1^2) <= 1 and R0 >= 1 then persistent
        range γ = 0 .. 1
        """;

    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("1 - 2 - 3", -4)]
    [InlineData("8/4/2", 1)]
    [InlineData("2 d d1 delta", 2 * 3 * 5 * 7)]
    [InlineData("2d^2 (d1 + 1)", 108)]
    [InlineData("[d + 1]*{d - 1}", 8)]
    [InlineData("pi*e", Math.PI * 11)]
    [InlineData("log(exp(2)) + ln(1) + abs(-3) + cos(0) + sin(0)", 6)]
    [InlineData("min(d, d1) + 10*max(d, d1)", 53)]
    [InlineData("min(r) + 10*max(r) + 100*avg(r)", 3 + 60 + 400)]
    [InlineData("all(r > 3) + 2*any(r > 3)", 2)]
    [InlineData("(1 +\n 2) *\n d", 9)]
    [InlineData("X(0) + 1", 1.25)]
    public void Formulas_have_their_usual_value(string formula, double value) =>
        Assert.Equal(
            value,
            Typed($"dX/dt = -X|X(0) = 0.25|d = 3|d1 = 5|delta = 7|e = 11|r = [3, 6]|generator = [[-1, 1], [2, -2]]|v = {formula}")
                .Bound.Constant("v")[0],
            1e-12
        );

    [Theory]
    [InlineData("-", "−")]
    [InlineData("-", "–")]
    [InlineData("*", "·")]
    [InlineData("*", " × ")]
    [InlineData("*", " ")]
    [InlineData("^2", "²")]
    [InlineData("^(-2)", "⁻²")]
    [InlineData("^", "**")]
    [InlineData("<=", "≤")]
    [InlineData(">=", "≥")]
    [InlineData("\"One\"", "“One”")]
    [InlineData("μ", "µ")]
    [InlineData("β*", "𝛽*")]
    [InlineData("σ1*", "σ₁*")]
    [InlineData("R0", "R₀")]
    [InlineData("*S", "*S(t)")]
    [InlineData("dB", "dB(t)")]
    [InlineData("dS =", "dS(t) =")]
    [InlineData("dI =", "d I (t) =")]
    [InlineData("β*", "β(r(t))*")]
    [InlineData("0.001", "1E-3")]
    [InlineData("0.001", "1e−3")]
    [InlineData("0.5", ".5")]
    [InlineData("dB", "dB,")]
    [InlineData("dB", "dB.")]
    [InlineData(" ", "\u00A0")]
    [InlineData(" = ", "\t=\t")]
    [InlineData("\n", "\r\n")]
    [InlineData("\n", "\r")]
    [InlineData(") dt", ") dt\n")]
    [InlineData("sqrt", "√")]
    [InlineData(" .. ", "…")]
    public void Pasted_text_gives_the_clean_model(string clean, string pasted) =>
        Assert.Equal(Epidemic.Parse(Clean).Model, Epidemic.Parse(Clean.Replace(clean, pasted)).Model);

    [Fact]
    public void Keywords_may_be_in_capitals() =>
        Assert.Equal(
            Epidemic.Parse(Clean).Model,
            Epidemic
                .Parse(
                    "title infected generator claim if avg and then persistent range sqrt"
                        .Split(' ')
                        .Aggregate(Clean, (text, word) => text.Replace(word, word.ToUpperInvariant()))
                )
                .Model
        );

    [Theory]
    [InlineData(65001, true)]
    [InlineData(65001, false)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    public void Any_Unicode_encoding_gives_the_clean_model(int codePage, bool marked)
    {
        var encoding = Encoding.GetEncoding(codePage);
        Assert.Equal(
            Epidemic.Parse(Clean).Model,
            Epidemic.Load(new MemoryStream([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]), "f").Model
        );
    }

    [Fact]
    public void Windows_1252_is_read_but_damaged_UTF8_is_not()
    {
        var saved = CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes("title “Été”\ndI/dt = –2×µ·I²\nµ = 1\nI(0) = 1");
        var model = Epidemic.Load(new MemoryStream(saved), "f");
        Assert.Equal(Typed("title \"Été\"|dI/dt = -2*μ*I^2|μ = 1|I(0) = 1").Model, model.Model);
        Assert.Equal(Codes.CodePage, model.Warnings.Single().Code);
        var fault = Assert
            .Throws<EpiException>(() => Epidemic.Load(new MemoryStream([.. Encoding.UTF8.GetBytes(Clean + "\n# "), 0xFF]), "f"))
            .Diagnostics[0];
        Assert.Equal((Codes.Encoding, 14), (fault.Code, fault.Line));
    }

    [Theory]
    [InlineData("dS = -S*I*(b dt + s dW) + g*I dt|dI = s S I dW - g I dt + b I S dt")]
    [InlineData("dS/dt = I*(g - b*S) - s*S*I dW/dt|dI = I*[(b*S - g) dt + s*S dW]")]
    [InlineData("dS = (g*I - b*f(S, I)) dt - s*f(S, I) dW|dI = (b*f - g*I) dt + f*s dW|f(S, I) = S*I")]
    public void However_equations_are_arranged_the_paths_are_the_same(string equations)
    {
        const string Rest = "|b = 2|g = 1|s = 0.5|S(0) = 0.7|I(0) = 0.3";
        Assert.Equal(
            Typed("dS = (g*I - b*S*I) dt - s*S*I dW|dI = (b*S*I - g*I) dt + s*S*I dW" + Rest).Path().States["I"],
            Typed(equations + Rest).Path().States["I"]
        );
    }

    [Fact]
    public void The_same_name_is_the_same_motion_and_a_state_keeps_its_name()
    {
        var model = Typed("dB = B dW1|dX = X dW1|dY = Y dW2|B(0) = 1|X(0) = 1|Y(0) = 1");
        Assert.Equal(["W1", "W2"], model.Model.BrownianMotions);
        Assert.Equal(model.Path().States["B"], model.Path().States["X"]);
        Assert.NotEqual(model.Path().States["B"], model.Path().States["Y"]);
    }
}
