using System.CommandLine;
using Epi.Reports;

namespace Epi.Cli;

internal sealed class LikelihoodCommand(Terminal terminal)
    : DataCommand(
        "likelihood",
        "The log likelihood of data at the model's own values, by a particle filter.",
        "Those of all repeats together. [default: enough for an error of 0.1, if that takes only seconds]",
        terminal
    )
{
    protected override int Run(ParseResult arguments)
    {
        const int NameWidth = 16;
        var (model, data, options) = Load(arguments);
        var found = model.Likelihood(data, options, Terminal.Cancellation);
        if (arguments.GetValue(AsJson))
        {
            Terminal.PrintJson(JsonShapes.Of(found));
        }
        else
        {
            var how =
                found.Particles == 1 ? "one path, since nothing is random" : Invariant($"{found.Particles} particles, seed {options.Seed}");
            Terminal.Print("log likelihood", NameWidth, found.Text);
            Terminal.Print("by", NameWidth, $"{how}; {FitText.Stepping(found.Scheme, found.Dt)}");
        }

        FitOutput.Say(Terminal, found.Remarks);
        return Tool.Done;
    }
}
