using System.Collections.Concurrent;

namespace BilateralModels.Regression;

/// <summary>A fit's predictions for a table. It keeps the table's encoded columns, and works a row out when that is asked for.</summary>
internal sealed class Forecast : IForecast
{
    private readonly Forecaster fit;
    private readonly SubjectModel model;
    private readonly double level;
    private readonly OrganColumns first;
    private readonly OrganColumns? second;
    private readonly int[]? stratum;
    private readonly int[]? fellows;
    private readonly OrganColumns? dependence;
    private readonly bool[]? noDependence;
    private readonly string[] absent;
    private readonly bool[] missing;
    private readonly RowContext context;
    private readonly Func<int, Caution?> far;
    private readonly ConcurrentDictionary<int, Interval> strata = [];

    public Forecast(Forecaster fit, Table table, string? subject, double level)
    {
        Tails.Multiplier(level);
        this.fit = fit;
        model = new(fit.Model, fit.Kernel);
        this.level = level;
        (first, second, stratum, missing) = fit.Rows.Encode(table);
        absent = Array.FindAll(fit.Rows.DependenceColumns, name => !table.Has(name));
        if (absent.Length == 0 && fit.Rows.Dependence is { } coding)
        {
            (dependence, noDependence) = coding.Encode(table);
        }

        fellows = subject is null ? null : Fellows(table, subject);
        far = fit.Rows.Extrapolation(table);
        context = new(table, [subject, .. fit.Rows.Identifiers]);
    }

    public ResultList<Prediction> Rows
    {
        get
        {
            var rows = new OnDemandList<Prediction>(missing.Length, row => new(this, row));
            return new(rows, () => Tabulate([.. rows]), () => context.Beside(
                [.. Prediction.PartNames, .. Varying],
                row => [.. rows[row].Parts, .. Varying.Select(_ => Dependence(row))],
                fit.Model.Cautions));
        }
    }

    /// <summary>The name of the dependence if a formula makes it worth a line of its own in every row, or else none.</summary>
    private string[] Varying => dependence is null ? [] : [fit.PairModel!.DependenceName!];

    public bool HasPairs => true;

    public Interval Rate(int row, bool fellow)
    {
        string name = fellow ? "Fellow's rate" : "Rate";
        return Organ(row, fellow) is { } organ
            ? fit.Linear.Mean(name, organ, level).Noting(far(fellow ? fellows?[row] ?? row : row))
            : fit.Model.Unknown(name, level, FitCautions.Incomplete);
    }

    public PredictedPair Pair(int row)
    {
        string name = fit.PairModel!.Name;
        if (Organ(row, fellow: false) is not { } own || Organ(row, fellow: true) is not { } fellow)
        {
            return new(null, FitCautions.Incomplete);
        }

        Caution? undefined = own.Eta != fellow.Eta && !fit.PairModel!.AllowsUnequalRates
            ? Caution.Of("unequal-rates", $"The {name} model is undefined for organs with different rates.")
            : WhyNoDependence(row);
        FittedSubject? subject = undefined is null ? model.Pair(own, fellow, DependenceOf(row)) : null;
        return new(subject, subject is not { IsValid: false } ? undefined
            : Caution.Of("outside-valid-region", $"The row is outside the valid region of the {name} model with the "
                + $"{fit.Link.Name} link, so the nearest valid chances are shown."));
    }

    /// <summary>A row's dependence on its natural scale. A stratum's has the limits of the summary, and a formula's are Wald's.</summary>
    public Interval Dependence(int row)
    {
        string name = fit.PairModel!.DependenceName ?? "Dependence";
        Caution? why = !fit.Kernel.HasDependence ? Caution.Of("no-dependence", "The model has no dependence.") : WhyNoDependence(row)
            ?? (dependence is null && missing[row] && stratum is not null ? FitCautions.Incomplete : null);
        if (why is not null || dependence is not null)
        {
            return why is not null ? fit.Model.Unknown(name, level, why)
                : fit.Model.Estimate(name, DependenceOf(row), fit.Kernel.Scale).Interval(level).WithoutAdvice();
        }

        return strata.GetOrAdd(stratum?[row] ?? 0, own => fit.StratumLimits(own, level));
    }

