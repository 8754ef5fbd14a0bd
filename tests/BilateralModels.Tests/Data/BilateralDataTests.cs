using BilateralModels.Data;
using static BilateralModels.Tests.Data.Tables;

namespace BilateralModels.Tests.Data;

public class BilateralDataTests
{
    [Fact]
    public void Every_shape_gives_the_same_tally()
    {
        var expected = new Tally(1, 2, 1, 1, 1);
        Organs("id,y\nd,1\nb,0\na,0\nc,1\ne,0\nb,1\nf,NA\na,0\nd,1\nc,0\nf,1\n").Tally.Should().Be(expected);
        Pairs("l,r\n0,0\n0,1\n1,0\n1,1\n0,\n,1\nNA,NA\n").Tally.Should().Be(expected);
        BilateralData.FromCounts(Csv("a,b,c,d,e\n1,0,1,0,1\n0,2,0,1,0\n"), "a", "b", "c", "d", "e").Tally.Should().Be(expected);
        BilateralData.FromTotals(Csv("n\n0\n1\nNA\n1\n2\n"), "n").Tally.Should().Be(new Tally(1, 2, 1));
    }

    [Theory]
    [InlineData("1", "0", null)]
    [InlineData("1.0", "0.0", null)]
    [InlineData("YES", "No", null)]
    [InlineData("True", "false", null)]
    [InlineData("yes", "0", null)]
    [InlineData("Blind", "sighted", "blind")]
    [InlineData("2", "1", "2.0")]
    [InlineData("no", "yes", "no")]
    public void Responses_are_read_whatever_their_order(string yes, string no, string? affected) =>
        Pairs($"l,r\n{yes},{yes}\n{no},{yes}\n{yes},{yes}\n", affected).Tally.Should().Be(new Tally(0, 1, 2));

    [Theory]
    [InlineData("l,r\n0,1\n1,2\n", null, "*'r'*row 2 (line 3) has '2'*FromTotals*")]
    [InlineData("l,r\nill,well\n", null, "*'l'*name the affected one*")]
    [InlineData("l,r\nill,well\n", "il", "*'il' does not occur*Did you mean 'ill'?*")]
    [InlineData("l,r\nwel,ill\nwell,ill\nwell,well\n", "ill", "*'l'*row 1 (line 2) has 'wel'*")]
    public void Other_responses_are_refused(string text, string? affected, string message) => Refuses(() => Pairs(text, affected), message);

    [Theory]
    [InlineData("7", "7.0", 1, false)]
    [InlineData("7", "7.000", 1, false)]
    [InlineData(" p1", "p1 ", 1, false)]
    [InlineData("1.1", "1.10", 2, false)]
    [InlineData("12345678901234567890", "12345678901234567891", 2, false)]
    [InlineData("7", "007", 2, true)]
    [InlineData("p1", "P1", 2, true)]
    [InlineData("1.23457E+11", "1.23457E+11", 1, true)]
    public void Ids_keep_their_text(string first, string second, int subjects, bool warned)
    {
        Table table = Csv($"id,y\n9,0\n{first},1\n{second},1\n").Where(row => row["y"] == 1);
        var data = BilateralData.FromOrgans(table, "id", "y");
        (data.Subjects, data.Warnings.Count > 0).Should().Be((subjects, warned));
    }

    [Fact]
    public void Long_ids_never_collide() =>
        BilateralData.FromOrgans(new Table().With("id", [long.MaxValue, long.MaxValue - 1]).With("y", [0, 1]), "id", "y")
            .LoneOrgans.Should().Be(2);

    [Fact]
    public void Ids_that_cannot_be_paired_are_named()
    {
        Refuses(() => Organs("id,y\nP7,0\nP8,0\nP7,1\nP7,NA\n"), "*'P7'*3 rows*row 4 (line 5)*");
        Refuses(() => Organs("id,y\nP7,0\n,1\n"), "*'id' has no id in 1 row*row 2*");
    }

