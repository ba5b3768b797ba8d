using Epi.Model;

namespace Epi;

/// <summary>Finds the header and the numbers of a table, among titles above it and notes below.</summary>
internal sealed class Sheet
{
    private const int MostShown = 20;

    private static readonly string[] TimeNames = ["t", "time", "day", "days", "week", "weeks", "date"];

    private readonly List<Row> rows;

    /// <summary>The widest row of words that numbers follow; null if the numbers come first.</summary>
    private readonly Row? header;

    /// <summary>The header with any row of units, the lowest first.</summary>
    private readonly List<Row> names;
    private readonly List<Row> data;
    private readonly CellValues values;

    /// <param name="name">What messages call it.</param>
    /// <param name="rows">Its rows.</param>
    /// <param name="mayHaveDecimalCommas">Whether semicolons part its cells, as they do where a point parts the thousands.</param>
    public Sheet(string name, List<Row> rows, bool mayHaveDecimalCommas = false)
    {
        Name = name;
        this.rows = rows;

        // A title may hold a number, as in "Year, 2020". A header comes after it, and has only words.
        var lastData = rows.FindLastIndex(IsData);
        var tops = Enumerable
            .Range(0, Math.Max(0, lastData))
            .Where(k => !IsData(rows[k]) && IsData(rows[k + 1]) && rows.Take(k).Count(IsData) <= MostTitleNumbers(rows[k]));

        // Under the names there may be a row of units.
        List<Row> Heading(int last) =>
            [.. rows.Take(last + 1).Reverse().TakeWhile(row => !IsData(row) && (row == rows[last] || Filled(row) >= Filled(rows[last])))];
        names = tops.Select(Heading).MaxBy(heading => heading.Max(Filled)) ?? [];
        header = names.MaxBy(Filled);
        data = [.. rows.Take(lastData + 1).Where(row => row.Number > (names.FirstOrDefault()?.Number ?? 0))];
        values = new(name, data, mayHaveDecimalCommas);
    }

    public string Name { get; }

    public bool IsEmpty => rows.Count == 0;

    public bool Has(string column) => names.Exists(row => row.Cells.Any(cell => IsNamed(cell, column)));

    /// <summary>The rows that have a value in the column, each with its time. Dates count in days from the origin, or else from the first.</summary>
    public List<(double Time, double Value)> Series(string? column, DateOnly? origin)
    {
        var filled = FilledColumns();
        var time = TimeColumn(filled);
        var wanted = Find(column, [.. filled.Where(each => each != time && (each > time || header?[each] is not ""))]);
        var timed = data.FindAll(row => CellValues.IsValue(row[time]) || !CellValues.IsMissing(row[wanted]));
        RequireDates(timed, time);
        if (timed.Count > 0 && CellValues.IsMissing(timed[0][wanted]))
            throw Error($"row {timed[0].Number}: the first value is missing", "write the 0 or the number that holds from the start");
        var times = values.Times(timed, time, origin);
        foreach (var k in Enumerable.Range(0, timed.Count).Where(k => k > 0 && times[k] <= times[k - 1]))
            throw Error(
                $"row {timed[k].Number}: its time is {(times[k] == times[k - 1] ? "the same as" : "before")} that of row {timed[k - 1].Number}",
                "the times must increase"
            );
        List<(double, double)> series =
        [
            .. timed
                .Zip(times)
                .Where(each => !CellValues.IsMissing(each.First[wanted]))
                .Select(each => (each.Second, values.Number(each.First, wanted))),
        ];
        return series.Count > 0 ? series : throw Error($"the column {column} has no values");
    }

