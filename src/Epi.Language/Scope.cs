using Epi.Model;

namespace Epi.Language;

/// <summary>The declared names, and by them the meaning of every word in a formula.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Entry> entries = [];
    private readonly Dictionary<string, string> motions = [];

    public static Scope Of(EpidemicModel model)
    {
        var scope = new Scope();
        foreach (
            var (name, form) in model
                .States.Select(state => (state, Form.Equation))
                .Concat(model.Definitions.Select(definition => (definition.Name, Form.Definition)))
        )
            scope.Declare(name, form);
        return scope;
    }

    /// <summary>False if the name is taken. <paramref name="isPlainNumber"/> says that name(t) cannot be a function of time.</summary>
    public bool Declare(string name, Form form, string? arguments = null, bool isPlainNumber = false) =>
        entries.TryAdd(
            Spelling.Key(name),
            new(name.Replace('µ', 'μ').Normalize(), form == Form.RateEquation ? Form.Equation : form, arguments, isPlainNumber)
        );

    /// <summary>The name as it was declared, if it was declared in that form.</summary>
    public string? Find(string name, Form form) =>
        entries.GetValueOrDefault(Spelling.Key(name)) is { } entry && entry.Form == form ? entry.Name : null;

    public string State(Token token) =>
        Find(token.Text(), Form.Equation)
        ?? throw token.Error(
            Codes.UnknownName,
            $"{token.Text()} is not a state: it has no equation and no transition",
            Spelling.Nearest(token.Text(), entries.Values.Where(entry => entry.Form == Form.Equation).Select(entry => entry.Name))
                is { } near
                ? $"did you mean {near}?"
                : null
        );

    /// <summary>Whether a name in a parsed formula is dt, or the differential of a Brownian motion or a jump process.</summary>
    public bool IsDifferential(string name) => !entries.ContainsKey(Spelling.Key(name)) && Differential(name) is not null;

    /// <summary>Parses a formula in these names.</summary>
    /// <exception cref="EpiException">It has faults: every unknown name, or else the first of another kind.</exception>
    public Expr Formula(Token[] tokens, Token before, bool allowDifferentials = false)
    {
        var (resolved, unknown) = (new List<Token>(), new List<Diagnostic>());
        for (var at = 0; at < tokens.Length && unknown.Count < 20; at++)
        {
            var token = tokens[at];
            if (token.Kind != Kind.Name)
                resolved.Add(token);
            else if (Resolve(tokens, at) is { } word)
                resolved.Add(WithArguments(word, tokens, ref at));
            else if (QueryReader.Resolve(tokens, at) is var (query, last))
            {
                resolved.Add(query);
                at = last;
            }
            else if (!unknown.Exists(other => other.Subject == token.Text()))
                unknown.Add(Unknown(token));
        }

        if (unknown.Count > 0)
            throw new EpiException(unknown);
        foreach (var stray in resolved.Where(token => token.Kind == Kind.Differential && !allowDifferentials))
            throw stray.Error(
                Codes.Differential,
                $"{stray.Text()} can stand only in an equation",
                "an equation starts with d and its state, as in dS = ..."
            );
        return Grammar.Read([.. resolved], before);
    }

    private Token? Resolve(Token[] tokens, int at)
    {
        var (token, key) = (tokens[at], Spelling.Key(tokens[at].Text()));
        if (entries.TryGetValue(key, out var entry))
            return entry.Form == Form.Jump
                ? throw token.Error(Codes.Differential, $"{key} is a jump process", $"write d{key}")
                : token.As(Kind.Name, entry.Name);
        if (Differential(token.Text()) is { } differential)
            return token.As(Kind.Differential, differential);
        if (Grammar.IsFunction(key))
        {
            return tokens.ElementAtOrDefault(at + 1).Kind == Kind.Open
                ? token.As(Kind.Function, key)
                : throw token.Error(
                    Codes.Ambiguous,
                    $"it is not clear where the argument of {key} ends",
                    $"put it in brackets: {key}(...)"
                );
        }

        return token.IsWord("and") ? token.As(Kind.And)
            : token.IsWord("or") ? token.As(Kind.Or)
            : token.IsWord("not") ? token.As(Kind.Not)
            : token.IsWord(BoundModel.Exponent) ? token.As(Kind.Name, BoundModel.Exponent)
            : key is "t" or BoundModel.R0 || Symbols.BuiltIn(key) is not null ? token.As(Kind.Name, key)
            : null;
    }

    private string? Differential(string name)
    {
        var key = Spelling.Key(name);
        if (key.Equals("dt", StringComparison.OrdinalIgnoreCase))
            return "dt";
        if (key is not ['d', _, ..] || Find(key[1..], Form.Equation) is not null)
            return null;
        if (Find(key[1..], Form.Jump) is { } jump)
            return "d" + jump;
        return key[1] is 'B' or 'W' ? motions.GetValueOrDefault(key) ?? (motions[key] = key) : null;
    }

    /// <summary>Drops the (t) of S(t) and the like, and refuses brackets that only look like a product.</summary>
    private Token WithArguments(Token word, Token[] tokens, ref int at)
    {
        if (
            word.Kind is not (Kind.Name or Kind.Differential)
            || tokens.ElementAtOrDefault(at + 1).Kind != Kind.Open
            || tokens.Closing(at + 1) is var close && close - at > 40
            || close == tokens.Length
        )
            return word;
        var (name, inside) = (word.Text(), tokens[(at + 2)..close]);
        var (text, entry) = (Spelling.Key(inside.Joined()), entries.GetValueOrDefault(Spelling.Key(name)));
        var isState = entry?.Form == Form.Equation;
        var ofTime =
            text is "t" or "t-"
            || (
                inside is [{ Kind: Kind.Name } chain, _, _, _]
                && text.EndsWith("(t)", StringComparison.Ordinal)
                && !entries.ContainsKey(Spelling.Key(chain.Text()))
                && !Grammar.IsFunction(chain.Text())
            );
        if (
            (isState && text == "0")
            || (ofTime && (word.Kind == Kind.Differential || entry is { IsPlainNumber: false } || (entry is not null && text != "t")))
            || text.Replace("(t)", "", StringComparison.Ordinal) == entry?.Arguments
        )
        {
            at = close;
            return text == "0" ? word.As(Kind.Name, Equation.StartName(name)) : word;
        }

        var touches = tokens[at].Touches(tokens[at + 1]);
        return
            (
                (isState && inside is [var time, { Kind: Kind.Minus }, ..] && time.Is("t"))
                    ? (Codes.Unsupported, $"{name}({text}) looks like a delay, and Epi has none", $"for a product, write {name}*({text})")
                : touches && entry?.Arguments is { } arguments
                    ? (
                        Codes.Ambiguous,
                        $"{name} is defined as {name}({arguments}) and takes no other arguments",
                        $"for a product, write {name}*({text})"
                    )
                : (touches && inside is [{ Kind: Kind.Number or Kind.Name }]) || text == "t"
                    ? (
                        Codes.Ambiguous,
                        $"{tokens[at..(close + 1)].Joined()} could be a product, a function or one regime's value",
                        $"write {name}*{text} for the product, or just {name}"
                    )
                : default
            )
                is ({ } code, var message, var suggestion)
            ? throw word.Error(code, message, suggestion)
            : word;
    }

    private Diagnostic Unknown(Token token)
    {
        var name = token.Text();
        bool IsKnown(string part) => entries.ContainsKey(Spelling.Key(part)) || part is "dt" or "dB" or "dW";
        var suggestion =
            QueryReader.IsFunction(token) ? $"give it a value; or in a claim, an argument: {name}(...)"
            : name is ['d', _, ..] && Find(name[1..], Form.Equation) is { } state
                ? (
                    state[0] is 'B' or 'W'
                        ? $"{state} is a state, so the noise needs another name, such as d{(state[0] == 'B' ? 'W' : 'B')}1"
                        : $"for a product write `d*{state}`; one state's differential cannot stand in another's equation"
                )
            : Spelling.Parts(name, IsKnown) is { } parts
                ? $"did you mean `{string.Join('*', parts).Replace("*d", " d", StringComparison.Ordinal)}`?"
            : Spelling.Nearest(name, entries.Values.Select(entry => entry.Name)) is { } near ? $"did you mean `{near}`?"
            : name is ['d', _, ..] && char.IsUpper(name[1])
                ? $"a Brownian motion is dB or dW with any suffix; a jump needs a line such as {name[1..]} = poisson(0.5)"
            : $"give it a value, as in {name} = 0.1";
        return new Diagnostic(Codes.UnknownName, $"{name} is not defined", suggestion) { Subject = name }.At(token);
    }

    private sealed record Entry(string Name, Form Form, string? Arguments, bool IsPlainNumber);
}
