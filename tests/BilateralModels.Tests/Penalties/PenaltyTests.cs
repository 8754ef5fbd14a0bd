using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using BilateralModels.Simulation;
using BilateralModels.Tests.Regression;

namespace BilateralModels.Tests.Penalties;

public class PenaltyTests
{
    private static readonly BilateralData Separated = ReferenceCase.Hard("separated");
    private static readonly BilateralRegression Plain = new("x + arm"), Firth = Plain with { Penalty = Penalty.Firth };

    /// <summary>22 patients with one eye treated, and events in seven of the other eyes.</summary>
    internal static BilateralData NoTreatedEyeAffected => BilateralData.FromOrgans(
        Table.From(Enumerable.Range(0, 44).Select(eye => new { id = eye / 2, x = eye % 2, y = eye % 2 == 0 && eye < 14 })), "id", "y");

    [Fact]
    public void What_only_the_penalty_decides_is_not_offered_as_a_finding()
    {
        RegressionFit fit = Firth.Fit(Separated);
        fit.Warnings.Should().NotContainMatch("*say nothing*").And.NotContainMatch("*rough*");
        fit.Standardize("arm").Ratios[0].ToString().Should().Contain("Wald limits and p-values are rough");
        (Firth with { DependenceBy = "arm" }).Fit(Separated).Warnings.Should().ContainMatch("The data say nothing of 'rho[*]', since*");
        (Firth with { Formula = "x" }).Fit(NoTreatedEyeAffected).Tabulate().ToString().Should().Contain("The data say nothing of 'rho'");
    }

    [Theory]
    [InlineData(3, 9, 0, 12)]
    [InlineData(1, 1, 5, 0)]
    [InlineData(20, 7, 4, 31)]
    public void Firths_penalty_adds_a_half_to_each_cell_of_a_table_of_like_pairs(int a, int b, int c, int d)
    {
        // With a correlation of 1 a pair counts once, and under independence twice.
        Table table = new Table().With("arm", ["a", "b"]).With("none", [b, d]).With("one", [0, 0]).With("both", [a, c]);
        double Slope(IBilateralModel model) => new BilateralRegression("arm") { Penalty = Penalty.Firth, Model = model }
            .Fit(BilateralData.FromCounts(table, "none", "one", "both")).Coefficients[1].Estimate;
        double Haldane(int times) => Math.Log((times * c + 0.5) / (times * d + 0.5) * (times * b + 0.5) / (times * a + 0.5));

        Slope(new IndependenceModel()).Should().BeApproximately(Haldane(2), 1e-6);
        foreach (IBilateralModel model in new IBilateralModel[] { new DonnerModel(), new DallalModel(), new OddsRatioModel() })
        {
            Slope(model).Should().BeApproximately(Haldane(1), 1e-5, model.Name);
        }
    }

    [Theory]
    [InlineData("donner")]
    [InlineData("rosner")]
    [InlineData("dallal")]
    [InlineData("gaussian")]
    public void The_limits_are_where_the_penalised_test_turns(string model)
    {
        foreach (Penalty penalty in new[] { Penalty.Firth, Penalty.Ridge(2.5) })
        {
            RegressionFit fit = (Plain with { Penalty = penalty, Model = ReferenceCase.ModelOf(model) }).Fit(Separated);
            Parameter arm = fit.Coefficients["arm[c]"];

            arm.Method.Should().Be(IntervalMethod.Profile);
            fit.Profile("arm[c]", [arm.Lower, arm.Upper]).Should()
                .AllSatisfy(height => (2 * (fit.PenalizedLogLikelihood - height)).Should().BeApproximately(3.841459, 1e-4));
            fit.Test("arm[c]").LikelihoodRatio.Statistic.Should().BeApproximately(arm.Z * arm.Z, 1e-6);
        }
    }

