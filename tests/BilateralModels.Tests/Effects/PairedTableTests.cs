using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;
using CsCheck;

namespace BilateralModels.Tests.Effects;

public class PairedTableTests
{
    [Fact]
    public void The_laser_trial_has_its_published_limits()
    {
        var table = new PairedTable(neither: 80, firstOnly: 63, secondOnly: 16, both: 38);
        Interval difference = table.Difference();
        Interval ratio = table.OddsRatio();
        new[] { difference.Estimate, difference.Lower, difference.Upper }.Should()
            .Equal([-0.238579, -0.320137, -0.155476], (a, b) => Math.Abs(a - b) < 1e-6);
        Math.Log(table.TestMcNemar().PValue).Should().BeApproximately(-16.1758, 1e-4);
        table.TestMcNemar(exact: false).Statistic.Should().BeApproximately(47.0 * 47 / 79, 1e-12);

        // The limits of R's binom.test(16, 79), as odds.
        new[] { ratio.Lower, ratio.Upper }.Should().Equal([0.1369154, 0.4449972], (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void Subjects_are_counted_whichever_organ_comes_first_and_the_rest_are_named()
    {
        var table = PairedTable.From(BilateralData.FromOrgans(Clinic.Few, "id", "y"), by: "arm");
        (table.Neither, table.FirstOnly, table.SecondOnly, table.Both).Should().Be((0, 1, 0, 1));
        table.Difference().Warnings.Should().ContainSingle().Which.Should()
            .Contain("1 subject with only one organ and 1 subject with the same");
        PairedTable.From(BilateralData.FromOrgans(Clinic.Few.WithLevels("arm", ["b", "a"]), "id", "y"), "arm").SecondOnly.Should().Be(1);
        FluentActions.Invoking(() => PairedTable.From(Clinic.Eyes, "sex")).Should().Throw<BilateralDataException>()
            .WithMessage("*GroupTable*");
        FluentActions.Invoking(() => PairedTable.From(Clinic.Eyes, "site")).Should().Throw<BilateralDataException>()
            .WithMessage("*two levels*");
    }

    [Fact]
    public void Limits_agree_with_their_tests_and_mirror_each_other() =>
        Gen.OneOf(Gen.Int[0, 2], Gen.Int[0, 40]).Array[4].Where(n => n.Sum() > 0).Check(n =>
        {
            PairedTable table = new(n[0], n[1], n[2], n[3]);
            PairedTable mirror = new(n[0], n[2], n[1], n[3]);
            Interval difference = table.Difference();
            Interval ratio = table.OddsRatio();
            (difference.Lower > 0 || difference.Upper < 0).Should().Be(table.TestMcNemar(exact: false).PValue < 0.05);
            (ratio.Lower > 1 || ratio.Upper < 1).Should().Be(table.TestMcNemar().PValue < 0.05);
            difference.Estimate.Should().BeInRange(difference.Lower, difference.Upper);
            mirror.Difference().Upper.Should().Be(-difference.Lower).And.BeLessThanOrEqualTo(1);
        }, count: 500);

    [Fact]
    public void Counts_by_a_column_of_the_organs_are_of_organs()
    {
        // A logistic fit under independence reproduces the total of each level of its factors.
        var counts = new BilateralRegression("treated + age") { Model = new IndependenceModel() }.Fit(Clinic.Eyes)
            .ExpectedCounts("treated");
        counts.Select(row => (row.Level, row.Outcome, row.Observed)).Should()
            .Equal(("no", "unaffected", 309), ("no", "affected", 128), ("yes", "unaffected", 357), ("yes", "affected", 86));
        counts.Should().OnlyContain(row => Math.Abs(row.Expected - row.Observed) < 1e-6);
    }
}
