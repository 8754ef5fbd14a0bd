namespace BilateralModels.Regression;

/// <summary>Sets a fit against its own subjects.</summary>
internal sealed class Diagnosis(RegressionFit fit, SubjectModel model, Matrix covariance)
{
    // Where the outcomes of lone organs start among the names, and those of organs that are counted singly.
    private const int Lone = 3, Single = 5;

    private static readonly string[] OutcomeNames = ["none", "one", "both", "lone unaffected", "lone affected", "unaffected", "affected"];

    private readonly PairFrame design = fit.Design.IsMerged ? fit.Regression.Unmerged(fit.Data) : fit.Design;

    public ResultList<SubjectDiagnostics> BySubject(long seed)
    {
        var coefficients =
            Matrix.FromRows([.. Enumerable.Range(0, fit.Coefficients.Count).Select(fit.Model.FunctionOf)], covariance.Rows);
        int[]? rows = design.RowsInInputOrder();
        var subjects = new OnDemandList<SubjectDiagnostics>(
            design.Matrix.Rows, subject => Describe(rows?[subject] ?? subject, coefficients, SeededRandom.FirstOf(seed, subject)));
        return new(subjects, () => new Report("Diagnostics by subject")
            .Table(
                "Fitted values, residuals and influence",
                ["Id", "Weight", "Observed", "Expected", "Pearson", "Deviance", "Quantile", "Leverage", "Cook's distance"],
                subjects.Select(Cell[] (row) =>
                [
                    row.Id, row.Weight, row.Observed, row.Expected,
                    row.PearsonResidual, row.DevianceResidual, row.QuantileResidual, row.Leverage, row.CooksDistance,
                ]))
            .Warn(fit.Model.Cautions));
    }

    /// <summary>Counts subjects by outcome or, for a column that differs between a subject's organs, organs.</summary>
    public ResultList<ExpectedCount> Counts(string? by)
    {
        (int[]? codes, int[]? fellows, string[] levels) = by is null ? (null, null, ["all"]) : design.LevelsOfRows(by);
        var observed = new Matrix(levels.Length, OutcomeNames.Length);
        var expected = new Matrix(levels.Length, OutcomeNames.Length);
        foreach ((int row, Segment segment) in design.Matrix.RowsWithSegments())
        {
            Cells cells = Fitted(row, segment).Cells;
            double outcome = design.Matrix.Outcome[row];
            void Add(int level, int first, int affected, params ReadOnlySpan<double> chances)
            {
                double weight = design.Matrix.Weight?[row] ?? 1;
                observed[level, first + affected] += weight;
                Vectors.AddScaled(expected.Row(level)[first..], weight, chances);
            }

            if (fellows is null)
            {
                Add(codes?[row] ?? 0, segment.Lone ? Lone : 0, Affected(row), cells.None, cells.One, cells.Both);
                continue;
            }

            Add(codes![row], Single, Outcomes.FirstAffected(outcome) ? 1 : 0, cells.None + cells.SecondOnly, cells.FirstOnly + cells.Both);
            if (!segment.Lone)
            {
                Add(fellows[row], Single, Outcomes.SecondAffected(outcome)
                    ? 1 : 0, cells.None + cells.FirstOnly, cells.SecondOnly + cells.Both);
            }
        }

        Tally tally = design.Matrix.Tally;
        bool IsShown(int k) => fellows is not null ? k >= Single : k < Single && (k < Lone ? tally.Pairs : tally.Lone) > 0;
        ExpectedCount[] rows =
        [
            .. levels.SelectMany((name, level) => Arrays.Where(OutcomeNames.Length, IsShown)
                .Select(k => new ExpectedCount(name, OutcomeNames[k], observed[level, k], expected[level, k]))),
        ];
        return new(rows, () => new Report("Observed and expected counts")
            .Table(
                fellows is null ? "Subjects" : "Organs",
                [by is null ? "" : fit.LabelOf(by), "Outcome", "Observed", "Expected"],
                rows.Select(Cell[] (row) => [row.Level, row.Outcome, row.Observed, row.Expected]))
            .Warn(fit.Model.Cautions)
            .Note(design.Survey?.Columns.Weights is null ? "" : "The counts are weighted, with weights that have a mean of 1."));
    }

    private int Affected(int row) => int.PopCount((int)design.Matrix.Outcome[row] & 3);

    private FittedSubject Fitted(int row, Segment segment)
    {
        FittedOrgan first = fit.Forecaster.Linear.Organ(design.Matrix.First, row);
        return segment.Lone
            ? model.Lone(first)
            : model.Pair(
                first,
                design.Matrix.Second is { } second ? fit.Forecaster.Linear.Organ(second, row) : first,
                model.Dependence(design.Matrix.Dependence, row, segment.Stratum));
    }

    private SubjectDiagnostics Describe(int row, Matrix coefficients, double uniform)
    {
        Segment segment = design.Matrix.SegmentOf(row);
        FittedSubject subject = Fitted(row, segment);
        Cells cells = subject.Cells;
        int cell = (int)design.Matrix.Outcome[row] & 3;
        int affected = Affected(row);
        double[] counts = [cells.None, cells.One, cells.Both];

        // Sums over the other outcomes keep their digits when the observed one is nearly certain.
        double residual = Vectors.Dot(counts, [affected, affected - 1, affected - 2]);
        double variance = cells.One * (cells.None + cells.Both) + 4 * cells.None * cells.Both;
        double chance = Math.Min(1, counts[affected]);

        var information = new Matrix(3, 3);
        for (int k = 0; k < 4; k++)
        {
            // A cell that touches 0 fixes a direction, which the covariance already leaves out.
            double floor = Math.Max(Tolerances.SquareUnderflow, Constraint.Touching * Vectors.Norm(subject.Slopes.Row(k)));
            information.AddOuter(cells[k] > floor ? 1 / cells[k] : 0, subject.Slopes.Row(k));
        }

        double[] score = Vectors.Plus([0, 0, 0], 1 / Math.Max(cells[cell], Tolerances.Least), subject.Slopes.Row(cell));
        double[]? inflated = Deletion.InflatedScore(subject.Functions, score, information, covariance, out double leverage);
        (int firstRow, int secondRow) = design.TableRowsOf(row);
        return new()
        {
            Id = design.IdOf(row),
            FirstRow = firstRow,
            SecondRow = segment.Lone ? null : secondRow,
            Weight = design.Matrix.Weight?[row] ?? 1,
            Observed = affected,
            Expected = cells.One + 2 * cells.Both,
            FirstRate = cells.FirstOnly + cells.Both,
            SecondRate = segment.Lone ? null : cells.SecondOnly + cells.Both,
            PearsonResidual = residual == 0 ? 0 : residual / Math.Sqrt(variance),
            DevianceResidual = Math.CopySign(Math.Sqrt(-2 * Math.Log(chance)), residual),
            QuantileResidual = Tails.QuantileResidual(counts, affected, uniform),
            Chances = counts,
            Leverage = Math.Max(0, leverage),
            CooksDistance = inflated is null ? double.PositiveInfinity : covariance.Quadratic(inflated) / covariance.Rows,
            CoefficientChanges = inflated is null
                ? [.. fit.Coefficients.Select(_ => double.NaN)]
                : coefficients.Multiply(covariance.Multiply(inflated)),
        };
    }
}
