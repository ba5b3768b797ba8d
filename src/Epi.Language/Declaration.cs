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
    private static readonly string[] Laws = [.. Enum.GetNames<MarkLaw>()];

    /// <summary>Of a definition written f(S, I): the text in its brackets.</summary>
    public string? Arguments { get; init; }

    /// <summary>Of an equation: whether it is for the logarithm of its state.</summary>
    public bool IsLogarithmic { get; init; }

    public string Key => Spelling.Key(Name.Text());

    public bool IsEquation => Form is Form.Equation or Form.RateEquation;

    /// <exception cref="EpiException">The statement has none of the forms.</exception>
    public static Declaration Of(Token[] tokens)
    {
        var (first, equals) = (tokens[0], Array.FindIndex(tokens, token => token.Is("=")));
        if (first.IsWord("title") && tokens[^1].Kind == Kind.Text)
            return new(Form.Title, first, first, tokens[(equals == 1 ? 2 : 1)..]);
        if (Array.Exists(tokens, token => token.Kind == Kind.Arrow) && !first.IsWord("claim"))
            return new(Form.Transition, first, first, tokens);
        if (equals >= 0 && tokens[equals..] is [_, var next, ..] && next.Is(">") && !first.IsWord("claim"))
            throw tokens[equals].Error(Codes.Syntax, "=> is no arrow", "write a transition as S -> I : beta*S*I");
        if (equals == 2 && first.IsWord("infection") && tokens[1].Kind == Kind.Name)
            return new(Form.NewInfections, tokens[1], tokens[equals], tokens[(equals + 1)..]);
        if (equals != 1 && (first.IsWord("claim") || first.IsWord("range")))
            return new(first.IsWord("claim") ? Form.Claim : Form.Range, first, first, tokens[1..]);
        if (equals < 1 || first.Kind != Kind.Name)
            throw first.Error(
                Codes.Syntax,
                "this is not a statement",
                first.IsWord("title")
                    ? "put the title in quotes"
                    : "a statement is name = value, an equation, a transition, a title, a claim or a range; a comment starts with #"
            );
        var (head, plain) = (tokens[..equals], new Declaration(Form.Definition, first, tokens[equals], tokens[(equals + 1)..]));
        return head switch
        {
            [_] => plain.Named(),
            [_, { Kind: Kind.Open }, { Kind: Kind.Number } index, { Kind: Kind.Close }] => Numbers.Parse(index.Text()) == 0
                ? plain with
                {
                    Form = first.IsWord("regime") ? Form.StartRegime : Form.Start,
                }
                : throw index.Error(
                    Codes.Syntax,
                    $"{head.Joined()} cannot be set on its own",
                    $"give all regimes at once, as in {first.Text()} = [0.1, 0.2]"
                ),
            _ => plain.AsEquation(head)
                ?? (
                    head is [_, { Kind: Kind.Open }, .. var inside, { Kind: Kind.Close }]
                    && inside.All(token => token.Kind is Kind.Name or Kind.Comma)
                        ? plain with
                        {
                            Arguments = Spelling.Key(inside.Joined()),
                        }
                        : throw head[1]
                            .Error(
                                Codes.Syntax,
                                $"{string.Join(' ', head.Select(Tokens.Text))} cannot be defined",
                                "the left side is a name, a start such as S(0), or dS or dS/dt"
                            )
                ),
        };
    }

    /// <summary>The same statement as an equation for the state whose name follows the d.</summary>
    public Declaration? AsDifferential() =>
        Form == Form.Definition && Arguments is null or "t" && Name.Text() is ['d', _, ..]
            ? this with
            {
                Form = Form.Equation,
                Name = Name.As(Kind.Name, Name.Text()[1..]),
            }
            : null;

    /// <summary>
    /// The same statement as a list of counters, if it names only states and no formula uses it. Otherwise counter is an ordinary
    /// name, as it was before the word had a meaning.
    /// </summary>
    public Declaration AsCounters(IReadOnlyCollection<Declaration> all, IReadOnlySet<string> states)
    {
        if (Form != Form.Definition || !Name.IsWord("counter") || Arguments is not null)
            return this;
        var isUsed = all.Any(other => other.Body.Any(token => token.Is(Name.Text())));
        var isList = Body.Index().All(entry => entry.Item.Kind == (entry.Index % 2 == 0 ? Kind.Name : Kind.Comma));
        var namesStates = Body.Any(token => states.Contains(Spelling.Key(token.Text())));
        return isList && namesStates && !isUsed ? this with { Form = Form.Counter } : this;
    }

    private Declaration Named()
    {
        var call = Body is [{ Kind: Kind.Name } function, { Kind: Kind.Open }, ..] && Body.Closing(1) == Body.Length - 1 ? function : Lead;
        var form =
            Name.IsWord("infected") ? Form.Infected
            : Name.IsWord("environment") ? Form.Environment
            : Name.IsWord("generator") ? Form.Generator
            : call.IsWord("poisson") || call.IsWord("compensated_poisson") ? Form.Jump
            : Laws.Any(law => call.IsWord(law)) ? Form.Mark
            : Form.Definition;
        return (Body.Any(token => token.IsWord("dt")) ? AsDifferential() : null) ?? this with { Form = form };
    }

    /// <summary>Reads dS(t), d S, dS/dt, S′, and d ln S.</summary>
    private Declaration? AsEquation(Token[] head)
    {
        var words = head.Where(
                (token, i) => token.Kind is not (Kind.Open or Kind.Close) && !(token.Is("t") && i > 0 && head[i - 1].Kind == Kind.Open)
            )
            .ToArray();
        var isRate = words is [.., { Kind: Kind.Slash }, var last] && last.IsWord("dt");
        var equation = (isRate ? words[..^2] : words) switch
        {
            [var state, { Kind: Kind.Prime }] => this with { Form = Form.RateEquation, Name = state },
            [var d, { Kind: Kind.Name } state]
                when d.Is("d") && (isRate || head[1].Kind == Kind.Name || Body.Any(token => token.IsWord("dt"))) => this with
                {
                    Form = Form.Equation,
                    Name = state,
                },
            [var d, var ln, { Kind: Kind.Name } state] when d.Is("d") && (ln.IsWord("ln") || ln.IsWord("log")) => this with
            {
                Form = Form.Equation,
                Name = state,
                IsLogarithmic = true,
            },
            [var dln, { Kind: Kind.Name } state] when dln.Is("dln") || dln.Is("dlog") => this with
            {
                Form = Form.Equation,
                Name = state,
                IsLogarithmic = true,
            },
            [_] when isRate || Body.Any(token => token.IsWord("dt")) => AsDifferential(),
            _ => null,
        };
        return isRate && equation is not null ? equation with { Form = Form.RateEquation } : equation;
    }
}