    /// <summary>The chance of one set of cells, given that the subject is in it or in a second set.</summary>
    public Interval Chance(PredictedPair pair, string name, ReadOnlySpan<double> yes, ReadOnlySpan<double> no)
    {
        if (pair.Subject is not { } subject)
        {
            return fit.Model.Unknown(name, level, pair.Remark);
        }

        ReadOnlySpan<double> cells = [subject.Cells.None, subject.Cells.FirstOnly, subject.Cells.SecondOnly, subject.Cells.Both];
        double p = Vectors.Dot(yes, cells);
        double q = Vectors.Dot(no, cells);
        double total = p + q;
        if (!(total > 0))
        {
            return fit.Model.Unknown(name, level, Caution.Of("impossible-condition", "The condition has no chance under the fit."));
        }

        Span<double> weights = stackalloc double[cells.Length];
        Vectors.AddScaled(weights, q / total / total, yes);
        Vectors.AddScaled(weights, -p / total / total, no);
        Uncertainty uncertainty = fit.Model.Solution.Uncertainty;
        bool determined = !uncertainty.IsUndetermined(subject.Functions.Row(0)) && !uncertainty.IsUndetermined(subject.Functions.Row(1));
        double[] gradient = subject.Gradient(weights);
        double error = subject.IsValid && determined ? uncertainty.StandardError(gradient) : double.PositiveInfinity;
        Interval chance = fit.Model.Chance(name, p / total, q / total, error, level, gradient);
        return pair.Remark is null ? chance : chance with { Remark = pair.Remark };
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

    private double[] DependenceOf(int row) => model.Dependence(dependence, row, stratum?[row] ?? 0);

    private Caution? WhyNoDependence(int row) => absent.Length > 0 && fit.Model.Dependence.Count > 1
            ? Caution.Of("dependence-column-missing", $"The table has no column {Messages.List(absent)}, so only the rates are predicted. "
                + "Add it for the chances of none, one and both.").Naming(absent)
        : noDependence?[row] == true || noDependence?[fellows?[row] ?? row] == true ? FitCautions.Incomplete
        : fellows is not null && fit.Rows.DependenceColumns.Length > 0 && !DependenceOf(row).SequenceEqual(DependenceOf(fellows[row]))
            ? Caution.Of("dependence-differs",
                $"The subject's organs differ in {Messages.List(fit.Rows.DependenceColumns)}.").Naming(fit.Rows.DependenceColumns)
        : IsUninformed(row) ? Caution.Of("uninformed-dependence",
            "No pair like this one informs the dependence, so only the rates are predicted.")
        : null;

    // A rate of 0 or 1 gives the same chances at any dependence.
    private bool IsUninformed(int row) => dependence is not null && fit.Uninformed is not null
        && Organ(row, fellow: false) is { Value: { Rate: > Tolerances.Cancellation, Complement: > Tolerances.Cancellation } }
        && fit.Uninformed.Moves(DependenceOf(row));

    private FittedOrgan? Organ(int row, bool fellow)
    {
        int source = fellow ? fellows?[row] ?? row : row;
        return missing[source] ? null : fit.Linear.Organ(fellow && source == row ? second ?? first : first, source);
    }

    private Report Tabulate(Prediction[] rows)
    {
        IEnumerable<Interval> Parts(Prediction row) => row.Parts
            .Where(part => !ReferenceEquals(part, row.FellowRate) || !row.Rate.Estimate.Equals(part.Estimate))
            .Concat(Varying.Select(_ => row.Dependence));
        return new Report("Predictions")
            .Table(
                Invariant($"Chances, with {100 * level:0.###}% limits"),
                ["Row", "Chance", "Estimate", "Std. error", "Lower", "Upper", "Valid", .. context.Shown],
                rows.SelectMany(row => Parts(row).Select(Cell[] (part) =>
                    [row.Row, part.Name, part.Estimate, part.StandardError, part.Lower, part.Upper, row.IsValid, .. context.CellsOf(
                        row.Row)])))
            .Warn(fit.Model.Cautions)
            .Warn(rows.SelectMany(Parts).Select(part => part.Remark));
    }
}
