using System.IO.Compression;

namespace BilateralModels.Data;

/// <summary>Finds a file's format from its bytes, and hands it to the reader for that format.</summary>
internal static class FileSource
{
    public const string Task = "Reading the file", Remedy = "Export only the rows and columns that you need";

    // Enough for a workbook in a zip in a gzip. An archive can be made to hold itself.
    private const int MostLayers = 3;

    public static Table Read(Stream stream, ReadOptions options) =>
        MemoryLimit.Guard(() => Read(Containers.Load(stream, Remaining(stream)), options, new(), 1), Task, Remedy);

    public static async Task<Table> ReadAsync(Stream stream, ReadOptions options, CancellationToken cancellationToken)
    {
        ArraySegment<byte> content = await Containers.LoadAsync(stream, Remaining(stream), cancellationToken).ConfigureAwait(false);
        cancellationToken.ThrowIfCancellationRequested();
        return MemoryLimit.Guard(() => Read(content, options, new(), 1), Task, Remedy);
    }

    private static long Remaining(Stream stream) => stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0;

    private static Table Read(ArraySegment<byte> content, ReadOptions options, ReadNotes notes, int layer)
    {
        if (layer > MostLayers)
        {
            throw new BilateralDataException("The file holds archives within archives. Unpack it, and read the table itself.");
        }

        OtherFormats.Refuse(content);
        switch (content.AsSpan())
        {
            case [0x1F, 0x8B, ..]:
                return Read(Containers.Gunzip(content), options, notes, layer + 1);
            case [0xD0, 0xCF, 0x11, 0xE0, ..]:
                return WorkbookSource.Read(() => BinaryWorkbook.Sheets(content), options, notes);
            case [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..]:
                using (ZipArchive zip = Containers.OpenZip(content))
                {
                    return WorkbookSource.Guard(() => XlsxWorkbook.MainPart(zip)) is { } part
                        ? WorkbookSource.Read(() => new XlsxWorkbook(zip, part).Sheets, options, notes)
                        : Read(Containers.OnlyTable(zip, notes), options, notes, layer + 1);
                }

            default:
                return CsvSource.Read(TextDecoder.ToUtf8(content, options.Encoding, notes), options, notes);
        }
    }
}
