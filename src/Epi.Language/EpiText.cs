using Epi.Model;

namespace Epi.Language;

/// <summary>What came of reading a text: a model with its warnings, or no model and the errors.</summary>
internal sealed record Reading(Dynamics? Dynamics, ImmutableArray<Diagnostic> Diagnostics);

/// <summary>The way into the language: whole files, and single settings.</summary>
internal static class EpiText
{
    private const int MostErrors = 25;

    public static Reading Read(string text, string source, ITables? tables = null)
    {
        var found = new List<Diagnostic>();
        var places = new Dictionary<string, Token>();
        Dynamics? dynamics = null;
        try
        {
            Limits.Require(text.Length, Limits.FileBytes, "characters in the file");

            // From here on, the places in messages are those of the plain text, which epi show prints.
            if (SbmlReader.IsXml(text))
                text = SbmlReader.ToText(text);
            var reader = new ModelReader(Page.Read(text, found.Add, tables), found.Add);
            places = reader.Places;
            var model = reader.Read();
            if (!found.Exists(diagnostic => diagnostic.IsError))
            {
                dynamics = Check(model);
                found.AddRange(ModelChecks.Warnings(dynamics));
                found.AddRange(reader.Restated.Select(each => each.Check(dynamics.Model)).OfType<Diagnostic>());
            }
        }
        catch (EpiException fault)
        {
            dynamics = null;
            found.AddRange(fault.Diagnostics);
        }

        var lines = Lexer.Lines(text);
        var shown = found.Where(diagnostic => dynamics is not null || diagnostic.IsError).Select(Placed).Distinct();

        // A name is often unknown only because the line that gives it could not be read.
        bool MayFollow(Diagnostic diagnostic) => diagnostic.Code is Codes.UnknownName or Codes.Missing;
        return new(
            dynamics,
            [
                .. shown
                    .OrderBy(diagnostic => (MayFollow(diagnostic), diagnostic.Line, diagnostic.Column))
                    .Take(MostErrors)
                    .Select(WithExcerpt),
            ]
        );

        Diagnostic Placed(Diagnostic diagnostic) =>
            diagnostic is { Line: 0, Subject: { } subject } && places.TryGetValue(Spelling.Key(subject), out var token)
                ? diagnostic.At(token)
                : diagnostic;

        Diagnostic WithExcerpt(Diagnostic placed) =>
            placed with
            {
                Source = source,
                Excerpt = placed.Line > 0 && placed.Line <= lines.Length ? Printable(lines[placed.Line - 1]) : null,
            };
    }

    /// <summary>Checks a model as a whole, whether it was read, built or changed.</summary>
    /// <exception cref="EpiException">It has errors.</exception>
    public static Dynamics Check(EpidemicModel model)
    {
        if (model.Equations.Count == 0)
            throw new EpiException(
                Codes.Missing,
                "there is no equation",
                "a model needs at least one, such as dI = (beta*I*(1 - I) - gamma*I) dt"
            );
        var symbols = new Symbols(model);
        var errors = ModelChecks
            .Errors(model, symbols)
            .Concat(TimeChecks.Errors(model, symbols))
            .Concat(PathChecks.Errors(model, symbols))
            .ToList();
        if (errors.Count > 0)
            throw new EpiException(errors);
        var bound = new BoundModel(model, symbols);

        // These refuse a law that does not fit its place.
        _ = Prior.Of(bound);
        _ = model.Observations.Select(each => each.Kind).ToList();
        errors.AddRange(StructureChecks.Errors(bound));
        var dynamics = errors.Count == 0 ? Dynamics.Closed(bound) : throw new EpiException(errors);
        errors.AddRange(TimeChecks.Errors(dynamics));
        return errors.Count == 0 ? dynamics : throw new EpiException(errors);
    }

    /// <exception cref="EpiException">A name is no population.</exception>
    private static Seq<string> Infected(EpidemicModel model, Token[] names) =>
        [
            .. names
                .Where(token => token.Kind != Kind.Comma)
                .Select(Scope.Of(model).State)
                .Distinct()
                .Select(state =>
                    model.Equations.Any(equation => equation.State == state && equation.IsEnvironment)
                        ? throw new EpiException(Codes.BadValue, $"{state} cannot be both infected and environment")
                        : state
                ),
        ];

    /// <summary>Applies <c>name=value</c>, where the value is written as in a file.</summary>
    /// <exception cref="EpiException">The name or the value is wrong.</exception>
    public static EpidemicModel Set(EpidemicModel model, string assignment)
    {
        try
        {
            var tokens = Page.Formula(assignment);
            foreach (var fault in tokens.Select(token => token.Fault).OfType<Diagnostic>())
                throw new EpiException([fault]);
            var equals = Array.FindIndex(tokens, token => token.Is("="));
            if (equals < 1)
                throw new EpiException(Codes.Setting, "a setting is written name=value or name=[v1,v2]");
            var (name, body, scope) = (tokens[..equals].Joined(), tokens[(equals + 1)..], Scope.Of(model));
            if (
                body is [.., var last]
                && body.Length <= 2
                && scope.Find(last.Text, Form.Definition) is null
                && (last.IsWord("nan") || last.IsWord("inf") || last.IsWord("infinity"))
            )
                throw body[0].Error(Codes.BadValue, $"{name} = {body.Joined()} is not a finite number");
            if (name == "infected")
                return model with { Infected = Infected(model, body) };
            body = new Notation(scope, new(), regimes: 1, warn: _ => { }).Plain(body, Role.Value, tokens[equals]);
            return name == "generator"
                ? model with
                {
                    Generator = ModelReader.Generator(body, tokens[equals], scope),
                }
                : Setting.Find(model, name).Apply(model, ModelReader.Value(body, tokens[equals], scope));
        }
        catch (EpiException fault)
        {
            throw new EpiException(
                fault.Diagnostics.Select(diagnostic => diagnostic with { Source = "setting " + Printable(assignment), Line = 0 })
            );
        }
    }

    private static string Printable(string line) => string.Create(line.Length, line, static (clean, raw) =>
        {
            for (var i = 0; i < raw.Length; i++)
                clean[i] = char.IsControl(raw[i]) ? ' ' : raw[i];
        });
}