    [Fact]
    public void Separation_points_to_the_penalties_and_results_say_that_there_is_one()
    {
        RegressionFit fit = Firth.Fit(Separated);

        Plain.Fit(Separated).ToString().Should().Contain("Penalty.Firth or Penalty.Ridge");
        (Plain with { Link = Link.Log }).Fit(Separated).ToString().Should().Contain("Penalty.Ridge").And.NotContain("Firth");
        new object[] { fit, fit.Test("arm"), fit.Ratios(), fit.Tabulate(), fit.Standardize("arm"), fit.Predict(Separated.Table) }
            .Should().AllSatisfy(result => result.ToString().Should().Contain("penalised by Firth").And.Contain("no finite estimate"));
    }

    [Fact]
    public void Only_fits_with_one_penalty_are_compared()
    {
        RegressionFit large = Firth.Fit(Separated);
        RegressionFit small = (Firth with { Formula = "x" }).Fit(Separated);
        RegressionFit Ridge(double scale) => (Plain with { Penalty = Penalty.Ridge(scale) }).Fit(Separated);

        large.TestAgainst(small).Statistic.Should().BeApproximately(42.5408104, 1e-4);
        new Action[]
        {
            () => small.TestAgainst(Plain.Fit(Separated)), () => RegressionFit.Rank([large, Ridge(1)]),
            () => RegressionFit.Rank([Ridge(2), Ridge(1)]),
        }.Should().AllSatisfy(call => call.Should().Throw<ModelException>().WithMessage("*different penalties*"));
    }

    [Fact]
    public void What_a_penalty_cannot_do_is_refused()
    {
        static void Refused(Action call, string words) => call.Should().Throw<ModelException>().WithMessage($"*{words}*");

        Refused(() => (Firth with { Link = Link.Log }).Fit(Separated), "log link");
        Refused(() => (Firth with { Link = Link.Identity }).Fit(Separated), "identity link");
        Refused(() => (Firth with { Fitter = new MMFitter() }).Fit(Separated), "NewtonFitter");
        Refused(() => Firth.Fit(Separated).WithCovariance(CovarianceKind.Sandwich), "profile limits");
        Refused(() => (Firth with { Formula = "age" }).Fit(ReferenceCase.Eyes.WithSurveyDesign(cluster: "site")), "penalised");
        Refused(() => (Firth with { Formula = Columns(20) }).Fit(Wide(12, 20, 1)), "Penalty.Ridge");
        new[] { 0, -1, double.NaN, double.PositiveInfinity }.Should()
            .AllSatisfy(scale => Assert.Throws<ArgumentOutOfRangeException>(() => Penalty.Ridge(scale)).ParamName.Should().Be("scale"));
    }

    [Theory]
    [InlineData("independence")]
    [InlineData("donner")]
    [InlineData("oddsratio")]
    public void A_ridge_fits_more_coefficients_than_subjects(string model)
    {
        BilateralData data = Wide(12, 30, seed: 2);
        var regression = new BilateralRegression(Columns(30)) { Model = ReferenceCase.ModelOf(model) };
        RegressionFit fit = (regression with { Penalty = Penalty.Ridge(0.5) }).Fit(data);

        regression.Invoking(plain => plain.Fit(data)).Should().Throw<ModelException>().WithMessage("*Penalty.Ridge*");
        fit.Convergence.Converged.Should().BeTrue();
        fit.Coefficients.Count(item => item.StandardError > 0 && double.IsFinite(item.StandardError)).Should().Be(31);
        fit.EffectiveParameters.Should().BeInRange(1, 13);

        // The search leaves out the directions that move no row. One that does not must end at the same height.
        FitProperties.ClimbFromAnywhere(fit, new(1)).Should().BeLessThan(fit.PenalizedLogLikelihood + 1e-6)
            .And.BeGreaterThan(fit.PenalizedLogLikelihood - 1e-3);
    }

    [Fact]
    public void A_ridge_shares_an_effect_equally_between_a_column_and_its_copy()
    {
        // Two halves under a scale τ cost what the whole does under τ√2.
        BilateralData data = BilateralData.FromTotals(ReferenceCase.Read("hard/separated").With("y", row => 10 * row["x"]), "affected");
        RegressionFit twice = new BilateralRegression("x + y") { Penalty = Penalty.Ridge(0.3) }.Fit(data);
        double whole = new BilateralRegression("x") { Penalty = Penalty.Ridge(0.3 * Math.Sqrt(2)) }.Fit(data).Coefficients["x"].Estimate;

        twice.Coefficients["x"].Estimate.Should().BeApproximately(whole / 2, 1e-7);
        twice.Coefficients["y"].Estimate.Should().BeApproximately(whole / 20, 1e-8);
    }

