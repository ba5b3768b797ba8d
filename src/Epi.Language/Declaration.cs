using Epi.Model;

namespace Epi.Language;

internal enum Form
{
    Title,
    Claim,
    Range,
    Infected,
    Environment,
    Counter,
    NewInfections,
    Transition,
    Event,
    History,
    Correlation,
    Run,

    /// <summary>An observe or an estimate.</summary>
    Data,
    Generator,
    StartRegime,
    Start,
    Equation,
    RateEquation,
    Jump,
    Mark,
    Definition,
}

/// <summary>
/// A statement, read as far as is possible without knowing the others: its form, the name that it declares, and what follows.
/// </summary>
/// <param name="Form">The kind of statement.</param>
/// <param name="Name">The declared name, or the keyword.</param>
/// <param name="Lead">The token before the body.</param>
/// <param name="Body">The rest.</param>
internal sealed record Declaration(Form Form, Token Name, Token Lead, Token[] Body)
{
    public const string Corr = "corr";

    private static readonly string[] Laws = [.. Enum.GetNames<MarkLaw>()];

    /// <summary>Of a definition written f(S, I): the names in its brackets. Of a correlation: the two motions.</summary>
    public string[]? Arguments { get; init; }

    /// <summary>Of a definition that a run shows: the word output or outcome.</summary>
    public Token? ShownAs { get; init; }

    /// <summary>Of an equation: whether it is for the logarithm of its state.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>What the text says of the value besides.</summary>
    public ImmutableArray<Restatement> Restatements { get; init; } = [];

    /// <summary>Whether all of it could be read. If not, it still declares its name, so that no other statement is blamed.</summary>
    public bool IsWhole { get; init; } = true;

    public string Key => Spelling.Key(Name.Text);

    public bool IsEquation => Form is Form.Equation or Form.RateEquation;

    /// <exception cref="EpiException">The statement has none of the forms.</exception>
    public static Declaration Of(Token[] tokens)
    {
        var (first, equals) = (tokens[0], Array.FindIndex(tokens, token => token.Is("=")));
        if (first.IsWord("title") && tokens[^1].Kind == Kind.Text)
            return new(Form.Title, first, first, tokens[(equals == 1 ? 2 : 1)..]);
        if (DataReader.IsStatement(tokens))
            return new(Form.Data, first, first, tokens);
        if (RunReader.IsStatement(tokens))
            return new(Form.Run, first, first, tokens);
        if (equals == 2 && (first.IsWord("output") || first.IsWord("outcome")) && tokens[1].Kind == Kind.Name)
            return new(Form.Definition, tokens[1], tokens[equals], tokens[(equals + 1)..]) { ShownAs = first };
        if (Lines.IsEvent(tokens))
            return new(Form.Event, first, first, tokens);
        if (Array.Exists(tokens, token => token.Kind == Kind.Arrow) && !first.IsWord("claim"))
            return new(Form.Transition, first, first, tokens);
        if (equals >= 0 && tokens[equals..] is [_, var next, ..] && next.Is(">") && !first.IsWord("claim"))
            throw tokens[equals].Error(Codes.Syntax, "=> is no arrow", "write a transition as S -> I : beta*S*I");
        if (equals == 2 && first.IsWord("infection") && tokens[1].Kind == Kind.Name)
            return new(Form.NewInfections, tokens[1], tokens[equals], tokens[(equals + 1)..]);
        if ((equals == 2 || equals == Epi.Language.Arguments.TimeEnd(tokens, 2)) && first.IsWord("history") && tokens[1].Kind == Kind.Name)
            return new(Form.History, tokens[1], tokens[equals], tokens[(equals + 1)..]);
        if (
            equals == 6
            && first.IsWord(Corr)
            && new[] { tokens[2], tokens[4] }.All(motion => motion.Text.TrimStart('d') is ['B' or 'W', ..])
        )
            return new(Form.Correlation, first, tokens[equals], tokens[(equals + 1)..]) { Arguments = [tokens[2].Text, tokens[4].Text] };
        if (equals != 1 && (first.IsWord("claim") || first.IsWord("range")))
            return new(first.IsWord("claim") ? Form.Claim : Form.Range, first, first, tokens[1..]);
        if (equals < 1 || first.Kind != Kind.Name)
            throw first.Error(
                Codes.Syntax,
                "this is not a statement",
                first.IsWord(DataReader.Observe) || first.IsWord(DataReader.Estimate)
                        ? "write it as observe cases ~ poisson(I), or estimate beta ~ uniform(0.1, 5)"
                    : first.IsWord("title") ? "put the title in quotes"
                    : "a statement is name = value, an equation, a transition, a title, a claim, a range, or an observe or estimate line; a comment starts with #"
            );
        var plain = new Declaration(Form.Definition, first, tokens[equals], tokens[(equals + 1)..]);
        return tokens[..equals] switch
        {
            [_] => plain.Named(),
            [_, { Kind: Kind.Open }, { Text: "0" }, { Kind: Kind.Close }] => plain with
            {
                Form = first.IsWord("regime") ? Form.StartRegime : Form.Start,
            },
            [_, { Kind: Kind.Open }, .. var inside, { Kind: Kind.Close }] when inside.All(token => token.Kind is Kind.Name or Kind.Comma) =>
                plain with
                {
                    Arguments = [.. inside.Where(token => token.Kind == Kind.Name).Select(token => Spelling.Key(token.Text))],
                },
            [{ Text: "d" }, .. var state, { Kind: Kind.Slash }, { Text: "dt" }] when plain.For(state, Form.RateEquation) is { } rate =>
                rate,
            [{ Text: "d" }, .. var state] when plain.For(state, Form.Equation) is { } equation => equation,
            var head => throw head[1]
                .Error(
                    Codes.Syntax,
                    $"{head.Quoted()} cannot be defined",
                    head[0].IsWord(DataReader.Observe) || head[0].IsWord(DataReader.Estimate)
                        ? "a law follows ~, as in observe cases ~ poisson(I)"
                        : "the left side is a name, a start such as S(0), or dS or dS/dt"
                ),
        };
    }

