namespace Epi.Tests.Examples;

public class Transitions
{
    private const string Starts = "|S(0) = 1|I(0) = 1";

    [Theory]
    [InlineData("-> S : 2|S -> I : S*I|I → : 3*I", "dS/dt = 2 - S*I|dI/dt = S*I - 3*I")]
    [InlineData("2 S -> I : S^2|I -> 3*S : I|S -> 0 : 1", "dS/dt = -2*S^2 + 3*I - 1|dI/dt = S^2 - I")]
    [InlineData("S + I -> 2 I : S*I", "dS/dt = -S*I|dI/dt = S*I")]
    [InlineData("S -> I :|  2*S|  + S*I", "dS/dt = -2*S - S*I|dI/dt = 2*S + S*I")]
    [InlineData(
        "S -> I : S dt + 2*S dB + S/2 dJ|J = poisson(1)",
        "dS = -S dt - 2*S dB - S/2 dJ|dI = S dt + 2*S dB + S/2 dJ|J = poisson(1)"
    )]
    [InlineData("I -> : S*I|dS/dt = -S", "dS/dt = -S|dI/dt = -S*I")]
    public void They_mean_their_equations_and_print_as_themselves(string transitions, string equations)
    {
        var model = Typed(transitions + Starts);
        Assert.Equal(
            Typed(equations + Starts).Dynamics.Fields.SelectMany(field => field),
            model.Dynamics.Fields.SelectMany(field => field)
        );
        Assert.Equal(model.Model, Epidemic.Parse(model.ToString()).Model);
    }

    [Fact]
    public void Infections_and_counters_survive_printing()
    {
        var model = Typed(
            "infection S -> I + C : S*I|dE/dt = 2*I - E|infection E = 2*I|counter = C|infected = E, I|C(0) = 0|E(0) = 0" + Starts
        );
        Assert.Equal((1, 1, true), (model.Model.Counters.Count, model.Model.NewInfections.Count, model.Model.Transitions[0].IsInfection));
        Assert.Equal(model.Model, Epidemic.Parse(model.ToString()).Model);
    }

    [Theory]
    [InlineData("-S*I", true)]
    [InlineData("S*(1 - I)", false)]
    public void A_rate_that_is_never_positive_is_warned_of(string rate, bool isWarned) =>
        Assert.Equal(isWarned, Typed($"S -> I : {rate}" + Starts).Warnings.Any(warning => warning.Code == Codes.NegativeRate));

    [Theory]
    [InlineData("dS/dt = -counter|dI/dt = infection|counter = S|infection = 2")]
    [InlineData("dS/dt = -S|dI/dt = 2|counter = 3")]
    public void The_new_words_are_ordinary_names_in_a_file_that_uses_them_so(string text) =>
        Assert.Contains(Typed(text + Starts).Model.Definitions, definition => definition.Name == "counter");

    [Theory]
    [InlineData("S -> I", Codes.Syntax, 1)]
    [InlineData("S => I : 1", Codes.Syntax, 1)]
    [InlineData("S -> I : 1|-> : 1", Codes.Syntax, 2)]
    [InlineData("S -> I + : 1", Codes.Syntax, 1)]
    [InlineData("S -> 0.5 I : 1", Codes.BadValue, 1)]
    [InlineData("S -> I :", Codes.Syntax, 1)]
    [InlineData("S -> I : S + S dB", Codes.Differential, 1)]
    [InlineData("dS/dt = 1|S -> I : S", Codes.Duplicate, 2)]
    [InlineData("S -> I : S|I -> R : I", Codes.Missing, 2)]
    [InlineData("infected = I|infection I -> S : I", Codes.BadValue, 2)]
    [InlineData("counter = S|S -> I : S", Codes.BadValue, 2)]
    [InlineData("S -> I : S|counter = I|infected = I", Codes.BadValue, 2)]
    [InlineData("S -> I : S|environment = S", Codes.BadValue, 2)]
    [InlineData("S -> I : S*I|infection I = S*I", Codes.BadValue, 2)]
    [InlineData("dS/dt = -S*I|dI/dt = S*I|infection I = S^2*I", Codes.BadValue, 3)]
    [InlineData("dS/dt = -S*I|dI/dt = S*I|infection S = S*I|infected = I", Codes.BadValue, 3)]
    public void A_fault_is_named_on_its_line(string text, string code, int line) =>
        Assert.Contains(Assert.Throws<EpiException>(() => Typed(text + Starts)).Diagnostics, fault =>
            (fault.Code, fault.Line) == (code, line)
        );
}
