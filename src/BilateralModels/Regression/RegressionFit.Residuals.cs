namespace BilateralModels.Regression;

// The residuals behind the plots.
public sealed partial class RegressionFit
{
    /// <summary>
    /// Each subject's mean fitted rate and randomised quantile residual. Where <see cref="Diagnose"/> has one residual for a row of counts,
    /// this has one for each of its subjects, so that together they are standard normal when the model holds.
    /// </summary>
    /// <param name="seed">The seed of the residuals.</param>
    /// <param name="limit">With more subjects than this, a random sample of about so many is taken.</param>
    /// <exception cref="ArgumentOutOfRangeException">The limit is below 1.</exception>
    public IReadOnlyList<(double Rate, double Residual)> QuantileResiduals(long seed = 1, int limit = 200_000)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(limit);
        var random = new SeededRandom(seed, -2);
        double share = Math.Min(1, limit / Subjects);
        List<(double, double)> residuals = [];
        foreach (SubjectDiagnostics row in Diagnose(seed))
        {
            double rate = (row.FirstRate + (row.SecondRate ?? row.FirstRate)) / 2;
            for (int copy = 0, copies = (int)(row.Weight * share + random.NextDouble()); copy < copies; copy++)
            {
                double residual = copy == 0 ? row.QuantileResidual : Diagnosis.Quantile(row.Chances, row.Observed, random.NextDouble());
                residuals.Add((rate, residual));
            }
        }

        return residuals;
    }
}
