using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Numerics;
using BilateralModels.Regression;
using BilateralModels.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace BilateralModels.Tests.Penalties;

/// <summary>Small random studies, held to penalties written from their definitions. BILATERALMODELS_PENALTIES asks for more.</summary>
public class PenaltySearchTests
{
    // A fit is converged to about 1e-8 in log-likelihood, and a point may cross a constraint by rounding. A rival must be clear of both.
    private const double Shortfall = 1e-5;

    [Theory]
    [InlineData(StudyFamily.Ordinary)]
    [InlineData(StudyFamily.Harsh)]
    public void A_penalised_fit_is_finite_valid_and_the_highest(StudyFamily family) =>
        string.Join('\n', Enumerable.Range(0, int.Parse(Environment.GetEnvironmentVariable("BILATERALMODELS_PENALTIES") ?? "150", null))
            .AsParallel().Select(seed => Fault(seed, family)).OfType<string>()).Should().BeEmpty();

    private static string? Fault(int seed, StudyFamily family)
    {
        var study = new RandomStudy(seed, family);
        Penalty penalty = seed % 2 == 0 && Penalty.AllowsFirth(study.Regression.Link) ? Penalty.Firth : Penalty.Ridge(seed % 3 * 2 + 0.5);
        if (study.GroundForRefusal is { } ground && (penalty.Scale is null || ground != "the columns are collinear"))
        {
            return null;
        }

        try
        {
            RegressionFit fit = (study.Regression with { Penalty = penalty, MaxThreads = 1 }).Fit(study.Data);
            return Fault(study, fit, new(seed, 1)) is { } fault ? $"{seed} ({study}, {penalty}): {fault}; {fit.Convergence}" : null;
        }
        catch (BilateralException refusal)
        {
            return study.Explains(refusal) ? null : $"{seed} ({study}, {penalty}): {refusal.Message}";
        }
    }

    private static string? Fault(RandomStudy study, RegressionFit fit, SeededRandom random)
    {
        if (!fit.Convergence.Converged || !fit.Coefficients.All(item => double.IsFinite(item.Estimate)))
        {
            return "unfinished or infinite";
        }

        string[] names = [.. fit.Coefficients.Select(item => item.Name)];
        double[] estimates = [.. fit.Model.Parameters.Select(item => item.Estimate)];
        Func<double[], double> penalty = Definition(fit);
        double top = fit.PenalizedLogLikelihood;
        double best = double.NegativeInfinity;
        if (fit.Model.Parameters.All(item => double.IsFinite(item.StandardError)))
        {
            double plain = study.LogLikelihood(estimates, names, 1e-9);
            double added = penalty(estimates);
            if (!(Math.Abs(plain - fit.LogLikelihood) + Math.Abs(plain + added - top) < 1e-6 * fit.Subjects))
            {
                return $"the definitions give {plain} + {added}, not {fit.LogLikelihood} + {top - fit.LogLikelihood}";
            }

            best = FitProperties.Wander(point => study.LogLikelihood(point, names, 0) + penalty(point), estimates, random);
        }

        best = Math.Max(best, FitProperties.ClimbFromAnywhere(fit, random, penalty));
        TestResult test = fit.Test(study.LastTerm).LikelihoodRatio;
        if (!(best <= top + Shortfall) || !(test.Statistic >= 0) || test.Note is not null)
        {
            return $"beaten by {best - top:G3}, or in a test: {test.Note}";
        }

        double other = fit.Regression.Fit(study.Disguised).Test(study.LastTerm).LikelihoodRatio.Statistic;
        return Math.Abs(other - test.Statistic) <= 1e-3 * Math.Max(0.1, other) ? null : $"in other units {test.Statistic} became {other}";
    }

    private static Func<double[], double> Definition(RegressionFit fit)
    {
        KernelRows rows = fit.Regression.Unmerged(fit.Data).Matrix;
        (Vector<double> X, double Offset, double Weight)[] organs =
        [
            .. Enumerable.Range(0, rows.Rows).SelectMany(row => new[] { rows.First, rows.Second ?? rows.First }
                .Take(Outcomes.IsLone(rows.Outcome[row]) ? 1 : 2)
                .Select(side => (CreateVector.Dense(rows.Width, j => side[row, j]), side.Offset?[row] ?? 0, rows.Weight?[row] ?? 1))),
        ];
        double Mean(Func<Vector<double>, double> of) => organs.Sum(organ => organ.Weight * of(organ.X)) / organs.Sum(organ => organ.Weight);
        double Scale(int j) => organs.Select(organ => organ.X[j]).Distinct().ToArray() is { Length: <= 2 } values
            ? values.Max() - values.Min() : 2 * Math.Sqrt(Mean(x => Math.Pow(x[j] - Mean(own => own[j]), 2)));
        if (fit.Regression.Penalty!.Scale is { } tau)
        {
            double[] scales = Arrays.Make(rows.Width, Scale);
            return beta => -scales.Select((scale, j) => Math.Pow(scale * beta[j] / tau, 2)).Sum() / 2;
        }

        return beta => CreateMatrix.DenseOfRowVectors(organs.Select(organ =>
        {
            LinkValue at = fit.Regression.Link.Evaluate(organ.X.Select((x, j) => x * beta[j]).Sum() + organ.Offset);
            return organ.X * (at.Rate * at.Complement > 0 ? Math.Sqrt(organ.Weight / (at.Rate * at.Complement)) * at.Slope : 0);
        })).QR().R.Diagonal().Sum(pivot => Math.Log(Math.Abs(pivot)));
    }
}
