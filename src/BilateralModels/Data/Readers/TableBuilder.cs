using BilateralModels.Reporting;

namespace BilateralModels.Data;

/// <summary>Collects a file's cells, then decides which columns are numbers and under which decimal mark.</summary>
internal sealed class TableBuilder(string[] header, ReadOptions options, string lineWord, List<string> notes)
{
    private readonly RawColumn[] columns = Arrays.Make(header.Length, _ => new RawColumn());
    private readonly string[] missing = [.. options.MissingValues];
    private readonly double[] missingNumbers = [.. options.MissingValues.Select(NumberText.Parse).Where(double.IsFinite)];
    private readonly List<int> lines = [];

    public int Width => header.Length;

    /// <summary>The width without the unnamed columns that trailing delimiters make.</summary>
    public int NamedWidth { get; } = new SourceRow(0, header).Extent;

    public static string NameOf(string header, int index) =>
        CellText.SingleSpaced(CellText.Trim(header).ToString()) is { Length: > 0 } name ? name : Invariant($"column{index + 1}");

    /// <summary>Reads a query's text column as a file's would be read.</summary>
    public static Column Parse(string name, Column text, List<string> notes)
    {
        var builder = new TableBuilder([name], new(), "", notes);
        for (int row = 0; row < text.Count; row++)
        {
            builder.Add(0, text.Text(row).AsSpan());
        }

        Column column = builder.Build(delimiter: null).Find(name);
        if (column.Numbers is not null)
        {
            notes.Add($"The text in column '{name}' was read as numbers. Write factor({name}) if they are categories.");
        }

        return column;
    }

    public void StartRow(int line) => lines.Add(line);

    public void Add(int column, ReadOnlySpan<char> cell)
    {
        cell = CellText.Value(cell);
        bool marked = missing.Length > 0 && (CellText.IsAnyOf(cell, missing) || IsMissingNumber(cell));
        columns[column].Add(marked ? default : cell);
    }

    /// <summary>Adds a workbook's cell. A true number leaves no doubt about its decimal mark.</summary>
    public void Add(int column, object? value)
    {
        string text = ObjectSource.TextOf(value) ?? "";
        if (value is double number && !double.IsInteger(number))
        {
            text = text.Replace('.', options.DecimalMark ?? '.');
            columns[column].Marks |= options.DecimalMark is ',' ? Marks.Comma : Marks.Point;
        }

        Add(column, text.AsSpan());
    }

    public Table Build(char? delimiter)
    {
        Marks file = Marks.None;
        foreach (RawColumn column in columns)
        {
            file |= column.Marks.HasFlag(Marks.Text) ? Marks.None : column.Marks & (Marks.Point | Marks.Comma);
        }

        List<string> names = [], commas = [], grouped = [];
        List<Column> built = [];
        for (int j = 0; j < Width; j++)
        {
            RawColumn raw = columns[j];
            if (raw.IsEmpty && CellText.Trim(header[j]).IsEmpty)
            {
                continue;
            }

            char? mark = options.DecimalMark ?? MarkOf(raw.Marks, file, delimiter);
            Column? numbers = mark is null ? null : raw.Numbers(mark.Value);
            names.Add(NameOf(header[j], j));
            built.Add(numbers ?? new Column(raw.Text()) { Undecided = mark is not '.' });
            if (numbers is not null && options.DecimalMark is null)
            {
                AddIf(commas, mark == ',' && (raw.Marks & (Marks.Comma | Marks.PossibleComma)) != 0);
                AddIf(grouped, raw.Marks.HasFlag(mark == ',' ? Marks.PossiblePoint : Marks.PossibleComma));
            }
        }

        Note(commas, "A comma was read as the decimal mark");
        Note(grouped, "A mark before three digits was read as grouping thousands");
        return new([.. names], [.. built], [.. notes], new(null, [.. lines], lineWord));

        void AddIf(List<string> list, bool applies) => list.AddRange(applies ? [names[^1]] : []);
    }

    // A column's own cells decide first, then the other columns, then the delimiter. Null means that nothing does.
    private static char? MarkOf(Marks column, Marks file, char? delimiter) => (column & (Marks.Point | Marks.Comma)) switch
    {
        Marks.Point when column.HasFlag(Marks.PossibleComma) && delimiter == ';' => null,
        Marks.Point => '.',
        Marks.Comma when column.HasFlag(Marks.PossiblePoint) && (delimiter != ';' || file != Marks.Comma) => null,
        Marks.Comma => ',',
        Marks.None => (column & (Marks.PossiblePoint | Marks.PossibleComma), file, delimiter) switch
        {
            (Marks.None, _, _) => '.',
            (Marks.PossiblePoint, _, ',' or null) or (Marks.PossiblePoint, Marks.None, not ';') => '.',
            (Marks.PossiblePoint or Marks.PossibleComma, Marks.Point, _) => '.',
            (Marks.PossibleComma, Marks.Comma, _) or (Marks.PossiblePoint, Marks.Comma, ';') => ',',
            _ => null,
        },
        _ => null,
    };

    // -999 also marks -999.0 and -999,00.
    private bool IsMissingNumber(ReadOnlySpan<char> cell) => missingNumbers.Length > 0
        && (missingNumbers.Contains(NumberText.Parse(cell, options.DecimalMark ?? '.'))
            || (double.IsNaN(NumberText.Parse(cell, '.')) && missingNumbers.Contains(NumberText.Parse(cell, ','))));

    private void Note(List<string> names, string reading)
    {
        if (names.Count > 0)
        {
            notes.Add($"{reading} in {Spelling.List(names)}. ReadOptions.DecimalMark overrides this.");
        }
    }
}
