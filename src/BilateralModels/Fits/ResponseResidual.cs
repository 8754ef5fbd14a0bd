namespace BilateralModels.HypothesisTests;

/// <summary>One organ's, visit's or member's response against what a fit expects from its covariates alone.</summary>
public sealed record ResponseResidual
{
    private ResponseResidual()
    {
    }

    /// <summary>The subject's id, or its row number from 1 when the data have no ids.</summary>
    public string Id { get; private init; } = "";

    /// <summary>The row of the table, from 0.</summary>
    public int Row { get; private init; }

    /// <summary>The number of like subjects that it stands for.</summary>
    public double Weight { get; private init; }

    /// <summary>The response: 0 or 1, a measurement, a count, or a grade's position among the fit's grades, from 0.</summary>
    public double Observed { get; private init; }

    /// <summary>Its fitted mean.</summary>
    public double Expected { get; private init; }

    /// <summary>Observed less expected, over the fitted standard deviation, which for a count includes the dispersion.</summary>
    public double Pearson { get; private init; }

    /// <summary>
    /// The randomised quantile residual (Dunn and Smyth 1996), which is standard normal when the model holds. It is NaN for measurements
    /// and counts, whose distribution is not modelled.
    /// </summary>
    public double Quantile { get; private init; }

    internal static ResultList<ResponseResidual> List(
        Predictor predictor, Sample sample, (double[] Values, double Scale) responses, long seed)
    {
        Func<int, double[]> expectations = predictor.Expectations(sample.Table, sample.Rows);
        ResponseResidual Of(int m)
        {
            double[] above = expectations(m);
            double observed = responses.Values[m];
            double mean = above.Sum();
            double[]? chances = predictor.Family.IsChance ? [.. above.Prepend(1).Zip(above.Append(0), (from, past) => from - past)] : null;
            double variance = chances?.Select((chance, k) => chance * (k - mean) * (k - mean)).Sum()
                ?? responses.Scale * predictor.Family.Variance.At(mean);
            return new()
            {
                Id = sample.Data.Layout.IdAt(sample.Rows[m]),
                Row = sample.Data.Layout.TableRow(sample.Rows[m]),
                Weight = sample.CountOf(m),
                Observed = observed,
                Expected = mean,
                Pearson = observed == mean ? 0 : (observed - mean) / Math.Sqrt(variance),
                Quantile = chances is null ? double.NaN : Tails.QuantileResidual(chances, (int)observed, SeededRandom.FirstOf(seed, m)),
            };
        }

        string[] last = predictor.Family.IsChance ? ["Quantile"] : [];
        var rows = new OnDemandList<ResponseResidual>(sample.Count, Of);
        return new(rows, () => new Report($"Residuals by {sample.Names.Member}")
            .Table(
                "",
                ["Id", "Row", "Weight", "Observed", "Expected", "Pearson", .. last],
                rows.Select(row => new Cell[] { row.Id, row.Row, row.Weight, row.Observed, row.Expected, row.Pearson, row.Quantile }[
                    ..(predictor.Family.IsChance ? ^0 : ^1)]))
            .Warn(predictor.Model.Cautions)
            .Note($"The residuals of one {sample.Names.Subject} are correlated, as its responses are."));
    }
}
