using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class ContainerTests
{
    private static readonly byte[] Eyes = File.ReadAllBytes(Fixtures.PathOf("data/clinic-eyes.csv"));

    public static TheoryData<string> Exports =>
        [.. Directory.GetFiles(Fixtures.PathOf("data/exports")).Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Exports))]
    public void A_packed_file_reads_as_the_file_itself(string name)
    {
        byte[] file = File.ReadAllBytes(Fixtures.PathOf($"data/exports/{name}"));
        byte[] cluttered = Zip(($"__MACOSX/._{name}", [0]), ("README.txt", [65]), (name, file));
        foreach (byte[] packed in new[] { Gzip(file), Zip((name, file)), cluttered })
        {
            Content(Bytes(packed)).Should().Equal(Content(Bytes(file)));
        }
    }

    [Fact]
    public void A_stream_need_not_know_its_length()
    {
        byte[] file = Encoding.UTF8.GetBytes("x\n" + string.Join('\n', Enumerable.Range(0, 50_000)));
        using var stream = new GZipStream(new MemoryStream(Gzip(file)), CompressionMode.Decompress);
        Table.Read(stream).Numbers("x").Sum().Should().Be(49_999 * 25_000);
    }

    [Fact]
    public void Every_member_of_a_gzip_is_read() =>
        Content(Bytes([.. Gzip(Eyes[..999]), .. Gzip(Eyes[999..])])).Should().Equal(Content(Bytes(Eyes)));

    [Fact]
    public void An_archive_that_was_cut_short_or_damaged_is_refused()
    {
        byte[] gzip = Gzip(Eyes);
        byte[] zip = Zip(("eyes.csv", Eyes));
        for (int length = 2; length < gzip.Length; length += 97)
        {
            Refuses(() => Bytes(gzip[..length]), "*not a readable gzip*");
        }

        Refuses(() => Bytes(zip[..^30]), "*not a readable*zip*");
        zip[zip.Length / 2] ^= 1;
        Refuses(() => Bytes(zip), "*not a readable*zip*");
    }

    [Fact]
    public void A_zip_must_hold_one_table()
    {
        Refuses(() => Bytes(Zip(("a.csv", Eyes), ("b.csv", Eyes))), "*one table*'a.csv', 'b.csv'*");
        Refuses(() => Bytes(Zip()), "*one table*none*");
        Refuses(() => Bytes(Gzip(Gzip(Gzip(Eyes)))), "*archives within archives*");
    }

    [Fact]
    public void The_limit_on_size_applies_after_unpacking()
    {
        // The directory at the end of a zip gives each entry's unpacked size.
        byte[] zip = Zip(("eyes.csv", Eyes));
        BinaryPrimitives.WriteInt32LittleEndian(zip.AsSpan(zip.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24), 1_000_000_001);
        Refuses(() => Bytes(zip), "*limit of 1 GB*after unpacking*");
    }

    [Theory]
    [InlineData("$FL2@(#) IBM SPSS STATISTICS", "*SPSS*.sav*Export*")]
    [InlineData("<stata_dta><header><release>118", "*Stata*.dta*export delimited*")]
    [InlineData("r\u0002\u0001\0\u0008\0", "*Stata*")]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060\u00B3\u0014", "*SAS*.sas7bdat*PROC EXPORT*")]
    [InlineData("HEADER RECORD*******LIBRARY HEADER RECORD", "*SAS transport*")]
    [InlineData("X\n\0\0\0\u0003", "*R data*write.csv*")]
    [InlineData("<html><table><tr><td>1", "*HTML*xlsx*")]
    public void Another_format_is_refused_by_name(string start, string message)
    {
        Refuses(() => Bytes(Encoding.Latin1.GetBytes(start)), message);
        Refuses(() => Bytes(Gzip(Encoding.Latin1.GetBytes(start))), message);
    }

    private static byte[] Gzip(byte[] content)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }
}
