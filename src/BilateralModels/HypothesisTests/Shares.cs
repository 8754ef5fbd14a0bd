namespace BilateralModels.HypothesisTests;

/// <summary>
/// The share affected among some members of a sample, with no model. Its limits are those of Korn and Graubard (1998): exact binomial
/// limits at the number of independent responses that would be as precise.
/// </summary>
internal static class Shares
{
    private const string Unmeasured = "A share with no standard error, as when it is 0 or 1, shows nothing of how alike a subject's "
        + "responses are. Its limits count each subject once, which is the cautious choice.";

    /// <summary>The named share among some members of a sample, which are in order.</summary>
    public static Interval Of(string name, Sample sample, int[] members, double level)
    {
        Tails.Multiplier(level);
        Units all = new(sample, members);
        Units subjects = Units.Of(sample, members, sample.Subject);
        double weight = all.Weight;
        double share = all.Affected.Weight / weight;
        double variance = sample.VarianceOfTotal(members, m => (sample.Values[m] - share) / weight);

        // With no variation to measure, each subject counts once, as if its responses always agreed.
        bool measured = variance > Tolerances.Rounding * share * (1 - share) / all.Count && subjects.Count > 1 && share is > 0 and < 1;
        double effective = measured ? share * (1 - share) / variance : subjects.Count;
        if ((measured || sample.Survey is not null) && all.Count > 1)
        {
            // A variance from few clusters is worth less than one from as many independent responses.
            double Multiplier(double freedom) => new WaldLaw((int)Math.Clamp(freedom, 1, int.MaxValue)).Multiplier(level);
            double ratio = Multiplier(all.Count - 1) / Multiplier(subjects.Degrees);
            effective *= Math.Min(1, ratio * ratio);
        }

        effective = Math.Min(effective, all.Count);
        (double lower, double upper) = Tails.BinomialLimits(share * effective, effective, level);
        return new(name, share, measured ? Math.Sqrt(variance) : double.NaN, lower, upper, level, IntervalMethod.Score)
        {
            MethodName = "Korn-Graubard",
            Remark = measured || sample.Survey?.Columns.Cluster is null ? null
                : Caution.Of("share-without-error", "Where a share has no standard error, as when it is 0 or 1 or rests on one cluster, "
                    + "its limits treat the subjects as independent, and are too narrow if they are not."),
        };
    }

    /// <summary>Adds a table of shares, each beside its counts.</summary>
    /// <remarks>The headers are of the numerator and of the share. A row has a share and the members that it is among.</remarks>
    public static Report AddTo(Report report, string caption, (string Count, string Share) headers, (Interval Share, Units Among)[] rows) =>
        rows.Length == 0 ? report : report
            .Table(
                Invariant($"{caption}, with {100 * rows[0].Share.Level:0.###}% limits"),
                ["", headers.Count, "N", headers.Share, "Std. error", "Lower", "Upper"],
                rows.Select(Cell[] (row) =>
                [
                    row.Share.Name, row.Among.Affected.Count, row.Among.Count,
                    row.Share.Estimate, row.Share.StandardError, row.Share.Lower, row.Share.Upper,
                ]))
            .Warn(rows.Select(row => row.Share.Remark))
            .Note(rows.Any(row => double.IsNaN(row.Share.StandardError) && row.Share.Note is null) ? Unmeasured : "");
}