    [Fact]
    public void Leaving_out_one_subject_at_a_time_equals_doing_so_by_hand()
    {
        // A column of two values has one scale whoever is left out.
        Table table = ReferenceCase.Read("clinic-eyes");
        string?[] ids = [.. table.Text("id").Distinct().Take(24)];
        table = table.Where(row => ids.Contains(row.Text("id")));
        var regression = new BilateralRegression("treated + sex") { Penalty = Penalty.Ridge(0.8) };
        double deviance = ids.Sum(id =>
        {
            RegressionFit others = regression.Fit(BilateralData.FromOrgans(table.Where(row => row.Text("id") != id), "id", "progressed"));
            Table own = table.Where(row => row.Text("id") == id);
            return others.Predict(own).Zip(own.Text("progressed"), (p, y) => y == "yes" ? p.Rate.Estimate : 1 - p.Rate.Estimate)
                .Sum(chance => -2 * Math.Log(chance));
        });

        regression.ChooseRidge(BilateralData.FromOrgans(table, "id", "progressed"), [0.8], folds: 24).Trials[0].Deviance
            .Should().BeApproximately(deviance / table.RowCount, 1e-6);
    }

    [Fact]
    public void Cross_validation_shrinks_noise_hard_and_a_real_effect_little_on_any_threads()
    {
        var noise = new BilateralRegression(Columns(12));
        RidgeChoice Choose(int seed, int threads) =>
            (noise with { MaxThreads = threads }).ChooseRidge(Wide(60, 12, seed, effect: 0), [0.05, 1, 10]);
        RidgeChoice[] choices = [.. Enumerable.Range(1, 7).Select(seed => Choose(seed, threads: 2))];

        choices.Count(choice => choice.Scale == 0.05).Should().BeGreaterThan(choices.Length / 2);
        choices.Should().OnlyContain(choice => choice.Fit.Regression.Penalty == Penalty.Ridge(choice.Scale));
        Choose(1, threads: 1).Trials.Should().Equal(choices[0].Trials);
        Plain.ChooseRidge(Separated, [0.05, 2.5]).Scale.Should().Be(2.5);
        Plain.Invoking(own => own.ChooseRidge(Separated, cancellationToken: new(canceled: true)))
            .Should().Throw<OperationCanceledException>();
    }

    [Fact]
    public void A_study_keeps_its_penalty()
    {
        RegressionStudy Study(Penalty? penalty) =>
            new(new("x") { Penalty = penalty }, [-1, 2], [0.5], 12, new Covariates(new Table().With("x", [0.0, 1])));
        StudyResult firth = Study(Penalty.Firth).Run(100, seed: 1);
        StudyResult plain = Study(null).Run(100, seed: 1);

        firth.Parameters[1].Estimates.Should().BeGreaterThan(plain.Parameters[1].Estimates).And.Be(100);
        firth.ToString().Should().Contain("Firth");
        Study(Penalty.Ridge(1)).Invoking(study => study.Plan()).Should().Throw<ModelException>().WithMessage("*ridge*");
    }

    private static string Columns(int count) => string.Join(" + ", Enumerable.Range(0, count).Select(j => $"x{j}"));

    private static BilateralData Wide(int subjects, int columns, long seed, double effect = 1)
    {
        var random = new SeededRandom(seed);
        Table table = Enumerable.Range(0, columns)
            .Aggregate(new Table(), (so, j) => so.With($"x{j}", Arrays.Make(subjects, _ => random.NextNormal())));
        return BilateralData.FromTotals(
            table.With("affected", row => Math.Clamp(Math.Round(1 + effect * row["x0"] + 1.2 * random.NextNormal()), 0, 2)), "affected");
    }
}
