using Epi.Model;

namespace Epi.Language;

/// <summary>The declared names, and by them the meaning of every word in a plain formula.</summary>
/// <param name="used">The words that the formulas use, which show whether the text tells θ from ϑ.</param>
internal sealed class Scope(IReadOnlySet<string> used)
{
    /// <summary>Letters with two shapes. They are one letter, unless the formulas use both.</summary>
    private static readonly string[] TwoShaped = ["epsilon", "theta", "kappa", "rho", "phi"];

    private readonly Dictionary<string, Entry> entries = [];
    private readonly Dictionary<string, List<Entry>> byLooseName = [];
    private readonly string[] oneShaped = [.. TwoShaped.Where(letter => !(Uses(used, letter) && Uses(used, "var" + letter)))];

    public static Scope Of(EpidemicModel model)
    {
        var scope = new Scope(new HashSet<string>());
        foreach (var state in model.States)
            scope.Declare(state, Form.Equation);
        foreach (var definition in model.Definitions)
            scope.Declare(definition.Name, Form.Definition);
        return scope;
    }

    /// <summary>Whether the word joins the parts of a claim or a condition.</summary>
    public static bool IsWordOfClaims(Token word) =>
        word.IsWord("and") || word.IsWord("or") || word.IsWord("not") || word.IsWord("if") || word.IsWord("then") || word.IsWord("always");

    /// <summary>Whether the word has a meaning of its own wherever no file declares it.</summary>
    public static bool IsReserved(string word) =>
        word is "t" or BoundModel.R0
        || Symbols.BuiltIn(word) is not null
        || Grammar.IsFunction(word)
        || Grammar.IsSchedule(word)
        || QueryReader.IsWord(word)
        || word.Equals(BoundModel.Exponent, StringComparison.OrdinalIgnoreCase)
        || IsWordOfClaims(new(Kind.Name, word, 0, 0));

    /// <summary>False if the name is taken.</summary>
    public bool Declare(string name, Form form, Declaration? declaration = null)
    {
        var entry = new Entry(name.Replace('µ', 'μ').Normalize(), form == Form.RateEquation ? Form.Equation : form)
        {
            Arguments = declaration?.Arguments,
            IsPlainNumber = declaration is { Form: Form.Definition, Arguments: null, Body: [{ Kind: Kind.Number }] },
            IsImplied = declaration is null,
            HasPast = form is Form.Equation or Form.RateEquation || declaration?.Arguments is ["t"],
            IsList = declaration?.Body.Items() is not null,
        };
        if (!entries.TryAdd(Spelling.Key(name), entry))
            return false;
        byLooseName.TryAdd(LooseName(name), []);
        byLooseName[LooseName(name)].Add(entry);
        return true;
    }

    /// <summary>Lets the formulas that have the states or a schedule in them, directly or not, be read at a past time.</summary>
    public void MarkVarying(IEnumerable<Declaration> definitions)
    {
        var users = (
            from definition in definitions
            from at in Enumerable.Range(0, definition.Body.Length)
            let word = definition.Body[at]
            where word.Kind == Kind.Name && !IsZero(definition.Body, at + 1)
            select (
                Used: Only(word.Text) is { } entry ? Spelling.Key(entry.Name)
                : Grammar.IsSchedule(word.Text) ? ""
                : word.Text,
                User: definition.Key
            )
        ).ToLookup(each => each.Used, each => each.User);
        HashSet<string> Using(IEnumerable<string> seeds)
        {
            var found = new HashSet<string>();
            var pending = new Queue<string>(seeds);
            while (pending.TryDequeue(out var used))
                users[used].Where(found.Add).ToList().ForEach(pending.Enqueue);
            return found;
        }

        foreach (var user in Using(entries.Where(each => each.Value.Form == Form.Equation).Select(each => each.Key).Append("")))
            entries[user].HasPast = true;
        foreach (var user in Using(["t"]))
            entries[user].IsTimed = true;
    }

    public Entry? Exactly(string name) => entries.GetValueOrDefault(Spelling.Key(name));

    /// <summary>The names that differ from this one only in how they are written.</summary>
    public IReadOnlyList<Entry> Loosely(string name) => byLooseName.GetValueOrDefault(LooseName(name)) ?? [];

    /// <summary>The name as it is written, or else the only one that is written otherwise.</summary>
    public Entry? Only(string name) => Exactly(name) ?? (Loosely(name) is [var only] ? only : null);

    /// <summary>The name as it was declared, if it was declared in that form.</summary>
    public string? Find(string name, Form form) => Only(name) is { } entry && entry.Form == form ? entry.Name : null;

