using Epi.Reports;
using Spectre.Console;

namespace Epi.Cli;

/// <summary>A table of plain text that fits a width without splitting a number. Columns that find no room go into a further table.</summary>
internal sealed class TextTable(params string[] headings)
{
    /// <summary>What the border and the padding add to each column, and once more to the table.</summary>
    private const int Gap = 3,
        Edge = 1;

    /// <summary>A cell up to this long stays on one line.</summary>
    private const int Short = 12;

    private readonly List<string[]> rows = [];

    /// <summary>How many of the first columns name a row.</summary>
    public int Keys { get; init; } = 1;

    public void Add(params IEnumerable<string> cells) => rows.Add([.. cells.Select(Words.Plain)]);

    /// <summary>Each has the columns that name the rows. There is none without rows.</summary>
    public IEnumerable<Table> Within(int width)
    {
        var columns = new List<int>();
        foreach (var column in Enumerable.Range(0, rows.Count == 0 ? 0 : headings.Length))
        {
            if (columns.Count > Keys && columns.Append(column).Sum(each => Narrowest(each) + Gap) + Edge > width)
            {
                yield return Of(columns, width);
                columns = [.. Enumerable.Range(0, Keys)];
            }

            columns.Add(column);
        }

        if (columns.Count > 0)
            yield return Of(columns, width);
    }

    private IEnumerable<string> Cells(int column) => rows.Select(row => row[column]).Prepend(Words.Plain(headings[column]));

    private int Narrowest(int column) =>
        Cells(column).Max(cell => cell.Length <= Short ? Math.Max(1, cell.Length) : Wrapping.Narrowest(cell));

    private Table Of(List<int> columns, int width)
    {
        // The room that is left goes a character at a time to each column that wants more.
        var widths = columns.ConvertAll(Narrowest);
        var wanted = columns.ConvertAll(column => Cells(column).Max(cell => cell.Length));
        var spare = width - Edge - widths.Sum(each => each + Gap);
        for (var round = 0; round < width; round++)
        {
            for (var k = 0; k < widths.Count && spare > 0; k++)
            {
                var more = widths[k] < wanted[k] ? 1 : 0;
                widths[k] += more;
                spare -= more;
            }
        }

        Text Cell(string text, int k) => new(string.Join('\n', Wrapping.Lines(text, widths[k])));
        var table = new Table().Border(TableBorder.Simple);
        table.AddColumns([.. columns.Select((column, k) => new TableColumn(Cell(Cells(column).First(), k)))]);
        rows.ForEach(row => table.AddRow(columns.Select((column, k) => Cell(row[column], k))));
        return table;
    }
}
