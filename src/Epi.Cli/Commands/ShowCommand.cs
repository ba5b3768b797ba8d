using System.CommandLine;
using Epi.Model;

namespace Epi.Cli;

internal sealed class ShowCommand : ModelCommand
{
    private readonly Argument<string> model = ModelArgument();

    public ShowCommand(Terminal terminal)
        : base("show", "Print a model as a .epi file; with none, list the built-in examples.", terminal)
    {
        model.Arity = ArgumentArity.ZeroOrOne;
        Add(model);
    }

    protected override int Run(ParseResult arguments)
    {
        if (arguments.GetValue(model) is { } name)
            Terminal.PrintWhole(Load(name, arguments).ToString().TrimEnd('\n'));
        else if (HasSettings(arguments))
            throw new EpiException(Codes.Setting, "--set needs a model");
        else
            Terminal.PrintWhole(string.Join('\n', Catalogue.Examples.Select(example => $"{example.Id,-38}{example.Label}")));
        return Tool.Done;
    }
}
