using System.Globalization;
using System.Text;
using BilateralModels.Data;
using CsCheck;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class ReadingProperties
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    [Fact]
    public void A_plain_number_is_rounded_as_the_runtime_rounds_it()
    {
        Gen<string> digits = Gen.Char['0', '9'].Array[1, 11].Select(chars => new string(chars));
        Gen<string> written = Gen.Select(Gen.OneOf("", "-", "+"), digits, digits, Gen.OneOf("", "", "", "e5", "E-07", "e+300"))
            .Select((sign, whole, decimals, exponent) => $"{sign}{whole}.{decimals}{exponent}");

        // Odd whole numbers just past 2^53 lie exactly between two doubles.
        Gen<string> ties = Gen.Long[1L << 53, 1L << 54].Select(whole => $"{whole}.0");
        Gen.OneOf(written, ties, Gen.Double[-1000, 1000].Select(value => value.ToString("G17", Invariant))).Check(
            text =>
            {
                NumberForms forms = default;
                return PlainNumber.Parse(Encoding.UTF8.GetBytes(text), ref forms) == double.Parse(text, Invariant)
                    && PlainNumber.Parse(Encoding.UTF8.GetBytes(text.Replace('.', ',')), ref forms) == double.Parse(text, Invariant);
            },
            count: 100_000);
    }

    [Fact]
    public void Both_readers_of_numbers_see_the_same_value_and_evidence() =>
        Gen.Char["0011579.,-+e"].Array[1, 8].Select(chars => new string(chars)).Check(
            text =>
            {
                NumberForms forms = default;
                double value = PlainNumber.Parse(Encoding.UTF8.GetBytes(text), ref forms);
                return double.IsNaN(value)
                    || (value == NumberText.Parse(text, text.Contains(',') ? ',' : '.') && forms.Marks == DecimalMarks.Of(text)
                        && (!forms.AreWhole || value.ToString(Invariant) == text));
            },
            count: 50_000);

    [Fact]
    public void A_table_comes_back_however_it_is_saved()
    {
        Gen<string[]> row = Gen.Select(
            Gen.Int[1, 999], Gen.OneOf("west", "São Paulo", "a, b", "x;y", "5\" tall", "two\nlines", ""), Gen.Int[-999, 9999],
            (id, site, tenths) => new[] { $"{id:D3}", site, (tenths / 10.0).ToString("F1", Invariant) });
        Gen.Select(
            row.Array[3, 30], Gen.Char[",;\t|"], Gen.OneOf("\n", "\r\n", "\r"), Gen.Bool, Gen.OneOf("", "Clinic export\n\n"),
            Gen.OneOf("", "\n", "\n\n(30 rows affected)\n"), Gen.OneOf(Encoding.UTF8, Encoding.Unicode, Encoding.Latin1)).Check(
            drawn =>
            {
                (string[][] rows, char delimiter, string lineEnd, bool quoteAll, string title, string footer, Encoding encoding) = drawn;
                string Cell(string cell) =>
                    quoteAll || cell.IndexOfAny([delimiter, '\n']) >= 0 ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
                string body = string.Join('\n', rows.Prepend(["id", "site", "iop"])
                    .Select(cells => string.Join(delimiter, cells.Select(Cell))));
                Table table = Bytes([.. encoding.GetPreamble(), .. encoding.GetBytes((title + body + footer).Replace("\n", lineEnd))]);
                table.Text("id").Should().Equal(rows.Select(cells => cells[0]));
                table.Text("site").Select(site => site ?? "").Should().Equal(rows.Select(cells => cells[1]));
                table.Numbers("iop").Should().Equal(rows.Select(cells => double.Parse(cells[2], Invariant)));
            },
            count: 1000);
    }

    [Fact]
    public void Threads_agree_on_a_long_file_whose_columns_change_late()
    {
        const int Rows = 60_000;
        var random = new Random(5);
        string[][] rows = [.. Enumerable.Range(0, Rows).Select(i => new[]
        {
            $"patient number {random.Next(Rows / 2)}", i == Rows - 9 ? "6o" : $"{i % 97}", i == Rows - 5 ? "\"1,015\"" : "992",
            i % 1000 == 999 ? "NA" : random.NextDouble().ToString("R", Invariant), $"\"g\"\"{random.Next(i / 100 + 1)}\"",
        })];
        string text = "id,late,ecd,x,g\n" + string.Join('\n', rows.Select(row => string.Join(',', row)));
        Table table = Csv(text);
        table.Text("id").Should().Equal(rows.Select(row => row[0]));
        table.Find("id").Factor.Labels.Should().HaveCount(rows.DistinctBy(row => row[0]).Count());
        table.Text("late").Should().Equal(rows.Select(row => row[1]));
        table.Numbers("ecd").Sum().Should().Be(992.0 * (Rows - 1) + 1015);
        table.Numbers("x").Should().Equal(rows.Select(row => row[3] == "NA" ? double.NaN : double.Parse(row[3], Invariant)));
        table.Text("g").Should().Equal(rows.Select(row => row[4][1..^1].Replace("\"\"", "\"")));
        Refuses(() => Csv(text.Replace(",6o,", ",").Replace(",NA,", ",")), "Line 1001 has 4 cells*");
    }
}
