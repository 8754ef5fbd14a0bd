namespace BilateralModels.Regression;

// Predictions, here or in another program, and residuals.
public sealed partial class RegressionFit
{
    /// <summary>
    /// Predicts for new subjects, one to a row, in the table's order. Both organs share the row's covariates, unless the table has the
    /// training data's left and right columns.
    /// </summary>
    /// <param name="table">The columns that the formula uses, and any that the dependence varies with.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<Prediction> Predict(Table table, double level = 0.95) => Forecaster.Predict(table, null, level);

    /// <summary>
    /// Predicts for new organs, one to a row, in the table's order. Each row is the first organ of its prediction, and the row with the
    /// same id its fellow.
    /// </summary>
    /// <param name="table">The organs.</param>
    /// <param name="subject">The column of subject ids. An organ without a fellow is taken to have one like itself.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent or holds an unseen level, or an id has more than two rows.</exception>
    public ResultList<Prediction> Predict(Table table, string subject, double level = 0.95) =>
        Forecaster.Predict(table, subject ?? throw new ArgumentNullException(nameof(subject)), level);

    /// <inheritdoc cref="IFit.Save(string)"/>
    public new void Save(string path) => base.Save(path);

    /// <inheritdoc cref="IFit.Save(Stream)"/>
    public new void Save(Stream stream) => base.Save(stream);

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
                double residual = copy == 0 ? row.QuantileResidual : Tails.QuantileResidual(row.Chances, row.Observed, random.NextDouble());
                residuals.Add((rate, residual));
            }
        }

        return residuals;
    }
}