    public string State(Token token) =>
        Find(token.Text, Form.Equation)
        ?? (token.Text is [_, .., '_', 't'] ? Find(token.Text[..^2], Form.Equation) : null)
        ?? throw token.Error(
            Codes.UnknownName,
            $"{token.Text} is not a state: it has no equation and no transition",
            Find(token.Text, Form.Definition) is not null
                    ? $"a value that changes at set times is written {token.Text} = steps(0: ..., 30: ...)"
                : Spelling.Nearest(token.Text, entries.Values.Where(entry => entry.Form == Form.Equation).Select(entry => entry.Name))
                    is { } near
                    ? $"did you mean {near}?"
                : null
        );

    /// <summary>Whether a name is dt, or the differential of a Brownian motion or a jump process.</summary>
    public bool IsDifferential(string name) => Exactly(name) is null && Differential(name) is not null;

    public bool IsMotion(string name) => name is ['d', 'B' or 'W', ..] && IsDifferential(name) && Exactly(name[1..])?.Form != Form.Jump;

    /// <summary>Parses a formula in these names.</summary>
    /// <exception cref="EpiException">It has faults: every unknown name, or else the first of another kind.</exception>
    public Expr Formula(Token[] tokens, Token before, bool allowDifferentials = false)
    {
        const int MostUnknown = 20;
        var resolved = new List<Token>();
        var unknown = new List<Diagnostic>();
        for (var at = 0; at < tokens.Length && unknown.Count < MostUnknown; at++)
        {
            var token = tokens[at];
            if (token.IsCircle)
                resolved.Add(Stratonovich(token, tokens.At(++at)));
            else if (token.Kind != Kind.Name)
                resolved.Add(token);
            else if (Exactly(token.Text) is { Form: Form.Equation } state && IsZero(tokens, at + 1))
            {
                resolved.Add(token.As(Kind.Name, Equation.StartName(state.Name)));
                at += 3;
            }
            else if (Resolve(token, tokens.At(at + 1)) is { } word)
                resolved.Add(word);
            else if (QueryReader.Resolve(tokens, at) is var (query, last))
            {
                resolved.Add(query);
                at = last;
            }
            else if (!unknown.Exists(other => other.Subject == token.Text))
                unknown.Add(Unknown(token, tokens.At(at + 1)));
        }

        if (unknown.Count > 0)
            throw new EpiException(unknown);
        foreach (var stray in resolved.Where(token => token.Kind == Kind.Differential && !allowDifferentials))
            throw stray.Error(
                Codes.Differential,
                $"{stray.Text} can stand only in an equation",
                "an equation starts with d and its state, as in dS = ..."
            );
        return Grammar.Read([.. resolved], before);
    }

    /// <summary>The arguments of a law, from its name on.</summary>
    public Seq<Expr> Arguments(Token[] call, int count)
    {
        var (arguments, start) = (new List<Expr>(), 2);
        for (var at = 2; at < call.Length; at = (call[at].Kind == Kind.Open ? call.Closing(at) : at) + 1)
        {
            if (call[at].Kind is Kind.Comma or Kind.Close)
            {
                arguments.Add(Formula(call[start..at], call[start - 1]));
                start = at + 1;
            }
        }

        return arguments.Count == count
            ? [.. arguments]
            : throw call[0]
                .Error(
                    Codes.Syntax,
                    $"{call[0].Text} takes {count} value(s), not {arguments.Count}",
                    arguments.Count > count ? "a decimal comma splits a number in two" : null
                );
    }

    private static bool IsZero(Token[] tokens, int open) =>
        tokens.At(open).Kind == Kind.Open && tokens.At(open + 1).Is("0") && tokens.At(open + 2).Kind == Kind.Close;

    private static bool Uses(IReadOnlySet<string> used, string letter) =>
        used.Any(word =>
            word.Contains(Spelling.Greek(letter), StringComparison.Ordinal) || word.StartsWith(letter, StringComparison.Ordinal)
        );

    private string LooseName(string name)
    {
        var loose = Spelling.Loose(name);
        return loose.StartsWith("var", StringComparison.Ordinal) && Array.Exists(oneShaped, letter => loose.AsSpan(3).StartsWith(letter))
            ? loose[3..]
            : loose;
    }

    /// <summary>The differential after a circle, with the circle in its name.</summary>
    private Token Stratonovich(Token circle, Token next) =>
        next.Kind == Kind.Name && IsMotion(next.Text)
            ? next.As(Kind.Differential, "d" + DrivenTerm.Circle + Spelling.Key(next.Text)[1..])
            : throw circle.Error(
                Codes.Differential,
                "∘ must stand just before the dB of a Stratonovich integral",
                "for a product, write *"
            );

