using Epi.Model;

namespace Epi.Language;

/// <summary>Joins lines into passages: each a statement with its wrapped lines, several that share a line, or a row of a table.</summary>
internal sealed class Lines(Vocabulary words, Remarks remarks, TableRows rows)
{
    private static readonly string[] Keywords = ["claim", "title", "range", "infected", "environment", "counter", "generator", "infection"];

    /// <summary>The words that may stand before <c>name =</c>.</summary>
    private static readonly string[] Leads = ["infection", "history", "run", "output", "outcome"];

    public static bool IsKeyword(Token token) => Array.Exists(Keywords, token.IsWord);

    /// <summary>Whether the passage is a claim, a title, a range, an index, an event or a transition, which take a line to themselves.</summary>
    public static bool IsOwnStatement(Token[] passage) =>
        IsTransition(passage)
        || IsEvent(passage)
        || (passage.At(1).Is("=") ? passage[0].IsWord("title") && passage[^1].Kind == Kind.Text : BeginsWithKeyword(passage));

    /// <summary>In "At baseline: β = 0.3" the first word is English.</summary>
    public static bool IsEvent(Token[] line) =>
        line is [var word, var time, ..]
        && (word.IsWord("at") || word.IsWord("every"))
        && (
            time.Kind == Kind.Name
                ? (char.IsLower(word.Text[0]) || time.Is("t")) && !Vocabulary.IsEnglish(time.Text)
                : time.Kind is Kind.Number or Kind.Minus or Kind.Open
        )
        && line.HasOutermost(token => token.Kind == Kind.Colon);

    public static bool IsTransition(Token[] line) =>
        line.Any(token => token.Kind == Kind.Arrow)
        && (line.Any(token => token.Kind == Kind.Colon) || !line.Any(token => token.Follows(Gap.Cell)));

    public List<Token[]> Passages(List<Token> tokens)
    {
        // A cell's edge at a line's end shows that the row goes on.
        var lines = Stacked(
            tokens.CutBefore(at => tokens[at].StartsLine && (tokens[at].Follows(Gap.Row) || !tokens[at].Follows(Gap.Cell)))
        );
        lines.ForEach(line => Grammar.CheckSize(line, line[0]));
        var passages = new List<Passage>();
        for (var at = 0; at < lines.Count; at++)
        {
            var before = passages.LastOrDefault();
            var line = Furniture.WithoutLead(lines[at], rest => Assignments.Begins(rest) || rows.IsRow(rest, isAfterBullet: true));
            if (before is null || before.Last.IsPunctuation || (line[0].Follows(Gap.Edge) && !before.Last.IsOperator))
                line = before?.Depth > 0 || TableRows.HasCells(line) ? line : Furniture.WithoutItemMark(line, words);
            var following = at + 1 < lines.Count ? lines[at + 1] : [];
            if (IsOrnament(line, following, before))
                continue;
            if (before is null || !Continues(before, line, following))
                passages.Add(new());
            Limits.Require(passages.Count, Limits.Statements * 2, "statements and lines of text");
            passages[^1].Add(line, isFormula: IsOwnStatement(line) || (line.Any(token => token.Is("=")) && !rows.IsRow(line)));
        }

        return passages.ConvertAll(passage => passage.Whole());
    }

    private static bool BeginsWithKeyword(Token[] line) =>
        line[0].IsWord("claim")
        || (line[0].IsWord("title") && line.Length > 1)
        || (line[0].IsWord("range") && line.Any(token => token.Is("=") || token.Kind == Kind.Dots))
        || IndexRanges.IsStatement(line)
        || DataReader.IsStatement(line)
        || (line[0].IsWord("history") && Arguments.TimeEnd(line, 2) is { } end && line.At(end).Is("="))
        || (Array.Exists(Leads, line[0].IsWord) && line.At(1).Kind == Kind.Name && line.At(2).Is("="));

    private static bool IsLogical(Token token) => Scope.IsWordOfClaims(token) && !token.IsWord("not");

    /// <summary>Puts each left side on the line of its equals sign. A PDF stacks dS, dt and = on three.</summary>
    private static List<Token[]> Stacked(List<Token[]> lines)
    {
        var joined = new List<List<Token>>();
        for (var at = 0; at < lines.Count; at++)
        {
            var line = lines[at];
            var above = joined.LastOrDefault() ?? [];
            var afterTime =
                line[0].Is("dt") ? 1
                : line is [{ Text: "d" }, { Text: "t" }, ..] ? 2
                : 0;
            var next =
                afterTime < line.Length ? line[afterTime]
                : at + 1 < lines.Count ? lines[at + 1][0]
                : default;
            var isNumerator =
                above.TakeLast(Tokens.Reach / 4).Any(token => token is { Kind: Kind.Name, Text: ['d', ..] }) && above.Last().EndsOperand;
            var isDenominator = afterTime > 0 && isNumerator && (next.Assigns || above is [{ Text: "d" }]);
            if (above.Count > 0 && (line[0].Assigns || isDenominator || above is [{ Text: "d" }, { Text: "dt" }]))
                above.AddRange(line);
            else
                joined.Add([.. line]);
        }

        return joined.ConvertAll(line => line.ToArray());
    }