    /// <summary>Every row that has a time, with its value in each of the columns. A missing one is NaN.</summary>
    public Inference.DataRows Observed(IReadOnlyList<string> columns, DateOnly? origin)
    {
        var time = TimeColumn(FilledColumns());
        var wanted = columns.Select(column => Find(column, [])).ToList();
        if (wanted.Contains(time))
            throw Error(
                $"there is no time beside the column {columns[wanted.IndexOf(time)]}",
                "add a column called t, time, day, week or date"
            );
        var timed = data.FindAll(row => CellValues.IsValue(row[time]) || wanted.Exists(column => !CellValues.IsMissing(row[column])));
        if (timed.Find(row => CellValues.IsMissing(row[time])) is { } timeless)
            throw Error($"row {timeless.Number}: its time is missing");
        RequireDates(timed, time);
        var times = values.Times(timed, time, origin);
        if (origin is null && timed.Find(row => CellValues.IsDate(row[time])) is { } dated)
            throw Error(
                $"row {dated.Number}: the time is a date, but the model does not say on which date it starts",
                "add a line such as: run origin = \"2020-03-01\""
            );
        double[] Values(int column) =>
            [.. timed.Select(row => CellValues.IsMissing(row[column]) ? double.NaN : values.Number(row, column))];
        return new(Name, [.. timed.Select(row => row.Number)], [.. times], [.. wanted.Select(Values)]);
    }

    public List<double> Column(string? column)
    {
        var wanted = Find(column, FilledColumns().FindAll(each => data.Exists(row => CellValues.IsValue(row[each]))));
        RequireMembersInOrder(wanted);
        return data.ConvertAll(row => values.Number(row, wanted));
    }

    /// <summary>The numbers. Words on the left are labels. So are numbers above or on the left, where the corner is empty.</summary>
    public List<double[]> Matrix()
    {
        var filled = FilledColumns();
        var numbers = filled
            .SkipWhile(each => data.Exists(row => !CellValues.IsValue(row[each]) && row[each] is not "") && each == filled[0])
            .ToList();
        var body = data.FindAll(row => row != data[0] || !(header is null && IsLabelRow(row, filled)));

        // Labels on the left that are numbers show by making one column more than there are rows.
        if (numbers.Count == body.Count + 1 && (header is null ? body.Count < data.Count : header[numbers[0]] is ""))
            numbers.RemoveAt(0);
        var above = (body.Count < data.Count ? data[0] : header)?.Cells.TakeLast(numbers.Count).ToList() ?? [];
        var beside = body.ConvertAll(row => row[filled[0]]);
        if (numbers.Count < filled.Count && above.ToHashSet().SetEquals(beside) && !above.SequenceEqual(beside))
            throw Error("the rows and the columns have the same labels in different orders", "put them in one order");
        return body.ConvertAll(row => numbers.Select(column => values.Number(row, column)).ToArray());
    }

    private static bool IsData(Row row) => row.Cells.Any(CellValues.IsValue);

    private static int Filled(Row row) => row.Cells.Count(cell => cell is not "");

    /// <summary>A row of one word may be a note among the data, so it heads nothing that has begun.</summary>
    private static int MostTitleNumbers(Row row) => Filled(row) > 1 && !row.Cells.Any(CellValues.IsNotAvailable) ? 3 : 0;

    /// <summary>A unit in brackets after the name does not count.</summary>
    private static bool IsNamed(object cell, string name) =>
        cell is string text
        && new[] { text, text.Split('(', '[')[0].Trim() }.Any(each =>
            string.Equals(Spelling.Loose(each), Spelling.Loose(name.Trim()), StringComparison.OrdinalIgnoreCase)
        );

    private bool IsCalled(int column, params string[] words) => names.Exists(row => words.Any(word => IsNamed(row[column], word)));

    /// <summary>R and pandas number the rows in a first column without a name, which is no time.</summary>
    private int TimeColumn(List<int> filled)
    {
        if (
            filled.Count(each => header is not null && "year month day week".Split(' ').Any(part => IsNamed(header[each], part))) > 1
            && !filled.Exists(each => IsCalled(each, "t", "time", "date"))
        )
            throw Error("the time is spread over several columns", "join them into one, called date or day");
        var first = filled.FirstOrDefault(each => filled.Count <= 2 || header?[each] is not "", filled[0]);
        return filled.FirstOrDefault(each => IsCalled(each, TimeNames), first);
    }