    private Token? Resolve(Token token, Token next)
    {
        var key = Spelling.Key(token.Text);
        if (entries.TryGetValue(key, out var entry))
            return entry.Form == Form.Jump
                ? throw token.Error(Codes.Differential, $"{key} is a jump process", $"write d{key}")
                : token.As(Kind.Name, entry.Name);
        return Differential(key) is { } differential ? token.As(Kind.Differential, differential)
            : Grammar.IsFunction(key) || (Grammar.IsSchedule(key) && next.Kind == Kind.Open) ? token.As(Kind.Function, key)
            : token.IsWord("and") ? token.As(Kind.And)
            : token.IsWord("or") ? token.As(Kind.Or)
            : token.IsWord("not") ? token.As(Kind.Not)
            : token.IsWord(BoundModel.Exponent) ? token.As(Kind.Name, BoundModel.Exponent)
            : key is "t" or BoundModel.R0 || Symbols.BuiltIn(key) is not null ? token.As(Kind.Name, key)
            : null;
    }

    private string? Differential(string name)
    {
        var key = Spelling.Key(name);
        // Keywords may be in any case, but the virus models have a rate d and target cells T.
        var isProduct = key == "dT" && Exactly("d") is not null && Exactly("T") is not null;
        if (key.Equals("dt", StringComparison.OrdinalIgnoreCase))
            return isProduct ? null : "dt";
        return key is not ['d', _, ..]
            ? null
            : Exactly(key[1..]) switch
            {
                { Form: Form.Equation } => null,
                { Form: Form.Jump } jump => "d" + jump.Name,
                _ => key[1] is 'B' or 'W' or '∘' ? key : null,
            };
    }

    private Diagnostic Unknown(Token token, Token next)
    {
        var name = token.Text;
        var suggestion =
            token.IsWord(IndexRanges.Sum) && next.Kind == Kind.Open ? "a sum needs its index: add a line such as index j = 1..4"
            : QueryReader.IsFunction(token) ? $"give it a value; or in a claim, an argument: {name}(...)"
            : name is ['d', _, ..] && Find(name[1..], Form.Equation) is { } state
                ? (
                    state[0] is 'B' or 'W'
                        ? $"{state} is a state, so the noise needs another name, such as d{(state[0] == 'B' ? 'W' : 'B')}1"
                        : "if d is a rate, give it a value; one state's differential cannot stand in another's equation"
                )
            : Vocabulary.IsEnglish(name) ? "leave the words out and give one plain value, or start a comment with #"
            : name[0] == '_' ? "a subscript must follow its name"
            : name is [_, .., 'e'] && next is { Kind: Kind.Minus, Touches: true } ? "if a superscript was lost, write e^(-...)"
            : name is [_, .., '2' or '3'] && IsProduct(token with { Text = name[..^1], Sealed = 0 })
                ? $"give it a value, or if a superscript was lost write {name[..^1]}^{name[^1]}"
            : Exactly(name + "2") is { } square ? $"give it a value, or if {square.Name} is its square write {name}^2 = there"
            : Missing(token) is { } part ? $"if these are names run together, give {part} a value"
            : next.Is("(") && name[0] is 'η' or 'ζ' or 'ε' ? "give it a value, or for white noise write dW/dt"
            : Spelling.Nearest(name, entries.Values.Select(entry => entry.Name)) is { } near ? $"give it a value; or did you mean `{near}`?"
            : $"give it a value, as in {name} = 0.1";
        return new Diagnostic(Codes.UnknownName, $"{name} is not defined", suggestion) { Subject = name }.At(token);
    }

    private bool IsProduct(Token word) =>
        Splits.Of<Entry>(word, (from, to) => Only(word.Text[from..to]) is { } entry ? [entry] : []).Count > 0;

    /// <summary>What is left of a word without the states at its end; null if there are none.</summary>
    private string? Missing(Token word) =>
        Enumerable
            .Range(1, Math.Min(word.Text.Length, Tokens.Reach) - 1)
            .Where(at => char.IsLetter(word.Text[at]) && word.Text[at - 1] != '_')
            .Where(at =>
                word with { Text = word.Text[at..], Sealed = 0 } is var rest
                && Splits.Of<Entry>(rest, (from, to) => Only(rest.Text[from..to]) is { Form: Form.Equation } state ? [state] : []).Count > 0
            )
            .Select(at => word.Text[..at])
            .FirstOrDefault();

    /// <summary>A declared name.</summary>
    internal sealed record Entry(string Name, Form Form)
    {
        /// <summary>Of a definition written f(S, I): the names in its brackets.</summary>
        public string[]? Arguments { get; init; }

        public bool IsPlainNumber { get; init; }

        /// <summary>Whether a (t − τ) after it is a delay, and no factor.</summary>
        public bool HasPast { get; set; }

        /// <summary>Whether it has the time in it.</summary>
        public bool IsTimed { get; set; }

        /// <summary>Whether no statement declares it.</summary>
        public bool IsImplied { get; init; }

        /// <summary>Whether it has a value for each regime.</summary>
        public bool IsList { get; init; }
    }
}
