namespace BilateralModels.Data;

/// <summary>Makes a table from the records of a text file or a sheet.</summary>
/// <param name="options">What the caller has settled.</param>
/// <param name="notes">Takes what is skipped or guessed.</param>
/// <param name="delimiter">The file's delimiter, which is evidence of its decimal mark, or null for a sheet.</param>
internal sealed class TableBuilder(ReadOptions options, ReadNotes notes, char? delimiter)
{
    /// <summary>Each column's place in its sheet, where empty columns were left out of the records.</summary>
    public int[]? Places { get; init; }

    /// <summary>For each column of a sheet, the mark with which its true numbers were written into the records.</summary>
    public Marks[]? KnownMarks { get; init; }

    public static string NameOf(string header, int index) =>
        CellText.Name(CellText.Trim(header).ToString()) is { Length: > 0 } name ? name : Invariant($"column{index + 1}");

    public Table Build(Header header, Records records)
    {
        records = Footers.Remove(records.After(header.LastLine), header, notes);
        string[] names = Arrays.Make(header.Names.Length, j => NameOf(header.Names[j], Places?[j] ?? j));
        var reader = new ColumnReader(records, header, MissingCodes.Of(names, options));
        RawColumn[] raw = reader.ReadAll();
        Marks[] marks = Arrays.Make(raw.Length, j => raw[j].Marks | (KnownMarks?[j] ?? Marks.None));
        Marks file = marks.Where(own => !own.HasFlag(Marks.Text)).Aggregate(Marks.None, (all, own) => all | (own & Marks.Certain));
        char?[] decided = Array.ConvertAll(marks, own => options.DecimalMark ?? DecimalMarks.Decide(own, file, delimiter));
        reader.ReadAsText(Arrays.Where(raw.Length, j => raw[j].IsMisreadUnder(decided[j])), raw);

        var columns = new Column?[raw.Length];
        for (int j = 0; j < raw.Length; j++)
        {
            columns[j] = header.Names[j].Length == 0 && raw[j].IsEmpty ? null : raw[j].ToColumn(decided[j]);
            if (columns[j]?.Numbers is not null && options.DecimalMark is null)
            {
                DecimalMarks.Explain(j, marks[j], decided[j]!.Value, file, delimiter, notes);
            }

            if (raw[j].ErasedLowVision is [_, ..] erased)
            {
                notes.Guess(j, Caution.Of("acuity-listed-as-missing", $"ReadOptions made {Messages.List(erased)} missing in"),
                    ". If those are visual acuities, that drops the worst eyes: take them off the list, and use table.WithAcuity.");
            }

            if (notes.EncodingGuess is var (before, after) && !(raw[j].IsAscii && Ascii.IsValid(names[j])))
            {
                notes.Guess(j, before, after);
            }
        }

        return notes.ToTable(names, columns, new(null, records.Lines, records.LineWord));
    }
}
