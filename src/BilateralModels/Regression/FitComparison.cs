namespace BilateralModels.Regression;

/// <summary>Compares fits, after checking that they can be compared.</summary>
internal static class FitComparison
{
    public static ResultList<RankedFit> Rank(IReadOnlyList<RegressionFit> fits, Criterion criterion, IReadOnlyList<Caution> refused)
    {
        if (fits.Count == 0 || !Enum.IsDefined(criterion))
        {
            throw new ArgumentException("A ranking needs at least one fit, model and link, and the criterion Aic or Bic.");
        }

        foreach (RegressionFit fit in fits)
        {
            RequireSameData(fits[0], fit);
        }

        double Value(RegressionFit fit) => criterion == Criterion.Aic ? fit.Aic : fit.Bic;
        double best = fits.Min(Value);
        double total = fits.Sum(fit => Math.Exp((best - Value(fit)) / 2));
        RankedFit[] rows =
        [
            .. fits.OrderBy(Value).Select(fit => new RankedFit(fit, Value(fit) - best, Math.Exp((best - Value(fit)) / 2) / total)),
        ];
        static string Remark(RegressionFit fit) =>
            !fit.Convergence.Converged ? "not converged"
                : fit.Convergence.Separated.Count > 0 ? "separated"
                : fit.Convergence.OnBoundary ? "on the boundary"
                : "";
        return new(rows, () => new Report($"Fits ranked by {criterion.ToString().ToUpperInvariant()}")
            .Table(
                "The best first",
                ["Model", "Link", "Formula", "Parameters", "AIC", "BIC", "Difference", "Weight", "Remark"],
                rows.Select(Cell[] (row) =>
                [
                    row.Model, row.Link, row.Fit.Regression.Formula,
                    row.Fit.Regression.Penalty?.Scale is null ? (Cell)row.Fit.Parameters : row.Fit.EffectiveParameters,
                    row.Aic, row.Bic, row.Difference, Cell.P(row.Weight), Remark(row.Fit),
                ]))
            .Warn([.. refused, fits[0].Regression.Penalty?.Caution, .. fits[0].Design.Cautions]));
    }

    public static TestResult Test(RegressionFit a, RegressionFit b)
    {
        RequireSameData(a, b);
        (RegressionFit small, RegressionFit large) = a.Model.Size <= b.Model.Size ? (a, b) : (b, a);
        if (WhyNotNested(small, large) is { } reason)
        {
            throw new ModelException(
                $"The fits are not nested, so there is no likelihood-ratio test between them: {reason}. "
                + "Compare them with RegressionFit.Rank.");
        }

        int informed = Math.Max(0, large.InformedDependences.Length - small.InformedDependences.Length);
        int degrees = large.Coefficients.Count - small.Coefficients.Count + informed;
        (double below, Convergence end) =
            large.Regression.Penalty is null ? (small.LogLikelihood, small.Convergence) : UnderPenaltyOf(large, small);
        Caution? note = FitCautions.Unfinished(large.Convergence, end)
            ?? (large.Convergence.OnBoundary ? FitCautions.Boundary : end.OnBoundary ? FitCautions.NullBoundary : null);
        return LikelihoodRatioTest.Of(large.PenalizedLogLikelihood, below, degrees, note) with { Inherited = large.Model.Cautions };
    }

    public static void RequireLikelihood(SurveyDesign? survey) =>
        SurveyDesign.RequireNone(survey, "A comparison of likelihoods", FitCautions.NoLikelihood.Message);

    public static void RequireSameData(RegressionFit a, RegressionFit b)
    {
        RequireLikelihood(a.Design.Survey ?? b.Design.Survey);
        if (a.Regression.Penalty != b.Regression.Penalty)
        {
            static string Name(RegressionFit fit) => fit.Regression.Penalty?.ToString() ?? "none";
            throw new ModelException(
                $"The fits have different penalties ({Name(a)}, and {Name(b)}), so their likelihoods cannot be compared. "
                + "Give both the same Penalty. To compare the scales of a ridge, use ChooseRidge.");
        }

        if (!a.Design.SameObservations(b.Design))
        {
            throw new ModelException(
                Invariant($"The fits are of different data ({a.Organs:0.##} and {b.Organs:0.##} organs), so their likelihoods cannot be ")
                + "compared. Fit both to the same rows; if a covariate of one has missing values, filter those rows out for both.");
        }
    }

