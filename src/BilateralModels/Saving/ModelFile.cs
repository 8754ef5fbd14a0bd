using System.Text.Encodings.Web;

namespace BilateralModels.HypothesisTests;

/// <summary>What surrounds a saved model: its format and version, a checksum, a limit on its size, and a safe way to write it.</summary>
internal static class ModelFile
{
    /// <summary>Room for about 1,500 coefficients.</summary>
    public const int MostBytes = 100_000_000;

    // Raise it when a field changes its meaning, or a reader could not do without a new one. Every older version must still be read.
    private const int Version = 2;
    private const string Name = "BilateralModels model";

    /// <summary>A file of the lowest version that has all of its fields, which is the one that most releases can read.</summary>
    public static byte[] Compose(int version, Action<Utf8JsonWriter> fields)
    {
        string blank = new('0', Checksum.Digits);
        var buffer = new ArrayBufferWriter<byte>();

        // The usual encoder would spell the + of a formula as an escape, which only a page of HTML needs.
        using (var json = new Utf8JsonWriter(
            buffer, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteString("format", Name);
            json.WriteNumber("version", version);
            json.WriteString(Checksum.Field, blank);
            fields(json);
            json.WriteEndObject();
        }

        if (buffer.WrittenCount >= MostBytes)
        {
            throw new ModelException(
                Invariant($"The model needs {buffer.WrittenCount / 1e6:0} MB, and a saved one may have {MostBytes / 1e6:0}. ")
                + "Use fewer levels or terms.");
        }

        byte[] content = [.. buffer.WrittenSpan, (byte)'\n'];
        using var document = JsonDocument.Parse(content);
        Encoding.ASCII.GetBytes(
            Checksum.Of(document.RootElement), content.AsSpan(content.AsSpan().IndexOf(Encoding.ASCII.GetBytes(blank))));
        return content;
    }

    public static void Write(Stream stream, byte[] content)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(content);
        stream.Flush();
    }

    /// <summary>Writes beside the file and then renames, so that a failure or a reader never meets half of it.</summary>
    public static void Write(string path, byte[] content)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var file = new FileInfo(path);
        string target = (file.LinkTarget is null ? file : file.ResolveLinkTarget(returnFinalTarget: true)!).FullName;
        string folder = Path.GetDirectoryName(target) ?? target;
        string draft = Path.Combine(folder, $".{Path.GetRandomFileName()}");
        if (!Directory.Exists(folder) || Directory.Exists(target))
        {
            throw Directory.Exists(target) ? IsFolder(path)
                : new DirectoryNotFoundException($"The model cannot be saved, because there is no folder '{folder}'. Create it first.");
        }

        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                stream.Write(content);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>Opens a file for reading, so that a save may replace it meanwhile.</summary>
    public static FileStream Open(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return Directory.Exists(path) ? throw IsFolder(path)
            : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
    }

    /// <exception cref="BilateralDataException">The content is not a whole saved model that this release can read.</exception>
    public static T Read<T>(Stream stream, Func<JsonField, T> read) => MemoryLimit.Guard(
        () =>
        {
            using JsonDocument document = Parse(Content(stream));
            try
            {
                return read(Checked(new(document.RootElement)));
            }
            catch (Exception error) when (error is FormatException or FormulaException or InvalidOperationException)
            {
                throw new BilateralDataException(
                    $"The saved model is damaged: {error.Message.TrimEnd('.')}. Restore the file, or save the fit again.", error);
            }
        },
        "Loading the model",
        "Check that this is the right file");

    private static ReadOnlyMemory<byte> Content(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        var content = new ArrayBufferWriter<byte>();
        bool oversized = stream.CanSeek && stream.Length - stream.Position > MostBytes;
        for (int read; !oversized && (read = stream.Read(content.GetSpan(1 << 14))) > 0; oversized = content.WrittenCount > MostBytes)
        {
            content.Advance(read);
        }

        return oversized ? throw new BilateralDataException(
                Invariant($"The file is too large for a saved model, which has at most {MostBytes / 1e6:0} MB. Check its path."))
            : content.WrittenSpan.IsEmpty ? throw new BilateralDataException(
                "The saved model is empty. Save the fit again or, if this is the stream that it was saved to, set its Position to 0.")
            : content.WrittenSpan switch
            {
                [0xEF, 0xBB, 0xBF, ..] => content.WrittenMemory[3..],
                [0xFF, 0xFE, .. var rest] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(rest)),
                [0xFE, 0xFF, .. var rest] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(rest)),
                _ => content.WrittenMemory,
            };
    }

    private static JsonDocument Parse(ReadOnlyMemory<byte> content)
    {
        try
        {
            return JsonDocument.Parse(content, new() { AllowDuplicateProperties = false });
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BilateralDataException(
                content.Span.TrimStart(" \t\r\n"u8) is not [(byte)'{', ..] ? NotOurs("it is not a JSON object")
                : EndsEarly(content.Span) ? "The saved model is truncated: it ends before its JSON does. Copy the whole file again."
                : "The saved model is damaged: it is not valid JSON"
                    + ((error as JsonException)?.LineNumber is { } line ? Invariant($" at line {line + 1}") : "")
                    + ". Restore the file, or save the fit again.",
                error);
        }
    }

    private static bool EndsEarly(ReadOnlySpan<byte> content)
    {
        try
        {
            var reader = new Utf8JsonReader(content, isFinalBlock: false, default);
            return reader.Read() && !reader.TrySkip();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static JsonField Checked(JsonField root)
    {
        JsonField? format = root.Element.ValueKind == JsonValueKind.Object ? root.Optional("format") : null;
        if (format is not { Element.ValueKind: JsonValueKind.String, Text: Name })
        {
            throw new BilateralDataException(NotOurs($"its 'format' is not '{Name}'"));
        }

        if (root["version"].Count is > Version and var version)
        {
            throw new BilateralDataException(
                Invariant($"The saved model has version {version} of the format, which is newer than this release's {Version}. ")
                + "Update BilateralModels.");
        }

        root.Require(root["version"].Count > 0, "has version 0, which no release wrote");
        root.Require(
            root[Checksum.Field].Text == Checksum.Of(root.Element), "does not match its checksum, so it was changed after it was saved");
        return root;
    }

    private static IOException IsFolder(string path) => new($"'{path}' is a folder. Add the name of a file, such as model.json.");

    private static string NotOurs(string why) => $"The file is not a saved model: {why}. Pass a file that a fit's Save wrote.";
}
