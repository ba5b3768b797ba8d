using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using CsvHelper;
using CsvHelper.Configuration;
using Epi.Language;
using Epi.Model;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Epi;

/// <summary>A row of a table that is not empty.</summary>
/// <param name="Number">Its number in the file, from 1.</param>
/// <param name="Cells">Each is trimmed text, a double or a date.</param>
internal sealed record Row(int Number, object[] Cells)
{
    public object this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>The sheets of a spreadsheet, or the one of a text with separators. The contents decide which it is, not the name.</summary>
internal sealed class Workbook(string file, List<Sheet> sheets)
{
    private static readonly string[] CellErrors = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

    private const int MostCells = 2_000_000;

    /// <summary>What a spreadsheet may unpack to, as a multiple of the limit on a file.</summary>
    private const int Inflation = 16;

    /// <exception cref="EpiException">The bytes are no table, or too large a one.</exception>
    public static Workbook Read(Stream stream, string file)
    {
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        var bytes = copy.ToArray();
        try
        {
            var sheets = bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..]
                ? OfSpreadsheet(bytes, file)
                : [OfText(bytes, file)];
            return new(file, sheets.FindAll(sheet => !sheet.IsEmpty));
        }
        catch (Exception fault)
            when (fault
                    is ExcelReaderException
                        or CsvHelperException
                        or InvalidDataException
                        or XmlException
                        or FormatException
                        or ArgumentException
                        or InvalidOperationException
                        or NotSupportedException
            )
        {
            throw new EpiException(Codes.Table, $"{file} is damaged, or is neither a CSV file nor an xlsx workbook");
        }
    }

    /// <summary>The only sheet, or the only one that has the column.</summary>
    public Sheet With(string? column) =>
        (sheets.Count > 1 && column is not null ? sheets.FindAll(sheet => sheet.Has(column)) : sheets) switch
        {
            [var only] => only,
            [] => throw new EpiException(Codes.Table, sheets.Count == 0 ? $"{file} is empty" : $"no sheet of {file} has a column {column}"),
            var several => throw new EpiException(
                Codes.Table,
                $"more than one sheet could be meant: {string.Join("; ", several.Select(sheet => sheet.Name))}",
                "save the one that is meant as a file of its own"
            ),
        };

    private static List<Sheet> OfSpreadsheet(byte[] bytes, string file)
    {
        if (bytes[0] == 'P')
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            Limits.Require(
                archive.Entries.Sum(entry => (double)entry.Length),
                (double)Inflation * Limits.TableBytes,
                $"bytes in {file} once unpacked"
            );
        }

        // The library asks for Windows-1252 whatever the file is.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes));
        IEnumerable<object?[]> Lines()
        {
            while (reader.Read())
                yield return [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)];
        }

        var sheets = new List<Sheet>();
        do
        {
            if (reader.VisibleState == "visible")
                sheets.Add(new(reader.ResultsCount > 1 ? $"{file}, sheet {reader.Name}" : file, Rows(Lines(), file)));
        } while (reader.NextResult());
        return sheets;
    }

    private static Sheet OfText(byte[] bytes, string file)
    {
        string text;
        try
        {
            text = TextDecoding.Decode(bytes, Limits.TableBytes).Text.TrimStart('\uFEFF').TrimEnd('\x1A').ReplaceLineEndings("\n");
        }
        catch (EpiException)
        {
            throw new EpiException(Codes.Table, $"{file} is neither text in one encoding nor an xlsx workbook", "save it as CSV in UTF-8");
        }

        var separator = Separator(text);
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
            TrimOptions = separator is ' ' or '\t' ? TrimOptions.None : TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), settings);
        IEnumerable<object?[]> Lines()
        {
            while (parser.Read())
                yield return IsComment(parser.RawRecord) ? [] : [.. parser.Record!.Where(cell => separator != ' ' || cell != "")];
        }

        return new(file, Rows(Lines(), file), mayHaveDecimalCommas: separator == ';');
    }

    /// <summary>The first of these that most rows of numbers have. A comma comes late, since beside any other it is a decimal one.</summary>
    private static char Separator(string text)
    {
        const int Looks = 200;
        var rows = text.Split('\n')
            .Where(line => line.Any(char.IsAsciiDigit) && !IsComment(line))
            .TakeLast(Looks)
            .Select(line => line.Trim())
            .ToList();
        bool IsUsual(char separator) =>
            2
                * rows.Count(row =>
                    row.Split('"').Where((_, k) => k % 2 == 0).Any(bare => bare.Contains(separator, StringComparison.Ordinal))
                )
            > rows.Count;
        var isPadded = rows.TrueForAll(row =>
            !row.Contains('\t', StringComparison.Ordinal)
            || row.Contains(",\t", StringComparison.Ordinal)
            || row.Contains(";\t", StringComparison.Ordinal)
        );
        return (isPadded ? ";|, " : "\t;|, ").FirstOrDefault(IsUsual, ',');
    }

    private static List<Row> Rows(IEnumerable<object?[]> lines, string file)
    {
        const int Margin = 100;
        var rows = new List<Row>();
        var cells = 0L;
        foreach (var (index, line) in lines.Index())
        {
            Limits.Require(cells += line.Length, MostCells * (long)Inflation, $"cells in {file}");
            var cleaned = Array.ConvertAll(line, Cleaned);
            var width = Array.FindLastIndex(cleaned, cell => cell is not "") + 1;
            if (width > 0)
                rows.Add(new(index + 1, cleaned[..width]));
            if (rows.Count > Limits.TableRows + Margin)
                throw new EpiException(Codes.Limit, $"{file} has more rows than the limit of {Limits.TableRows}");
        }

        return rows;
    }

    private static object Cleaned(object? cell) =>
        cell switch
        {
            double or DateTime => cell,
            int whole => (double)whole,
            _ => string.Concat(Convert.ToString(cell, CultureInfo.InvariantCulture)!.Where(letter => !Glyphs.IsInvisible(letter))).Trim(),
        };

    /// <summary>A spreadsheet's errors start with # too, and their rows must not be lost.</summary>
    private static bool IsComment(string line) =>
        line.StartsWith('#') && !Array.Exists(CellErrors, error => line.StartsWith(error, StringComparison.Ordinal));
}
