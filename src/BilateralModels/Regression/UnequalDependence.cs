namespace BilateralModels.Regression;

/// <summary>
/// Tells when one dependence is fitted to arms of unequal size whose own clearly differ. The larger arm then sets it, while the smaller
/// sets the standard error. Between arms of one size the two errors cancel.
/// </summary>
internal static class UnequalDependence
{
    private const int MostArms = 6, FewestPairs = 10;

    // Arms are unequal when one has this many times another's pairs.
    private const double UnequalSizes = 1.5;

    // Crude correlations this many standard errors apart are worth a second fit, whose test must then reach this p-value.
    private const double Screen = 1.96, Clear = 0.03;

    // A standard error that is off by less than this share moves the coverage of 95% limits by about one point.
    private const double Material = 0.05;

    public static Caution? Warning(RegressionFit fit) =>
        fit is { Regression: { DependenceBy: null, DependenceFormula: null, Penalty: null }, CovarianceKind: CovarianceKind.ModelBased }
        && fit is { Model.Dependence.Count: 1, Convergence: { Converged: true, OnBoundary: false, Separated.Count: 0 } }
            ? fit.Design.Encoding.ColumnsUsed.Where(column => IsSuspect(fit, column)).Select(column => Confirmed(fit, column))
                .FirstOrDefault(caution => caution is not null)
            : null;

    private static bool IsSuspect(RegressionFit fit, string column)
    {
        // The first rows tell a measured covariate from a coded arm, and spare a large study the listing of its values.
        Column values = fit.Design.Layout.Source.Find(column);
        if (fit.Design.Encoding.LevelsOf(column) is { } levels ? levels.Length > MostArms
            : Enumerable.Range(0, Math.Min(values.Count, 100)).Select(values.Text).OfType<string>().Distinct().Skip(2).Any())
        {
            return false;
        }

        if (PairsBy(fit.Sample, column) is not { Length: > 1 and <= MostArms } arms
            || arms.Min(arm => arm.Pairs) is var fewest && (fewest < FewestPairs || arms.Max(arm => arm.Pairs) < UnequalSizes * fewest))
        {
            return false;
        }

        Tally low = arms.MinBy(FisherZ);
        Tally high = arms.MaxBy(FisherZ);
        return FisherZ(high) - FisherZ(low) > Screen * Math.Sqrt(1 / low.Pairs + 1 / high.Pairs);
    }

    /// <summary>The whole pairs at each level, or null if the column differs within a subject.</summary>
    private static Tally[]? PairsBy(Sample sample, string column)
    {
        Coding coding = sample.LevelsOf(column);
        var arms = new Tally[coding.Labels.Length];
        for (int m = 1; m < sample.Count; m++)
        {
            if (sample.Subject[m] != sample.Subject[m - 1])
            {
                continue;
            }

            if (coding.Codes[m] != coding.Codes[m - 1])
            {
                return null;
            }

            double count = sample.CountOf(m);
            arms[coding.Codes[m]] += (sample.Values[m] + sample.Values[m - 1]) switch
            {
                0 => new Tally { None = count },
                1 => new Tally { One = count },
                _ => new Tally { Both = count },
            };
        }

        return arms;
    }

    // Half a pair in each cell keeps it finite.
    private static double FisherZ(Tally arm)
    {
        double rate = (arm.One + 2 * arm.Both + 1.5) / (2 * arm.Pairs + 3);
        return Math.Atanh(1 - (arm.One + 0.5) / (arm.Pairs + 1.5) / (2 * rate * (1 - rate)));
    }

    private static Caution? Confirmed(RegressionFit fit, string column)
    {
        RegressionFit own = (fit.Regression with { DependenceBy = column, Start = null }).Fit(fit.Data);
        double p = Tails.ChiSquare(2 * Math.Max(0, own.LogLikelihood - fit.LogLikelihood), own.Model.Dependence.Count - 1);
        (Parameter Pooled, Parameter Apart)[] moved =
        [
            .. fit.Model.Coefficients.Zip(own.Model.Coefficients).Skip(fit.Design.Matrix.HasIntercept ? 1 : 0)
                .Where(both => Math.Abs(both.Second.StandardError / both.First.StandardError - 1) is > Material and < 1),
        ];
        if (!own.Convergence.Converged || p >= Clear || moved is not [var (pooled, apart), ..])
        {
            return null;
        }

        return Caution.Of(
            "unequal-dependence",
            Invariant($"The dependence differs between the levels of {Messages.Quote(column)} (p = {p:G2}), which are of unequal size, ")
                + Invariant($"so these standard errors are off. Refit with DependenceBy = \"{column}\": that of ")
                + Invariant($"{Messages.Quote(pooled.Name)} is then {apart.StandardError:G3}, and not {pooled.StandardError:G3}."),
            ("p", p), ("standardError", apart.StandardError)).Naming(column);
    }
}
