namespace Epi.Tests.Examples;

public class Explanations : Workspace
{
    [Theory]
    [InlineData(
        "dS/dt = m - b*S*I - m*S|dI/dt = (b*S - g - m)*I|dR/dt = g*I - m*R|dC/dt = b*S*I|C(0) = 0",
        "-> S : m|I -> : m*I|I -> R : g*I|R -> : m*R|S -> : m*S|infection S -> I + C : b*S*I"
    )]
    [InlineData("dS/dt = -b*S*R|dI/dt = b*S*R - g*I|dR/dt = m*I - b*R", "-> R : m*I|I -> : g*I|R -> : b*R|infection S -> I : b*S*R")]
    [InlineData("dS/dt = 0|dR/dt = 0|dI/dt = b*(1 + cos(t))*I*(1 - I) - g*I", "I -> : g*I|infection -> I : b*(1 + cos(t))*I*(1 - I)")]
    [InlineData("S -> I : b*S*I|I -> R : g*I", "I -> R : g*I|infection S -> I : b*S*I")]
    public void The_transitions_are_in_the_models_own_words(string equations, string transitions)
    {
        var model = Typed(equations + "|m = 0.02|b = 0.5|g = 0.2|S(0) = 1|I(0) = 0.1|R(0) = 0|infected = I");
        Assert.Equal(transitions.Split('|'), model.Explain().Transitions.Select(each => each.ToString()).Order(StringComparer.Ordinal));
    }

    [Theory]
    [InlineData("dX/dt = 2 - 4*X", 0.5, 1e-12)]
    [InlineData("dX/dt = -X + I", 0, 0)]
    [InlineData("dX/dt = 0.1*X", double.PositiveInfinity, 0)]
    [InlineData("dX/dt = I", 3, 0)]
    [InlineData("dX = X*(1 - X) dt + X dB", 0.5, 1e-6)]
    [InlineData("dX/dt = X*(2 + sin(t) - X)", 2, 1e-7)]
    [InlineData("dX = X*(2 + sin(t) - X) dt + X dB", 1.5, 0.01)]
    public void The_disease_free_state_has_each_long_run_mean(string equation, double mean, double error)
    {
        var explanation = Typed(equation + "|X(0) = 3|dI/dt = -I|I(0) = 1|infected = I").Explain();
        Assert.Equal(mean, explanation.DiseaseFree["X"], error);
        Assert.Equal(0, explanation.DiseaseFree["I"]);
        Assert.Equal(error > 1e-3, explanation.Inferred.Any(sentence => sentence.Contains("not exact")));
    }

    [Theory]
    [InlineData(
        "dS/dt = -S*I|dI/dt = S*I - I|dC/dt = S*I|C(0) = 0|S(0) = 1|infected = I",
        "counter = C|infection I = S*I|depends on the start"
    )]
    [InlineData("dI/dt = (2 + sin(t) - (t > 7))*I*(5 - I) - I|infected = I", "5 - I|period 6.28319|t = 7|t → ∞")]
    [InlineData("dI/dt = 1 - I|infected = I", "no disease-free state")]
    [InlineData("dI/dt = -I", "infected = I")]
    public void Each_inference_has_its_sentence(string text, string parts)
    {
        var inferred = Typed(text + "|I(0) = 1").Explain().Inferred;
        Assert.All(parts.Split('|'), part => Assert.Contains(inferred, sentence => sentence.Contains(part)));
    }

    [Fact]
    public void The_command_prints_a_model_that_states_everything_with_nothing_inferred()
    {
        Input =
            "-> S : 1\nS -> : S\ninfection S -> I + C : b*S*I\nI -> : I\ncounter = C\ninfected = I\nb = [1, 2]\ngenerator = [[-1, 1], [1, -1]]\nS(0) = 3\nI(0) = 1\nC(0) = 0";
        var json = Epi("explain - --json").Json;
        Assert.Equal(
            """{"from":"S","to":"I \u002B C","rate":"b*S*I","infection":true,"stated":true}""",
            json["transitions"][2].ToJsonString()
        );
        Assert.Equal(("[1,2]", "[]"), (json["values"]["b"].ToJsonString(), json["inferred"].ToJsonString()));
        Assert.Equal(1, (double)json["diseaseFree"]["S"], 1e-12);
        Assert.Contains("  infection S -> I + C : b*S*I\n", Epi("explain -").Output);
    }

    [Fact]
    public void An_unexpected_exception_is_one_line_with_a_status_of_its_own()
    {
        var error = new StreamWriter(new MemoryStream());
        var terminal = new Cli.Terminal(() => throw new InvalidOperationException("a fault"), new StreamWriter(new MemoryStream()), error);
        Assert.Equal(70, Cli.Tool.Run(["explain", "-"], terminal));
        Assert.Matches(@"^error E021: [^\n]*a fault[^\n]*\n$", Workspace.Written(error));
    }
}
