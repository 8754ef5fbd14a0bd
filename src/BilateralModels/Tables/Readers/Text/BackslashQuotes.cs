namespace BilateralModels.Data;

/// <summary>Handles the quotes that R's write.table escapes with a backslash, as in "5\" lesion".</summary>
internal static class BackslashQuotes
{
    private static ReadOnlySpan<byte> Escape => "\\\""u8;

    /// <summary>Turns each into the doubled quote of CSV, in place, if the whole text follows that convention.</summary>
    public static void Double(Span<byte> text, byte delimiter, ReadNotes notes)
    {
        if (text.IndexOf(Escape) < 0 || !AreEscapes(text, delimiter))
        {
            return;
        }

        for (; text.IndexOf(Escape) is >= 0 and var at; text = text[(at + Escape.Length)..])
        {
            text[at] = CellSplitter.Quote;
        }

        notes.Add("Read \\\" inside quoted cells as a quote, as R's write.table writes it.");
    }

    // Every other quote must then open or close a cell, which fails where a cell merely ends in a backslash, as "C:\scans\" does.
    private static bool AreEscapes(ReadOnlySpan<byte> text, byte delimiter)
    {
        bool inside = false;
        for (int at = 0; text[at..].IndexOf(CellSplitter.Quote) is >= 0 and var gap; at++)
        {
            at += gap;
            if (inside && text[at - 1] == '\\')
            {
                continue;
            }

            int outer = inside ? at + 1 : at - 1;
            if (outer >= 0 && outer < text.Length && text[outer] != delimiter
                && text[outer] is not (CellSplitter.NewLine or CellSplitter.Return))
            {
                return false;
            }

            inside = !inside;
        }

        return !inside;
    }
}
