using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using static BilateralModels.Tests.Groups.Tables;

namespace BilateralModels.Tests.Conclusions;

/// <summary>What a summary says of a dependence.</summary>
public class DependenceLimitTests
{
    [Fact]
    public void An_odds_ratio_is_judged_on_the_log_scale()
    {
        int[][] rows = [[14, 3, 3], [8, 4, 8]];
        RegressionFit regression = Counts.Regress(new OddsRatioModel(), rows);
        foreach (Parameter psi in new[] { Of(rows).Fit(new OddsRatioModel()).Dependence[0], regression.Dependence[0] })
        {
            psi.Lower.Should().BeApproximately(3.21, 0.005);
            psi.Upper.Should().BeApproximately(90.99, 0.005);
            psi.PValue.Should().BeApproximately(0.00088, 0.000005).And.BeApproximately(regression.TestIndependence().Wald.PValue, 1e-9);
        }

        regression.ToString().Should().Contain("Wald, log scale");
    }

    [SkippableFact]
    public void The_summary_of_the_otitis_ears_shows_their_dependence()
    {
        var ears = BilateralData.FromOrgans(Table.Read(Fixtures.PathOf("data/outside/otitis-ears.csv")), "Id", "Clear");
        RegressionFit fit = new BilateralRegression("factor(Antibo) + factor(Age)") { Model = new OddsRatioModel() }.Fit(ears);

        fit.Dependence[0].PValue.Should().BeApproximately(1e-6, 1e-7);
    }

    [Theory]
    [InlineData("donner", 0.2, 0.1, 0.2)]
    [InlineData("oddsratio", 8, 0.3, 0.4)]
    public void Printed_limits_cover_in_two_groups_of_thirty(string name, double dependence, double first, double second)
    {
        const int Replicates = 600;
        IBilateralModel model = ReferenceCase.ModelOf(name);
        bool Covers(int replicate)
        {
            var random = new SeededRandom(15, replicate);
            int[] Draw(double rate)
            {
                Cells cells = ModelKernel.For(model).CellsAt(new(rate), new(rate), dependence);
                var counts = new int[3];
                for (int i = 0; i < 30; i++)
                {
                    double u = random.NextDouble();
                    counts[u < cells.None ? 0 : u < cells.None + cells.Both ? 2 : 1]++;
                }

                return counts;
            }

            Parameter printed = Of(Draw(first), Draw(second)).Fit(model).Dependence[0];
            return printed.Lower <= dependence && dependence <= printed.Upper;
        }

        ((double)ParallelEnumerable.Range(0, Replicates).Count(Covers) / Replicates).Should().BeInRange(0.92, 0.985);
    }

    [Fact]
    public void A_summary_names_the_method_that_it_used()
    {
        GroupFit small = Of([14, 3, 3], [8, 4, 8]).Fit(new DonnerModel());
        GroupFit large = Of([1400, 300, 300], [800, 400, 800]).Fit(new DonnerModel());

        (small.Dependence[0].Method, large.Dependence[0].Method).Should().Be((IntervalMethod.Profile, IntervalMethod.Wald));
        small.ToString().Should().Contain("profile likelihood");
        large.ToString().Should().NotContain("profile likelihood");
    }

    [Fact]
    public void An_infinite_odds_ratio_has_an_infinite_standard_error()
    {
        int[][] rows = [[14, 0, 3], [8, 0, 8]];
        Parameter[] both = [Of(rows).Fit(new OddsRatioModel()).Dependence[0], Counts.Regress(new OddsRatioModel(), rows).Dependence[0]];

        both.Should().OnlyContain(psi => double.IsPositiveInfinity(psi.Estimate) && double.IsPositiveInfinity(psi.StandardError));
        both.Should().OnlyContain(psi => psi.Lower > 1 && double.IsFinite(psi.Lower));
    }

    [Fact]
    public void A_dependence_that_nothing_informs_is_not_counted()
    {
        int[][] lone = [[14, 3, 3], [8, 4, 8], [0, 0, 0, 10, 6]];
        int[][] clear = [[14, 3, 3], [8, 4, 8], [15, 0, 0]];
        var donner = new DonnerModel();
        Of(lone).Fit(donner, DependenceScope.PerGroup).Aic.Should().BeApproximately(106.119, 0.0005);
        Counts.Regress(donner, lone, dependenceBy: "group").Aic.Should().BeApproximately(106.119, 0.0005);

        GroupFit fit = Of(clear).Fit(donner);
        TestResult regression = Counts.Regress(donner, clear, dependenceBy: "group").TestAgainst(Counts.Regress(donner, clear));
        new[] { fit.TestEqualDependence(), fit.GoodnessOfFit!.Deviance, regression }
            .Should().OnlyContain(test => test.DegreesOfFreedom == 1 && Math.Abs(test.PValue - 0.9155) < 0.00005);
    }
}
