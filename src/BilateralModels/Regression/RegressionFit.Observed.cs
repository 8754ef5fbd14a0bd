using BilateralModels.Data;
using BilateralModels.Numerics;
using BilateralModels.Reporting;

namespace BilateralModels.Regression;

// The data as the fit saw them, to set beside it.
public sealed partial class RegressionFit
{
    /// <summary>The columns that the formula uses.</summary>
    public IReadOnlyList<string> Columns => Design.Encoding.ColumnsUsed.AsReadOnly();

    /// <summary>The share of organs that are affected at each value of a covariate, in rising order, among those fitted.</summary>
    /// <param name="column">A numeric column of the formula. Each organ counts at its own value.</param>
    /// <exception cref="BilateralDataException">The column is a factor, or is not in the formula.</exception>
    public IReadOnlyList<(double Value, double Rate, double Organs)> ObservedRates(string column)
    {
        ArgumentNullException.ThrowIfNull(column);
        string name = Columns.FirstOrDefault(used => used.Equals(column.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new BilateralDataException(
                $"The formula does not use the column {Messages.Quote(column)}.{Messages.Nearest(column, Columns)} "
                + $"It uses: {Messages.List(Columns)}.");
        if (Design.Encoding.LevelsOf(name) is not null)
        {
            throw new BilateralDataException(
                $"A numeric column is needed, but {Messages.Quote(name)} is a factor. Use ExpectedCounts(column) for its counts, "
                + "or give Standardize(column).Rates to Plot.Forest.");
        }

        Observations subjects = Grouping.Complete(Data, Regression.DependenceBy is { } by ? [.. Columns, by] : [.. Columns], out _);
        double[] values = Data.Source.Numbers(name);
        Dictionary<double, (double Affected, double Organs)> totals = [];
        void Count(int row, bool affected, double weight)
        {
            (double before, double organs) = totals.GetValueOrDefault(values[row]);
            totals[values[row]] = (before + (affected ? weight : 0), organs + weight);
        }

        foreach ((int i, double outcome) in subjects.Outcome.Index())
        {
            Count(subjects.FirstRow(i), Outcomes.FirstAffected(outcome), subjects.WeightOf(i));
            if (!Outcomes.IsLone(outcome))
            {
                Count(subjects.SecondRow(i), Outcomes.SecondAffected(outcome), subjects.WeightOf(i));
            }
        }

        return [.. totals.OrderBy(at => at.Key).Select(at => (at.Key, at.Value.Affected / at.Value.Organs, at.Value.Organs))];
    }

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