    /// <summary>Whether the word names a jump process or the law of a mark.</summary>
    public static bool IsLaw(Token word) => IsProcess(word) || Laws.Any(word.IsWord);

    /// <summary>
    /// The same statement as a list of counters, if it names only states and no formula uses it. Otherwise counter is an ordinary
    /// name, as it was before the word had a meaning.
    /// </summary>
    public Declaration AsCounters(IReadOnlySet<string> used, IReadOnlySet<string> states)
    {
        if (Form != Form.Definition || !Name.IsWord("counter") || Arguments is not null)
            return this;
        var isUsed = used.Contains(Key);
        var isList = Body.Index().All(entry => entry.Item.Kind == (entry.Index % 2 == 0 ? Kind.Name : Kind.Comma));
        var namesStates = Body.Any(token => states.Contains(Spelling.Key(token.Text)));
        return isList && namesStates && !isUsed ? this with { Form = Form.Counter } : this;
    }

    private static bool IsProcess(Token word) => word.IsWord("poisson") || word.IsWord("compensated_poisson");

    private Declaration Named()
    {
        var call = Body is [{ Kind: Kind.Name } function, { Kind: Kind.Open }, ..] && Body.Closing(1) == Body.Length - 1 ? function : Lead;
        var form =
            Name.IsWord("infected") ? Form.Infected
            : Name.IsWord("environment") ? Form.Environment
            : Name.IsWord("generator") ? Form.Generator
            : IsProcess(call) ? Form.Jump
            : IsLaw(call) ? Form.Mark
            : Form.Definition;
        return this with { Form = form };
    }

    private Declaration? For(Token[] state, Form form) =>
        state is [{ Kind: Kind.Name }] or [{ Text: "ln" }, { Kind: Kind.Name }]
            ? this with
            {
                Form = form,
                Name = state[^1],
                IsLogarithmic = state.Length == 2,
            }
            : null;
}
