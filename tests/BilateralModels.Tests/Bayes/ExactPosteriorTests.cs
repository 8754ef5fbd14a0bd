using System.Text.Json.Nodes;
using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Bayes;

/// <summary>The draws against posteriors that are summed over a grid.</summary>
public class ExactPosteriorTests
{
    // In Monte Carlo standard errors. Chance alone puts one comparison in 150,000 beyond this, and there are about 500.
    private const double Errors = 4.5;

    private static readonly GridRow[] Pilot = TwoArms([10, 1, 3, 3, 4, 7]);

    // Organs with covariates of their own, lone organs, weights and offsets.
    private static readonly GridRow[] Unlike =
    [
        new(0, 1, 0, 5), new(0, 1, 2, 3, 0.2), new(1, 2, 3, 4), new(2, 0, 1, 2, -0.3), new(1, 1, 1), new(0.5, 0, 3, 2, 0.1),
        new(2, 2, 5, 3), new(0, 0, 4, 4, 0.4), new(3, 3, 4),
    ];

    public static TheoryData<int> References => Fixtures.Indexes("bayes");

    public static IEnumerable<object[]> ModelsAndLinks =>
        ReferenceCase.ModelNames.SelectMany(model => ReferenceCase.LinkNames.Select(link => new object[] { model, link }));

    [Theory]
    [MemberData(nameof(References))]
    public void The_reference_posteriors_are_met(int index)
    {
        JsonNode reference = Fixtures.Cases("bayes")[index]!;
        JsonNode expected = reference["expected"]!;
        Posterior posterior = new BayesianRegression((string)reference["formula"]!)
        {
            Model = ReferenceCase.ModelOf((string)reference["model"]!),
            Link = ReferenceCase.LinkOf((string)reference["link"]!),
        }.Sample(ReferenceCase.DataOf(reference), draws: 20_000);

        JsonNode[] exact = [.. posterior.Coefficients.Select(item => expected["coefficients"]![item.Name]!), expected["dependence"]![0]!];
        foreach ((PosteriorEstimate actual, JsonNode values) in posterior.Coefficients.Concat(posterior.Dependence).Zip(exact))
        {
            ShouldAgree([.. actual.Draws], (double)values["mean"]!, (double)values["standardDeviation"]!, values.GetPath());
            double error = Math.Sqrt(0.025 * 0.975 / actual.TailEffectiveSize);
            actual.ChanceBelow((double)values["lower"]!).Should().BeApproximately(0.025, Errors * error);
            actual.ChanceAbove((double)values["upper"]!).Should().BeApproximately(0.025, Errors * error);
            actual.EffectiveSize.Should().BeGreaterThan(10_000);
        }
    }

    [Theory]
    [MemberData(nameof(ModelsAndLinks))]
    public void Every_model_and_link_meets_its_grid(string model, string link) => ShouldMeetGrid(Pilot, model, link);

    [Theory]
    [InlineData("donner", "logit")]
    [InlineData("donner", "log")]
    [InlineData("rosner", "cloglog")]
    [InlineData("oddsratio", "probit")]
    [InlineData("gaussian", "logit")]
    public void Unlike_and_lone_organs_with_weights_and_offsets_meet_their_grid(string model, string link) =>
        ShouldMeetGrid(Unlike, model, link);

    [Theory]
    [InlineData("donner", "logit", 20, 12, 0, 9, 21, 0)]
    [InlineData("donner", "logit", 20, 0, 12, 9, 0, 21)]
    [InlineData("rosner", "logit", 20, 0, 4, 9, 0, 21)]
    [InlineData("dallal", "logit", 20, 8, 2, 0, 9, 21)]
    [InlineData("rosner", "logit", 8, 2, 4, 14, 0, 0)]
    [InlineData("rosner", "logit", 10, 2, 3, 0, 0, 12)]
    [InlineData("oddsratio", "probit", 8, 2, 4, 0, 0, 14)]
    [InlineData("donner", "log", 8, 2, 4, 0, 0, 14)]
    public void A_posterior_on_an_edge_or_from_separated_data_meets_its_grid(string model, string link, params int[] counts) =>
        ShouldMeetGrid(TwoArms(counts), model, link, points: model == "rosner" || link == "log" ? 120 : 50); // Those edges cut its cells.