    /// <summary>The smaller model's maximum under the larger design's penalty, as Heinze and Schemper (2002) test it.</summary>
    private static (double Value, Convergence End) UnderPenaltyOf(RegressionFit large, RegressionFit small)
    {
        Layout part = new(small);
        Layout whole = new(large);
        int[] kept = Array.ConvertAll(part.Columns, column => Array.FindIndex(whole.Columns, column.SequenceEqual));
        if (kept.Contains(-1) || kept.Distinct().Count() < kept.Length || !part.Offset.SequenceEqual(whole.Offset))
        {
            throw new ModelException(
                "Penalised fits can be tested against each other only when the smaller formula's columns are among the larger one's. "
                + "Use Test on the larger fit, with a Hypothesis that gives the smaller one.");
        }

        CancellationToken cancellation = large.Inference.Cancellation;
        RegressionFit wide = large.Regression.WithDependenceOf(small.Regression).Fit(large.Data, null, cancellation);
        int[] dropped = [.. Enumerable.Range(0, whole.Columns.Length).Except(kept)];
        Solution restricted = dropped.Length == 0 ? wide.Model.Solution
            : wide.WithCancellation(cancellation).Inference.Under(wide.Model.Restrict(Hypothesis.Zero(whole.Columns.Length, dropped)))
                ?? throw Inference.Impossible("of the smaller fit");
        return (restricted.LogLikelihood, restricted.Convergence);
    }

    private static string? WhyNotNested(RegressionFit small, RegressionFit large)
    {
        IBilateralModel inner = small.Regression.Model;
        IBilateralModel outer = large.Regression.Model;
        Link smallLink = small.Regression.Link;
        Link largeLink = large.Regression.Link;
        if (!smallLink.Equals(largeLink) && (smallLink.GetType(), smallLink.Name) != (largeLink.GetType(), largeLink.Name))
        {
            return "their links differ";
        }

        if ((inner.GetType(), inner.Name) != (outer.GetType(), outer.Name)
            && !(ModelKernel.For(inner) == ModelKernel.Independence && outer.Independence is not null))
        {
            return $"the {inner.Name} model is not a special case of the {outer.Name} model";
        }

        Layout part = new(small);
        Layout whole = new(large);
        if (small.Dependence.Count > 1 && !whole.SpansDependenceOf(part))
        {
            return whole.Dependence is null && part.Dependence is null
                ? "the smaller fit's dependence strata are not unions of the larger one's"
                : "the smaller fit's dependence varies in a way that the larger one's cannot";
        }

        Subspace span = Subspace.Of(whole.Offset.Length, whole.Columns, 0);
        bool Outside(double[] column, double size) => Vectors.Norm(span.Residual(column)) > Tolerances.Cancellation * size;
        int stray = Array.FindIndex(part.Columns, column => Outside(column, Vectors.Norm(column)));
        return stray >= 0 ? $"{Messages.Quote(small.Coefficients[stray].Name)} is not a combination of the larger fit's columns"
            : Outside(Vectors.Plus(part.Offset, -1, whole.Offset), Vectors.Norm(part.Offset) + Vectors.Norm(whole.Offset))
                ? "their offsets differ"
            : small.Model.Size == large.Model.Size ? "they are the same model"
            : null;
    }

    /// <summary>A fit's columns with an entry for each organ, and its strata, in the order of the input.</summary>
    private sealed class Layout
    {
        public Layout(RegressionFit fit)
        {
            PairFrame design = fit.Regression.Unmerged(fit.Data);
            KernelRows rows = design.Matrix;
            Columns = [.. rows.Names.Select(_ => new double[2 * rows.Rows])];
            Offset = new double[2 * rows.Rows];
            Stratum = new int[rows.Rows];
            int[] patterns = rows.DependencePatterns();
            Dependence = rows.Dependence is null ? null : Arrays.Make(rows.Dependences, _ => new double[rows.Rows]);
            for (int row = 0; row < rows.Rows; row++)
            {
                Stratum[design.SubjectOf(row)] = patterns[row];
                for (int k = 0; k < Dependence?.Length; k++)
                {
                    Dependence[k][design.SubjectOf(row)] = rows.Dependence![row, k];
                }

                for (int side = 0; side < 2; side++)
                {
                    OrganColumns organ = side == 0 ? rows.First : rows.Second ?? rows.First;
                    int place = 2 * design.SubjectOf(row) + side;
                    Offset[place] = organ.Offset?[row] ?? 0;
                    for (int j = 0; j < Columns.Length; j++)
                    {
                        Columns[j][place] = organ[row, j];
                    }
                }
            }
        }

        public double[][] Columns { get; }

        public double[] Offset { get; }

        public int[] Stratum { get; }

        /// <summary>The columns of a formula for the dependence, with an entry for each subject, or null.</summary>
        public double[][]? Dependence { get; }

        public bool SpansDependenceOf(Layout other)
        {
            if (Dependence is null)
            {
                return Stratum.Zip(other.Stratum).Distinct().CountBy(pair => pair.First).All(stratum => stratum.Value == 1);
            }

            var span = Subspace.Of(Stratum.Length, Dependence, 0);
            return (other.Dependence
                ?? other.Stratum.Distinct().Select(one => Array.ConvertAll(other.Stratum, own => own == one ? 1.0 : 0)))
                .All(column => Vectors.Norm(span.Residual(column)) <= Tolerances.Cancellation * Vectors.Norm(column));
        }
    }
}
