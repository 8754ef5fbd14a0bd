using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Numerics;
using BilateralModels.Reporting;

namespace BilateralModels.Regression;

/// <summary>Makes a fit's predictions for new rows.</summary>
internal sealed class Forecast(RegressionFit fit, SubjectModel model)
{
    private readonly LinearPredictor predictor = fit.Predictor;

    public ResultList<Prediction> Of(Table table, string? subject, double level)
    {
        ArgumentNullException.ThrowIfNull(table);
        Tails.Multiplier(level);
        (OrganColumns first, OrganColumns? second, int[]? stratum, bool[] missing) = fit.Design.EncodeNew(table);
        int[]? fellows = subject is null ? null : Fellows(table, subject);
        string? noCells = stratum is null && fit.Model.Dependence.Count > 1
            ? $"The table has no column {Messages.Quote(fit.Regression.DependenceBy)}, so only the rates are predicted. "
                + "Add it for the chances of none, one and both."
            : null;
        var rows = new Prediction[table.RowCount];
        for (int row = 0; row < rows.Length; row++)
        {
            int other = fellows?[row] ?? row;
            FittedOrgan? own = missing[row] ? null : predictor.Organ(first, row);
            FittedOrgan? fellow = missing[other] ? null
                : other == row && second is null ? own
                : predictor.Organ(other == row ? second! : first, other);
            string? absent = own is null || fellow is null ? Cautions.Incomplete
                : own.Value.Eta != fellow.Value.Eta && !fit.Regression.Model.AllowsUnequalRates
                    ? $"The {fit.Regression.Model.Name} model is undefined for organs with different rates."
                : stratum?[row] != stratum?[other] ? $"The subject's organs differ in {Messages.Quote(fit.Regression.DependenceBy)}."
                : noCells;
            rows[row] = Predict(row, own, fellow, stratum?[row] ?? 0, absent, level);
        }

        return new(rows, () => Tabulate(rows, level));
    }

    private static int[] Fellows(Table table, string subject)
    {
        Ids ids = Ids.Match(table, subject);
        int[] fellows = [.. Enumerable.Range(0, table.RowCount)];
        int[] seen = [.. Enumerable.Repeat(-1, ids.Count)];
        for (int row = 0; row < fellows.Length; row++)
        {
            int before = seen[ids.Codes[row]];
            if (before < 0)
            {
                seen[ids.Codes[row]] = row;
                continue;
            }

            (fellows[row], fellows[before]) = fellows[before] == before ? (before, row) : throw new BilateralDataException(
                $"Subject {Messages.Quote(table.Find(subject).Text(row))} in column {Messages.Quote(subject)} has more than two rows. "
                + "Give each subject at most a row for each organ.");
        }

        return fellows;
    }

    private Prediction Predict(int row, FittedOrgan? own, FittedOrgan? fellow, int stratum, string? absent, double level)
    {
        FittedSubject? subject = absent is null ? model.Pair(own!.Value, fellow!.Value, stratum) : null;
        string? note = subject is { IsValid: false }
            ? $"The row is outside the valid region of the {fit.Regression.Model.Name} model with the {predictor.Link.Name} link, "
                + "so the nearest valid chances are shown."
            : absent;
        bool determined = subject is not null
            && !Enumerable.Range(0, 2).Any(k => fit.Model.Solution.Uncertainty.IsUndetermined(subject.Functions.Row(k)));
        Interval Unknown(string name) => fit.Model.Unknown(name, level, note);

        // The chance of one set of cells, given that the subject is in it or in a second set.
        Interval Chance(string name, double[] yes, double[] no)
        {
            if (subject is null)
            {
                return Unknown(name);
            }

            double[] cells = [subject.Cells.None, subject.Cells.FirstOnly, subject.Cells.SecondOnly, subject.Cells.Both];
            (double p, double q) = (Vectors.Dot(yes, cells), Vectors.Dot(no, cells));
            double total = p + q;
            if (!(total > 0))
            {
                return Unknown(name) with { Note = "The condition has no chance under the fit." };
            }

            double error = !subject.IsValid || !determined ? double.PositiveInfinity
                : fit.Model.Solution.Uncertainty.StandardError(
                    subject.Gradient([.. yes.Zip(no, (y, n) => (y * q - n * p) / total / total)]));
            Interval chance = fit.Model.Chance(name, p / total, q / total, error, level);
            return note is null ? chance : chance with { Note = note };
        }

        return new()
        {
            Row = row,
            Rate = own is { } organ ? predictor.Rate("Rate", organ, level) : Unknown("Rate"),
            FellowRate = fellow is { } other ? predictor.Rate("Fellow's rate", other, level) : Unknown("Fellow's rate"),
            None = Chance("None", [1, 0, 0, 0], [0, 1, 1, 1]),
            One = Chance("One", [0, 1, 1, 0], [1, 0, 0, 1]),
            Both = Chance("Both", [0, 0, 0, 1], [1, 1, 1, 0]),
            AtLeastOne = Chance("At least one", [0, 1, 1, 1], [1, 0, 0, 0]),
            FellowIfAffected = Chance("Fellow if affected", [0, 0, 0, 1], [0, 1, 0, 0]),
            FellowIfUnaffected = Chance("Fellow if unaffected", [0, 0, 1, 0], [1, 0, 0, 0]),
            Note = note,
        };
    }

    private Report Tabulate(Prediction[] rows, double level)
    {
        static Interval[] Parts(Prediction row) => row.Rate.Estimate.Equals(row.FellowRate.Estimate)
            ? [row.Rate, row.None, row.One, row.Both, row.AtLeastOne, row.FellowIfAffected, row.FellowIfUnaffected]
            : [row.Rate, row.FellowRate, row.None, row.One, row.Both, row.AtLeastOne, row.FellowIfAffected, row.FellowIfUnaffected];
        return new Report("Predictions")
            .Table(
                Invariant($"Chances, with {100 * level:0.###}% limits"),
                ["Row", "Chance", "Estimate", "Std. error", "Lower", "Upper", "Valid"],
                rows.SelectMany(row => Parts(row)
                    .Select(Cell[] (part) => [row.Row, part.Name, part.Estimate, part.StandardError, part.Lower, part.Upper, row.IsValid])))
            .Warn(fit.Warnings)
            .Warn(rows.SelectMany(Parts).Select(part => part.Note).OfType<string>().Distinct());
    }
}