    /// <summary>The first table is that of two-peaks.csv. In the second, the valley is too deep to walk through.</summary>
    [Theory]
    [InlineData(10, 0, 3, 0, 2, 6)]
    [InlineData(100, 0, 30, 0, 20, 50)]
    public void Each_of_two_peaks_gets_its_share_on_every_seed(params int[] counts)
    {
        GridRow[] rows = TwoArms(counts);
        var grid = new PosteriorGrid(rows, new RosnerModel(), Link.Logit, (-4, 2), (-3, 7), points: 100);
        const double Valley = 1;
        double share = grid.Mean(point => point[1] < Valley ? 1 : 0);
        share.Should().BeInRange(0.1, 0.9);

        BilateralData data = PosteriorGrid.DataOf(rows);
        for (int seed = 0; seed < 8 * Calibration.Effort; seed++)
        {
            Posterior posterior = new BayesianRegression("x") { Model = new RosnerModel() }.Sample(data, seed: seed);
            double[] below = [.. posterior.Coefficients["x"].Draws.Select(slope => slope < Valley ? 1.0 : 0)];
            ShouldAverage(below, share, $"seed {seed}");
            posterior.Warnings.Should().ContainMatch("*more than one peak*").And.NotContainMatch("*not reliable*");
        }
    }

    [Fact]
    public void An_own_model_without_a_link_has_the_posterior_of_the_one_that_it_copies()
    {
        Posterior own = new BayesianRegression("x") { Model = new OwnDonner() }.Sample(PosteriorGrid.DataOf(Pilot));
        var grid = new PosteriorGrid(Pilot, new DonnerModel(), Link.Logit, (-5, 2), (-2, 6), points: 40);

        ShouldAgree([.. own.Coefficients[1].Draws], grid.Mean(point => point[1]), grid.Deviation(point => point[1]), "slope");
        ShouldAgree([.. own.Dependence[0].Draws], grid.Mean(point => point[2]), grid.Deviation(point => point[2]), "dependence");
    }

    [Fact]
    public void A_stated_prior_reweights_the_grid()
    {
        var grid = new PosteriorGrid(Pilot, new DonnerModel(), Link.Logit, (-4, 2), (-3, 4), points: 40);
        double Weight(double[] point) => Math.Exp(Math.Pow(point[1] / 2.5, 2) / 2 - Math.Pow((point[1] + 0.5) / 0.6, 2) / 2);
        Posterior posterior = new BayesianRegression("x") { Priors = [new("x", -0.5, 0.6)] }.Sample(PosteriorGrid.DataOf(Pilot));

        foreach ((int j, PosteriorEstimate actual) in posterior.Coefficients.Concat(posterior.Dependence).Index())
        {
            ShouldAverage([.. actual.Draws], grid.Mean(point => point[j] * Weight(point)) / grid.Mean(Weight), actual.Name);
        }
    }

    private static GridRow[] TwoArms(int[] counts) =>
        PosteriorGrid.Counts((0, counts[0], counts[1], counts[2]), (1, counts[3], counts[4], counts[5]));

    private static void ShouldMeetGrid(GridRow[] rows, string model, string link, int points = 36)
    {
        var regression =
            new BayesianRegression("x + offset(shift)") { Model = ReferenceCase.ModelOf(model), Link = ReferenceCase.LinkOf(link) };
        Posterior posterior = regression.Sample(PosteriorGrid.DataOf(rows));
        (double, double) Around(PosteriorEstimate item) =>
            (item.Draws.Min() - 1.5 * item.StandardDeviation, item.Draws.Max() + 1.5 * item.StandardDeviation);

        var grid = new PosteriorGrid(
            rows, regression.Model, regression.Link, Around(posterior.Coefficients[0]), Around(posterior.Coefficients[1]), points);

        grid.OnBorder.Should().BeLessThan(1e-3);
        posterior.Warnings.Should().NotContainMatch("*not reliable*");
        foreach ((int j, PosteriorEstimate actual) in posterior.Coefficients.Concat(posterior.Dependence).Index())
        {
            double[] draws = [.. actual.Draws.Select(draw => actual.Name is "R" or "psi" ? Math.Log(draw) : draw)];
            ShouldAgree(draws, grid.Mean(point => point[j]), grid.Deviation(point => point[j]), actual.Name);
        }
    }

    private static void ShouldAgree(double[] draws, double mean, double deviation, string name)
    {
        ShouldAverage(draws, mean, $"it is the mean of {name}");
        ShouldAverage(Array.ConvertAll(draws, draw => Math.Pow(draw - mean, 2)), deviation * deviation, $"it is the variance of {name}");
    }

    private static void ShouldAverage(double[] values, double expected, string because)
    {
        var average = new PosteriorEstimate("", values, chains: 4, double.NaN, CautionList.None);
        average.MonteCarloError.Should().BeLessThan(
            average.StandardDeviation / Math.Sqrt(ChainDiagnostics.LeastSize), "a wide error would let anything pass");
        average.Mean.Should().BeApproximately(expected, Errors * average.MonteCarloError, because);
    }

    private sealed record OwnDonner : IBilateralModel
    {
        public string Name => "own";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => new DonnerModel().GetCells(first, second, dependence);
    }
}
