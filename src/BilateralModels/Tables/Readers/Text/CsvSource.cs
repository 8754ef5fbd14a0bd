namespace BilateralModels.Data;

/// <summary>Reads delimited text: finds the delimiter, the header and the rows.</summary>
internal static class CsvSource
{
    public static Table Read(ArraySegment<byte> utf8, ReadOptions options, ReadNotes notes)
    {
        char? declared = Delimiters.Declared(ref utf8);
        char delimiter = Layouts.ToDelimited(ref utf8, options.HeaderRow ?? 1, options.Delimiter ?? declared, notes);
        BackslashQuotes.Double(utf8, (byte)delimiter, notes);
        var scanner = new RecordScanner(utf8, delimiter);
        Header header = HeaderFinder.Find(scanner.Sample(options.HeaderRow ?? 1), options, notes);
        Records records = scanner.All(header);
        if (scanner.DoubtfulLines is [var first, ..] doubtful)
        {
            notes.Guess(Caution.Of("rows-in-quotes",
                Invariant($"The file has {Messages.Count(doubtful.Count, "quoted cell")} of several lines, the first from line {first}, ")
                + "in which some lines look like rows. Each was read as one cell. If those are rows, remove the stray quotes.",
                ("count", doubtful.Count), ("line", first)));
        }

        if (HasRowNames(header, records.After(header.LastLine)))
        {
            header = new(["", .. header.Names], header.FirstLine, header.LastLine);
            notes.Guess(Caution.Of("row-names", "The header has one name fewer than the rows have cells, so the first cell of each row was "
                + "read as its row name, as R writes them. If another column lacks its name, add that to the header."));
        }

        return new TableBuilder(options, notes, delimiter).Build(header, records);
    }

    // R's write.table gives the column of row names no cell in the header. They are distinct, and either quoted or ascending numbers.
    // Between commas only the quotes count, since a decimal comma also adds a cell to every row.
    private static bool HasRowNames(Header header, Records body)
    {
        SourceRow[] rows = body.Top(HeaderFinder.Sample);
        if (rows.Length == 0 || header.NamedWidth < header.Names.Length
            || !Array.TrueForAll(rows, row => row.Cells.Length == header.Names.Length + 1 && row[0].Length > 0)
            || Array.TrueForAll(rows, row => row.Cells[^1].Length == 0) || rows.DistinctBy(row => row[0]).Count() < rows.Length)
        {
            return false;
        }

        double[] numbers = Array.ConvertAll(rows, row => NumberText.Parse(row[0]));
        return body.Starts.Take(rows.Length).All(start => body.Splitter.Bytes[start] == CellSplitter.Quote)
            || (body.Splitter.Delimiter != ',' && numbers.All(double.IsInteger) && numbers.SequenceEqual(numbers.Order()));
    }
}
