using BilateralModels.Regression;

namespace BilateralModels.Simulation;

/// <summary>
/// What the tests of a regression see of each expected outcome: the terms of the likelihood's score, of GEE's equations and of its
/// sandwich. A subject's outcomes are none, first, second and both, and then perhaps those of the first and the second organ alone.
/// </summary>
internal sealed class RegressionScores(
    BilateralRegression truth,
    double[] coefficients,
    double[] dependence,
    TrueSubject[] subjects,
    (OrganColumns First, OrganColumns? Second, int[]? Stratum, bool[] Missing) design,
    int outcomes)
{
    // The step of a difference quotient of the cells, as a share of a logit or of the dependence.
    private const double Step = 1e-6;

    private const int OfPairs = 4;

    public IEnumerable<double[]> Residuals => ByColumn(Residual);

    public IEnumerable<double[]> Scores => ByColumn((i, k, organ) => k < OfPairs ? 0 : Residual(i, k, organ))
        .Concat(ByColumn((i, k, organ) => k < OfPairs ? Residual(i, k, 0) * Residual(i, k, 1) - Covariance(i) : 0))
        .Concat(ByColumn(FellowResidual))
        .Concat(ByColumn(RateScore))
        .Concat(Enumerable.Range(0, dependence.Length == 0 ? 0 : (design.Stratum?.Max() ?? 0) + 1)
            .Select(stratum => ByOutcome((i, k) => (design.Stratum?[i] ?? 0) == stratum ? CellScore(i, k, 0, 0, 1) : 0)));

    private OrganColumns Columns(int organ) => organ == 0 ? design.First : design.Second ?? design.First;

    private double Rate(int i, int organ) => organ == 0 ? subjects[i].First : subjects[i].Second;

    private double Variance(int i, int organ) => Rate(i, organ) * (1 - Rate(i, organ));

    private double Covariance(int i) => subjects[i].Cells.Both - Rate(i, 0) * Rate(i, 1);

    private double Residual(int i, int k, int organ) =>
        k < OfPairs ? ((k >> organ) & 1) - Rate(i, organ) : (k - OfPairs) / 2 == organ ? k % 2 - Rate(i, organ) : 0;

    private double FellowResidual(int i, int k, int organ) =>
        k < OfPairs ? Residual(i, k, 1 - organ) * Math.Sqrt(Variance(i, organ) / Variance(i, 1 - organ)) : 0;

    // A model that needs equal rates can only have both moved together.
    private double RateScore(int i, int k, int organ) =>
        truth.Model.AllowsUnequalRates ? CellScore(i, k, 1 - organ, organ, 0) : CellScore(i, k, 1, 1, 0);

    /// <summary>The slope of the log of a pair's cell, as the two logits and the dependence move at given speeds.</summary>
    private double CellScore(int i, int k, double first, double second, double speed)
    {
        double own = dependence.Length == 0 ? 0 : dependence[dependence.Length > 1 ? design.Stratum![i] : 0];
        double Cell(double step) => truth.Model.GetCells(
            new Margin(Rate(i, 0) + step * first * Variance(i, 0)),
            new Margin(Rate(i, 1) + step * second * Variance(i, 1)),
            own + step * speed * (1 + Math.Abs(own)))[k];
        return k < OfPairs ? (Cell(Step) / Cell(0) - 1) / Step : 0;
    }

    /// <summary>Carries a score for each organ's logit to each coefficient.</summary>
    private IEnumerable<double[]> ByColumn(Func<int, int, int, double> score)
    {
        double[] ForPredictor(int organ) => ByOutcome((i, k) =>
        {
            double eta = coefficients.Select((value, j) => value * Columns(organ)[i, j]).Sum() + (Columns(organ).Offset?[i] ?? 0);
            return score(i, k, organ) * truth.Link.Evaluate(eta).Slope / Variance(i, organ);
        });
        double[] first = ForPredictor(0);
        double[] second = ForPredictor(1);
        foreach (int j in Enumerable.Range(0, coefficients.Length))
        {
            yield return ByOutcome((i, k) => Columns(0)[i, j] * first[i * outcomes + k] + Columns(1)[i, j] * second[i * outcomes + k]);
        }
    }

    // An outcome that cannot happen has a score of 0/0, and no part in any sample.
    private double[] ByOutcome(Func<int, int, double> score) => Arrays.Make(
        subjects.Length * outcomes, n => score(n / outcomes, n % outcomes) is var value && double.IsFinite(value) ? value : 0);
}
