using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Conclusions;

/// <summary>Studies on which the obvious remedy for few events or few sites would mislead.</summary>
public class RemedyTests
{
    private const string FewEvents = "few-sandwich-events";

    private static readonly GeeRegression Poisson = new("age") { Link = Link.Log, Variance = WorkingVariance.Poisson };

    private static readonly Table ThreeEvents = Table.From(
        from id in Enumerable.Range(0, 100)
        from visit in Enumerable.Range(0, 3)
        select new { id, visit, age = 40 + id % 41, y = id is 38 or 39 or 80 && visit == 1 ? 1 : 0 });

    [Fact]
    public void Narrower_limits_from_an_independent_fit_are_not_advised_and_are_warned_of()
    {
        Table table = Table.From(
            from id in Enumerable.Range(0, 100)
            from visit in Enumerable.Range(0, 6)
            select new { id, visit, arm = id % 2, y = id is 1 or 2 or 3 or 5 or 7 or 9 or 11 ? 1 : 0 });
        GeeFit fit = new GeeRegression("arm") { WorkingCorrelation = WorkingCorrelation.Independent }
            .Fit(ClusterData.FromVisits(table, "id", "y", "visit"));

        fit.Cautions.Single(caution => caution.Code == FewEvents).Figures.Keys.Should().Equal("count");
        fit.WithCovariance(CovarianceKind.ModelBased).Cautions.Should().Contain(caution => caution.Code == "independent-model-based");
    }

    [Fact]
    public void Few_counts_get_the_limits_of_the_same_rows_as_yes_or_no()
    {
        GeeFit counts = Poisson.Fit(MeasuredData.FromVisits(ThreeEvents, "id", "y", "visit"));
        GeeFit yesNo = Poisson.Fit(ClusterData.FromVisits(ThreeEvents, "id", "y", "visit"));
        Caution caution = counts.Cautions.Single(caution => caution.Code == FewEvents);

        caution.Figures["lower"].Should().BeApproximately(yesNo.WithCovariance(CovarianceKind.ModelBased).Coefficients["age"].Lower, 1e-6);
        counts.Warnings.Concat(yesNo.Warnings).Should().NotContain(warning => warning.Contains("CovarianceKind.ModelBased"));
        counts.WithCovariance(CovarianceKind.ModelBased).Cautions.Should().Contain(other => other.Code == "low-dispersion");
    }

    [Fact]
    public void A_crossover_leaves_an_arm_given_by_site_its_few_degrees_of_freedom()
    {
        int[] events = [4, 12, 9, 22, 15, 17];
        var regression = new MixedRegression("arm + (1 | site)") { Model = new IndependenceModel() };
        MixedFit Fit(int crossing) => regression.Fit(BilateralData.FromOrgans(
            Table.From(Enumerable.Range(0, 240).Select(id => new
            {
                id,
                site = $"site {id / 40}",
                arm = (id / 40 + (id == crossing ? 1 : 0)) % 2,
                y = id % 40 < events[id / 40] ? 1 : 0,
            })),
            "id",
            "y"));

        Fit(crossing: -1).Coefficients["arm"].DegreesOfFreedom.Should().Be(4);
        Fit(crossing: 30).Coefficients["arm"].DegreesOfFreedom.Should().BeInRange(4, 5);
        Fit(crossing: 30).ToString().Should().Contain("Degrees of freedom of t: 4 for");
    }
}
