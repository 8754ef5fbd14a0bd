using System.Buffers.Binary;
using System.IO.Compression;

namespace BilateralModels.Data;

/// <summary>Loads a file's bytes, and unpacks gzip and zip, all under one limit on size.</summary>
internal static class Containers
{
    private const string Zip = "Excel workbook or zip archive";
    private const int MostBytes = 1_000_000_000, LeastBuffer = 1 << 16;

    // Deflate cannot pack tighter than this, so a larger size in a header is damage.
    private const int BestCompression = 1032;

    private static readonly string[] TableEndings = [".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".gz"];

    private static readonly uint[] CrcTable = Arrays.Make(
        256, value => Enumerable.Range(0, 8).Aggregate((uint)value, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)));

    public static MemoryStream Open(ArraySegment<byte> content) => new(content.Array!, content.Offset, content.Count, writable: false);

    public static void RequireWithinLimit(long bytes)
    {
        if (bytes > MostBytes)
        {
            throw new BilateralDataException(
                "The file is over the limit of 1 GB, which applies after unpacking. "
                + "Export only the rows and columns that you need, or pass them to Table.With or Table.From.");
        }
    }

    /// <summary>The rest of a stream.</summary>
    /// <param name="stream">The stream.</param>
    /// <param name="expected">Its likely length, so that one array of that size is usually enough.</param>
    /// <param name="limited">False for text that has met the limit in another encoding.</param>
    public static ArraySegment<byte> Load(Stream stream, long expected, bool limited = true)
    {
        byte[] buffer = [];
        int length = 0;
        while (length == buffer.Length)
        {
            buffer = Enlarged(buffer, expected, limited);
            length += stream.ReadAtLeast(buffer.AsSpan(length), buffer.Length - length, throwOnEndOfStream: false);
        }

        return new(buffer, 0, length);
    }

    /// <summary>As <see cref="Load"/>, for a stream that forbids synchronous reads.</summary>
    public static async Task<ArraySegment<byte>> LoadAsync(Stream stream, long expected, CancellationToken cancellationToken)
    {
        byte[] buffer = [];
        int length = 0;
        while (length == buffer.Length)
        {
            buffer = Enlarged(buffer, expected, limited: true);
            Memory<byte> free = buffer.AsMemory(length);
            length += await stream.ReadAtLeastAsync(free, free.Length, throwOnEndOfStream: false, cancellationToken).ConfigureAwait(false);
        }

        return new(buffer, 0, length);
    }

    public static ArraySegment<byte> Gunzip(ArraySegment<byte> packed) => Unpacking("gzip file", () =>
    {
        // GZipStream ends quietly where a download was cut short, so the trailer is checked here. It describes the last member only.
        ulong trailer = packed.Count > sizeof(ulong) ? BinaryPrimitives.ReadUInt64LittleEndian(packed.AsSpan()[^8..]) : ulong.MaxValue;
        uint size = (uint)(trailer >> 32);
        uint crc = (uint)trailer;
        using var stream = new GZipStream(Open(packed), CompressionMode.Decompress);
        bool credible = size <= Math.Min(MostBytes, (long)BestCompression * packed.Count) && MemoryLimit.Allows(size);
        ArraySegment<byte> content = Load(stream, credible ? size : 0);
        return size == content.Count || (size < content.Count && Crc(content[^(int)size..]) == crc)
            ? content
            : throw new InvalidDataException("It ends too soon.");
    });

    public static ZipArchive OpenZip(ArraySegment<byte> content) => Unpacking(Zip, () =>
    {
        // The list of entries is read on first use, which is where most damage shows.
        var zip = new ZipArchive(Open(content));
        _ = zip.Entries;
        return zip;
    });

    /// <summary>The content of a zip's one table. Folders, hidden files and a read-me beside it do not count.</summary>
    public static ArraySegment<byte> OnlyTable(ZipArchive zip, ReadNotes notes)
    {
        static bool IsShown(ZipArchiveEntry entry) =>
            entry.Name is [not '.', ..] && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);
        ZipArchiveEntry[] files = [.. zip.Entries.Where(IsShown)];
        ZipArchiveEntry[] tables = files.Length == 1 ? files : Array.FindAll(files, entry =>
            CellText.IsAnyOf(Path.GetExtension(entry.Name), TableEndings)
            && !entry.Name.StartsWith("readme", StringComparison.OrdinalIgnoreCase));
        if (tables is not [var table])
        {
            throw new BilateralDataException(
                $"A zip archive must hold one table, but this one holds {Messages.List(files.Select(entry => entry.FullName))}. "
                + "Unpack it, and read the file that you want.");
        }

        if (table.IsEncrypted)
        {
            throw new BilateralDataException("The zip archive has a password. Unpack it, and read the table itself.");
        }

        if (files.Length > 1)
        {
            notes.Add($"Read {Messages.Quote(table.FullName)}, the only table in the zip archive.");
        }

        return Unpacking(Zip, () =>
        {
            using Stream stream = table.Open();
            ArraySegment<byte> content = Load(stream, Math.Max(0, table.Length));
            return Crc(content) == table.Crc32 ? content : throw new InvalidDataException("Its checksum is wrong.");
        });
    }

    // One spare byte shows that the stream has ended.
    private static byte[] Enlarged(byte[] full, long expected, bool limited)
    {
        RequireWithinLimit(limited ? Math.Max(expected, full.Length) : 0);
        long most = limited ? MostBytes + 1 : long.MaxValue;
        long size = full.Length == 0 ? expected + 1 : Math.Min(Math.Max(LeastBuffer, 2L * full.Length), most);
        MemoryLimit.Require(size, FileSource.Task, FileSource.Remedy);
        byte[] larger = GC.AllocateUninitializedArray<byte>((int)Math.Min(size, int.MaxValue));
        full.CopyTo(larger, 0);
        return larger;
    }

    private static T Unpacking<T>(string format, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new BilateralDataException(
                $"The file is not a readable {format} ({error.Message}). "
                + "Copy or download it again, or unpack it with another program.",
                error);
        }
    }

    private static uint Crc(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (byte value in bytes)
        {
            crc = CrcTable[(byte)(crc ^ value)] ^ (crc >> 8);
        }

        return ~crc;
    }
}