    /// <summary>Whether the line has only an equation's number, or the brace of a system.</summary>
    private static bool IsOrnament(Token[] line, Token[] following, Passage? before)
    {
        var rest = line[(EquationNumbers.End(line, 0) ?? 0)..].Where(token => !token.IsPunctuation).ToArray();
        if (rest is [{ Text: "{" }])
            return Assignments.Begins(following);
        var isAwaited =
            before?.Last is { IsOperator: true } or { Kind: Kind.Open } || (before?.Depth > 0 && before.Last.Kind == Kind.Comma);
        return rest is [] && line[0].Kind == Kind.Open && !isAwaited && !Grammar.IsFunction(before?.Last.Text ?? "");
    }

    private bool Continues(Passage before, Token[] line, Token[] following)
    {
        if (IsTransition(line) || IsEvent(line) || (BeginsWithKeyword(line) && line.At(1).Kind is Kind.Name or Kind.Text))
            return false;
        var isOpen = before.Depth > 0 || before.Last.IsOperator || before.Last.Kind is Kind.Colon or Kind.Integral;
        var assigns = line.Any(token => token.Is("="));
        if (before.IsClaim)
        {
            // No product runs on into a line with a left side, so there a bracket was left open.
            isOpen =
                (isOpen && !(before.Last.EndsOperand && Assignments.Begins(line)))
                || IsLogical(before.Last)
                || before.Last.Kind == Kind.Text;
            return isOpen || IsLogical(line[0]) || (!assigns && (before.Last.Kind == Kind.Comma || line[0].IsOperator));
        }

        if (before.Last.Kind is Kind.Comma or Kind.Colon && IsEvent([.. before.Tokens]))
            return true;
        if (!before.HasFormula)
            return before.Depth > 0 ? !Assignments.Begins(line) : !assigns && rows.AwaitsValue(before.Tokens, line);
        if (IndexRun.Begins(line, before.Tokens))
            return true;

        var isSentence =
            words.IsProse(line[0])
            || (line[0].Text is not ['d', ..] && line.TakeWhile(token => !token.IsPunctuation).Count(words.IsProse) > 1);
        var isApart =
            before.Last.Kind == Kind.Stop
            || (line[0].Follows(Gap.Edge) && !line[0].IsOperator)
            || line.At(1).Kind is Kind.Member or Kind.Tilde;
        var mayGoOn = !isSentence && !isApart && !IsKeyword(line[0]) && !IsKeyword(before.Tokens[0]);
        var endsFormula =
            line[0].IsOperator || line.TakeWhile(token => !token.Is("=")).Any(token => token.IsPunctuation || token.IsTypeset);

        // A line with a left side of its own starts afresh, so that one unclosed bracket does not swallow the file.
        if (assigns && (isOpen || !rows.IsRow(line)))
            return !Assignments.Begins(line) && (isOpen || (mayGoOn && endsFormula && !TableRows.HasCells(line)));
        if (isOpen || line[0].IsOperator)
            return true;
        var beginsTable =
            (line[0].Follows(Gap.Row) || following.Any(words.IsProse)) && line.Length == 1 && rows.AwaitsValue(line, following);
        if (beginsTable || rows.IsRow(line) || TableRows.HasCells(line) || Assignments.IsRemark(line, remarks))
            return false;

        // What is left is the rest of a formula, or the denominator of a fraction that has lost its bar.
        return before.Last.Kind == Kind.Comma || mayGoOn;
    }

    private sealed class Passage
    {
        public List<Token> Tokens { get; } = [];

        public int Depth { get; private set; }

        /// <summary>Whether it has an equals sign or is a transition, and so is no row of a table.</summary>
        public bool HasFormula { get; private set; }

        public bool IsClaim => Tokens[0].IsWord("claim") && !Tokens.At(1).Is("=");

        public Token Last => Tokens[^1];

        public void Add(Token[] line, bool isFormula)
        {
            Tokens.AddRange(line);
            Depth += line.Sum(token => token.Nesting);
            HasFormula |= isFormula;
        }

        /// <summary>The tokens, without the brace that closes a system.</summary>
        public Token[] Whole()
        {
            var brace = Depth < 0 ? Tokens.FindLastIndex(token => token.Is("}")) : -1;
            var isLast =
                brace >= 0
                && Tokens[(brace + 1)..].ToArray() is var rest
                && (rest.All(token => token.IsPunctuation) || EquationNumbers.End(rest, 0) is not null);
            return [.. isLast && brace > 0 ? Tokens[..brace] : Tokens];
        }
    }
}