    private void RequireDates(List<Row> timed, int time)
    {
        if (IsCalled(time, "date") && timed.Find(row => !CellValues.IsDate(row[time])) is { } undated)
            throw Error(
                $"row {undated.Number}: {CellValues.Shown(undated[time])} is not a date",
                "write dates as 2020-03-01, or call the column day"
            );
    }

    /// <summary>The rows are taken in their order, so labels must not say otherwise.</summary>
    private void RequireMembersInOrder(int wanted)
    {
        var label = FilledColumns()[0];
        if (data.Find(row => IsNamed(row[label], "total") || IsNamed(row[label], "sum")) is { } total)
            throw Error($"row {total.Number}: a total is no member", "leave it out");
        var labels = data.ConvertAll(row => Invariant($"{row[label]}"));
        var counted = labels.Select((_, k) => Invariant($"{k + 1}")).ToList();
        if (label != wanted && labels.ToHashSet().SetEquals(counted) && !labels.SequenceEqual(counted))
            throw Error("the first column numbers the rows in another order than they have", "sort them");
    }

    /// <summary>Whether the row holds the labels of the columns, some of them numbers.</summary>
    private bool IsLabelRow(Row row, List<int> filled) =>
        row[filled[0]] is ""
        || filled.Skip(1).Any(each => !CellValues.IsValue(row[each]))
        || (!CellValues.IsValue(row[filled[0]]) && data.Count == filled.Count);

    private List<int> FilledColumns()
    {
        if (data.Count == 0)
            throw Error("there are no numbers");
        if (header is not null && data.Find(row => Filled(row) > 1 && row.Cells.Length > header.Cells.Length + 1) is { } wide)
            throw TooWide(wide);
        return [.. Enumerable.Range(0, data.Max(row => row.Cells.Length)).Where(column => data.Exists(row => row[column] is not ""))];
    }

    /// <summary>A header may say % of numbers that are shares already.</summary>
    private int Find(string? column, List<int> candidates)
    {
        var found = Named(column, candidates);
        static bool HasPercent(object cell) => cell is string text && text.Contains('%', StringComparison.Ordinal);
        return names.Exists(row => HasPercent(row[found])) && !data.Exists(row => HasPercent(row[found]))
            ? throw Error(
                "the header says %, so the numbers could be percentages or shares",
                "put % after each number, or take it out of the header"
            )
            : found;
    }

    private int Named(string? column, List<int> candidates)
    {
        if (header is not null && data.Find(row => row.Cells.Length > header.Cells.Length) is { } wide)
            throw TooWide(wide);
        var known = header is null
            ? "it has no header"
            : $"it has {string.Join(", ", header.Cells.Where(cell => cell is not "").Take(MostShown).Select(CellValues.Shown))}";
        if (column is null)
            return candidates is [var only] ? only : throw Error($"{candidates.Count} columns could be meant", $"name one; {known}");
        var found = Enumerable.Range(0, header?.Cells.Length ?? 0).Where(each => IsCalled(each, column)).ToList();
        var exact = found.FindAll(each => header![each].Equals(column));
        return (exact.Count > 0 ? exact : found) switch
        {
            [var only] => only,
            [] => throw Error($"there is no column {column}", known),
            _ => throw Error($"more than one column is called {column}"),
        };
    }

    private EpiException TooWide(Row row) =>
        Error(
            $"row {row.Number}: it has more cells than the header",
            "a decimal comma splits a number in two where commas part the cells too; save the table with semicolons"
        );

    private EpiException Error(string message, string? suggestion = null) =>
        new(Codes.Table, $"{Name}{(message.StartsWith("row ", StringComparison.Ordinal) ? "," : ":")} {message}", suggestion);
}
