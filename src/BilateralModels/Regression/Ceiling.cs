namespace BilateralModels.Regression;

/// <summary>Tells when organs with unlike rates cap a model's dependence, which then distorts every estimate and limit.</summary>
internal static class Ceiling
{
    private const int MostScreened = 2000, MostShown = 4;

    // Short of the edge, the odds-ratio model must gain this much log-likelihood, which is 2 of AIC.
    private const double ClearGain = 1;

    /// <summary>The warning with the odds-ratio model's figures, or null. That model is fitted only at or near an edge.</summary>
    public static Caution? Warning(RegressionFit fit)
    {
        bool onEdge = fit.Convergence.OnBoundary;
        if (!fit.Kernel.HasEdges || fit.Design.OrganLevelCovariate is null || fit.Regression.Penalty is not null
            || fit.Convergence is not { Converged: true, Separated.Count: 0 } || !IsNearCap(fit) || Alternative(fit) is not { } other
            || (!onEdge && other.Model.Solution.LogLikelihood < fit.Model.Solution.LogLikelihood + ClearGain))
        {
            return null;
        }

        Parameter[] shown = [.. other.Model.Coefficients.Skip(fit.Design.Matrix.HasIntercept ? 1 : 0).Take(MostShown)];
        if (shown.Length == 0)
        {
            return null;
        }

        IEnumerable<string> figures = shown.Select(item => Invariant(
            $"{Messages.Quote(item.Name)} = {item.Estimate:G3} (standard error {item.StandardError:G3}, ")
            + Invariant($"95% limits {item.Lower:G3} to {item.Upper:G3})"));
        return Caution.Of(
            "dependence-ceiling",
            $"The {fit.Regression.Model.Name} model cannot hold these data: a subject's organs have unlike rates, which cap "
                + $"{fit.Regression.Model.DependenceName}. Its estimates and limits can be wrong, and neither profile limits nor the "
                + "sandwich mend that. Refit with Model = new OddsRatioModel(), which has no cap, and gives "
                + $"{string.Join(" and ", figures)}.",
            ("estimate", shown[0].Estimate), ("standardError", shown[0].StandardError)).Naming(shown.Select(item => item.Name));
    }

    /// <summary>Whether the fit is on an edge, or a dependence two standard errors higher would leave some pair no valid chances.</summary>
    private static bool IsNearCap(RegressionFit fit)
    {
        KernelRows rows = fit.Design.Matrix;
        var subjects = new SubjectModel(fit.Model, fit.Kernel);
        Margin MarginOf(OrganColumns organs, int row)
        {
            LinkValue value = fit.Forecaster.Linear.Organ(organs, row).Value;
            return new(value.Rate, value.Complement);
        }

        double Higher(int row, int stratum)
        {
            double[] function = subjects.Dependence(rows.Dependence, row, stratum);
            return fit.Model.Solution.Estimate(function) + 2 * fit.Model.Solution.Uncertainty.StandardError(function);
        }

        double[]? byStratum = rows.Dependence is null ? Arrays.Make(fit.Model.Dependence.Count, stratum => Higher(0, stratum)) : null;
        bool IsNear((int Row, Segment Segment) at)
        {
            double higher = byStratum?[at.Segment.Stratum] ?? Higher(at.Row, at.Segment.Stratum);
            Margin first = MarginOf(rows.First, at.Row);
            Margin second = MarginOf(rows.Second!, at.Row);
            Cells cells = fit.Kernel.Terms(first, second, higher).Cells;
            return first.Rate != second.Rate && Math.Min(cells.FirstOnly, cells.SecondOnly) < 0;
        }

        return fit.Convergence.OnBoundary || rows.RowsWithSegments(1 + rows.Rows / MostScreened).Where(at => !at.Segment.Lone).Any(IsNear);
    }

    /// <summary>The odds-ratio model's fit, unless it too meets an edge, which is then the link's or the data's.</summary>
    private static RegressionFit? Alternative(RegressionFit fit)
    {
        try
        {
            BilateralRegression regression =
                fit.Regression with { Model = new OddsRatioModel(), Start = null, Fitter = fit.Regression.Fitter as NewtonFitter };
            RegressionFit other = regression.Fit(fit.Data);
            return other.Convergence is { Converged: true, OnBoundary: false } ? other.WithCovariance(fit.CovarianceKind) : null;
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