    [Theory]
    [InlineData("-1", "*'b'*row 1 (line 2) has '-1'*")]
    [InlineData("1.5", "*'b'*whole numbers*'1.5'*")]
    [InlineData("Inf", "*'b'*'Inf'*")]
    [InlineData("", "*'b' has no *row 1*")]
    public void Counts_and_weights_are_whole_numbers(string value, string message)
    {
        Table table = Csv($"a,b,c\n1,{value},1\n");
        Refuses(() => BilateralData.FromCounts(table, "a", "b", "c"), message);
        Refuses(() => BilateralData.FromTotals(table, "a").WithWeights("b"), message);
    }

    [Fact]
    public void Slips_in_the_arguments_are_refused()
    {
        Refuses(() => BilateralData.FromTotals(Csv("n\n3\n"), "n"), "*0, 1 or 2*'3'*");
        Refuses(() => BilateralData.FromPairs(Csv("l,r\n0,1\n"), "l", "L"), "*'l' is named twice*");
        Refuses(() => BilateralData.FromTotals(Csv("n,a,b\n1,2,3\n"), "n").WithOrganCovariate("x", "a", "b"), "*FromPairs*");
    }

    [Theory]
    [InlineData("all,5,2,4", 1)]
    [InlineData("Total,5,2,9", 1)]
    [InlineData("z,5,2,9", 0)]
    public void A_row_of_totals_is_pointed_out(string last, int warnings) =>
        BilateralData.FromCounts(Csv($"g,a,b,c\nx,1,2,3\ny,4,0,1\n{last}\n"), "a", "b", "c").Warnings.Should().HaveCount(warnings);

    [Fact]
    public void Weights_count_subjects_and_the_organs_left_out()
    {
        BilateralData data = Organs("id,y,w\na,1,3\na,NA,3\nb,1,2\nb,1,2\nc,0,0\n").WithWeights("w");
        data.Tally.Should().Be(new Tally(0, 0, 2, 0, 3));
        data.Warnings.Should().Equal("3 organs were left out: 3 with no value for 'y'.");
        Refuses(() => Organs("id,y,w\na,1,3\na,0,2\n").WithWeights("w"), "*'w' differs*subject 'a'*");
    }

    [Fact]
    public void Tallies_follow_the_sorted_levels()
    {
        BilateralData data = Organs("id,y,g,s\n1,1,b,10\n1,0,b,10\n2,1,a,9\n2,1,NA,9\n3,0,a,10\n3,0,a,10\n4,NA,c,9\n");
        data.TallyBy("g", out string[] levels, out var notes)
            .Should().Equal(new Tally(1, 0, 0, 0, 1), new Tally(0, 1, 0));
        levels.Should().Equal("a", "b");
        notes.Messages().Should().Equal("2 organs were left out: 1 with no value for 'y', 1 with no value for 'g'.");
        data.TallyBy("s", "g", out string[] strata, out _, out _)[0].Should().Equal(new Tally(0, 0, 0, 0, 1), default(Tally));
        strata.Should().Equal("9", "10");
        Refuses(() => data.TallyBy("y", out _, out _), "*'y' must be the same for both organs*subject '1'*");
    }

    [SkippableTheory]
    [InlineData("otitis-ears.csv", "Id", "Clear", "factor(Antibo) + factor(Age)", 203, 278)]
    [InlineData("acuity-eyes.csv", "ID", "va", "age + sex + psc", 444, 888)]
    [InlineData("oedema-eyes.csv", "patID", "inj", "sex + ageStrat + ethnicity", 1964, 2614)]
    public void Published_files_load(string file, string id, string response, string formula, int subjects, int organs)
    {
        var data = BilateralData.FromOrgans(Fixture($"outside/{file}"), id, response);
        Tally tally = Frames.Of(formula, data, null).Matrix.Tally;
        (tally.Subjects, tally.Organs).Should().Be((subjects, organs));
    }

    private static BilateralData Organs(string text) => BilateralData.FromOrgans(Csv(text), "id", "y");

    private static BilateralData Pairs(string text, string? affected = null) => BilateralData.FromPairs(Csv(text), "l", "r", affected);
}
