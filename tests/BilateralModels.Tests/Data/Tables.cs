using System.IO.Compression;
using System.Text;
using BilateralModels.Data;

namespace BilateralModels.Tests.Data;

/// <summary>Short ways to write tables and expected errors in tests.</summary>
internal static class Tables
{
    public static Table Csv(string text, ReadOptions? options = null) => Bytes(Encoding.UTF8.GetBytes(text), options);

    public static Table Bytes(byte[] bytes, ReadOptions? options = null) => Table.Read(new MemoryStream(bytes), options);

    public static Table Fixture(string name) => Table.Read(Fixtures.PathOf($"data/{name}"));

    public static Table Export(string name, ReadOptions? options = null) => Table.Read(Fixtures.PathOf($"data/exports/{name}"), options);

    /// <summary>Each column's name and text, for comparing whole tables.</summary>
    public static string[] Content(Table table) => [.. table.ColumnNames.Select(name => $"{name}={string.Join('|', table.Text(name))}")];

    public static byte[] Zip(params (string Name, byte[] Content)[] entries)
    {
        var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in entries)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return packed.ToArray();
    }

    public static void Refuses(Func<object?> action, string pattern) =>
        action.Should().Throw<BilateralDataException>().WithMessage(pattern);
}
