using Encoded = (BilateralModels.Formulas.OrganColumns Columns, bool[] Missing);

namespace BilateralModels.Ordinal;

internal enum GradeOf
{
    Organ,
    Fellow,
    Worse,
}

/// <summary>The predictions for one table of new rows, and their layout. The fellows' columns are null if they are the organs'.</summary>
internal sealed class GradeForecast(
    GradePredictor predictor, Encoded organs, Encoded? fellows, RowContext context, double level, Func<int, Caution?> far)
{
    private static readonly string[] Titles = ["Organ", "Fellow", "Worse of the two"];

    public ResultList<GradePrediction> Rows
    {
        get
        {
            var rows = new OnDemandList<GradePrediction>(organs.Missing.Length, row => new(this, row));
            return new(rows, () => ReportOf(rows), () => context.Beside(
                [.. Shown.SelectMany(whose => Grades.Select(grade => $"{whose} {grade}"))],
                row => [.. Shown.SelectMany(whose => Exactly(row, whose))],
                Model.Cautions));
        }
    }

    private FittedModel Model => predictor.Model;

    private string[] Grades => predictor.Grades;

    private GradeOf[] Shown => fellows is null ? [GradeOf.Organ, GradeOf.Worse] : [GradeOf.Organ, GradeOf.Fellow, GradeOf.Worse];

    public GradeChances Exactly(int row, GradeOf whose)
    {
        SplitChance[] cuts = IsMissing(row, whose) ? [] : Cuts(row, whose);
        return List(row, whose, "", (name, grade) => predictor.Between(name, cuts[grade], cuts[grade + 1], level));
    }

    public GradeChances AtLeast(int row, GradeOf whose)
    {
        SplitChance[] cuts = IsMissing(row, whose) ? [] : Cuts(row, whose);
        return List(row, whose, " or above", (name, grade) =>
            grade == 0 ? new(name, 1, 0, 1, 1, level, IntervalMethod.Wald) { Inherited = Model.Cautions }
            : whose == GradeOf.Worse ? predictor.Between(name, cuts[grade], cuts[^1], level)
            : predictor.Above[grade - 1].Mean(name, Organ(row, whose, grade - 1), level));
    }

    public Report ReportOf(IEnumerable<GradePrediction> predictions)
    {
        (int Row, GradeOf Whose, string Grade, Interval Chance)[] lines =
            [.. predictions.SelectMany(one => Shown.SelectMany(
                whose => Exactly(one.Row, whose).Select((chance, k) => (one.Row, whose, Grades[k], chance))))];
        return new Report("Predicted grades")
            .Table(
                Invariant($"The chance of each grade, with {100 * level:0.###}% Wald limits"),
                ["Row", .. context.Shown, "For", "Grade", "Chance", "Lower", "Upper"],
                lines.Select(Cell[] (line) =>
                [
                    line.Row, .. context.CellsOf(line.Row), Titles[(int)line.Whose], line.Grade, line.Chance.Estimate,
                    line.Chance.Lower, line.Chance.Upper,
                ]))
            .Warn(Model.Cautions)
            .Warn(lines.Select(line => line.Chance.Remark))
            .Note(fellows is not null ? ""
                : "The worse of the two is for two organs that both have the row's covariates. "
                    + "Where they differ, pass the fellows' rows too.");
    }

    private Encoded Side(GradeOf whose) => whose == GradeOf.Fellow ? fellows ?? organs : organs;

    private bool IsMissing(int row, GradeOf whose) =>
        Side(whose).Missing[row] || (whose == GradeOf.Worse && Side(GradeOf.Fellow).Missing[row]);

    private FittedOrgan Organ(int row, GradeOf whose, int threshold) => predictor.Above[threshold].Organ(Side(whose).Columns, row);

    /// <summary>The split at each threshold, between those at the two ends of the scale.</summary>
    private SplitChance[] Cuts(int row, GradeOf whose)
    {
        SplitChance At(int threshold, GradeOf side) => side == GradeOf.Worse
            ? predictor.Worse(At(threshold, GradeOf.Organ), At(threshold, GradeOf.Fellow))
            : predictor.Split(Organ(row, side, threshold));
        var none = new double[Model.Size];
        return [new(0, 1, none, true), .. Enumerable.Range(0, Grades.Length - 1).Select(j => At(j, whose)), new(1, 0, none, true)];
    }

    private GradeChances List(int row, GradeOf whose, string orAbove, Func<string, int, Interval> chance) => new(Grades, Interval.List(
        $"The chance of each grade{orAbove}",
        [
            .. Grades.Select(grade => $"{Titles[(int)whose]}: grade {grade}{orAbove}")
                .Select((name, k) => IsMissing(row, whose) ? Model.Unknown(name, level, FitCautions.Incomplete)
                    : chance(name, k).Noting(far(row))),
        ],
        Model.Cautions));
}
