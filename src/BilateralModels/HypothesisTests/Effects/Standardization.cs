using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Reporting;

namespace BilateralModels.HypothesisTests;

/// <summary>The mean fitted rates of each subgroup at each level of a column, and the delta method for comparing them.</summary>
internal sealed class Standardization
{
    private const int MostSubgroups = 50;

    private readonly FormulaFit fit;

    // By subgroup and then by level.
    private readonly MeanRate[][] means;

    public Standardization(FormulaFit fit, string column, IReadOnlyList<string>? levels, string? by)
    {
        (this.fit, Column, By) = (fit, fit.Used(column), by);
        Sample sample = fit.Sample;
        Levels = [.. levels ?? fit.LevelsOf(Column) ?? TwoValues(sample)];
        Coding split = sample.Split(by);
        Subgroups = split.Labels;
        if (Levels.Length == 0 || Levels.Contains(null))
        {
            throw new ArgumentException("Give at least one level to standardise to, and no null.", nameof(levels));
        }

        if (by is not null && (sample.Table.Find(by) == sample.Table.Find(Column) || Subgroups.Length is < 2 or > MostSubgroups))
        {
            throw new BilateralDataException(
                Invariant($"Subgroups need another column than '{Column}', with 2 to {MostSubgroups} values, but '{by}' has ")
                + Invariant($"{Subgroups.Length}. For a measurement, derive a column of bands with table.With."));
        }

        Table[] tables = Array.ConvertAll(Levels, level => sample.Table.With(Column, Constant(level, sample.Table.RowCount)));
        means = Arrays.Make(Subgroups.Length, g => Means(tables, Arrays.Where(sample.Count, m => split.Codes[m] == g)));
        Warnings =
        [
            .. fit.Model.Warnings,
            .. sample.LeftOutOf(split, by),
            .. Levels.Where((_, k) => means.Any(rates => !rates[k].InDomain)).Select(
                level => $"At {Messages.Quote(level)} the link gives some organs a rate outside 0 to 1. They count at the nearer end."),
            .. Extrapolations(sample, split),
        ];
    }

    public string Column { get; }

    public string? By { get; }

    public string[] Levels { get; }

    /// <summary>The subgroups, or one without a name.</summary>
    public string[] Subgroups { get; }

    public string[] Warnings { get; }

    /// <summary>Why a test between subgroups has little or no meaning, or null if the model lets the effect differ between them.</summary>
    public string? Uniformity => HasTerm(columns => columns.Contains(By, StringComparer.OrdinalIgnoreCase)) ? null
        : $"The formula has no interaction of '{Column}' with '{By}', so the model does not let the effect depend on '{By}' itself. The "
            + $"subgroups differ only through their baseline risk and other covariates. Add {Column} * {By} to ask whether it does.";

    public string DesignNote => fit.Model.Survey is { } survey ? $"These rates follow the survey design: {survey}." : "";

    private FittedModel Model => fit.Model;

    public Interval Rate(int subgroup, int k, double level)
    {
        MeanRate mean = means[subgroup][k];
        return Model.Chance(Levels[k], mean.Rate, 1 - mean.Rate, Error(mean.Determined, mean.Gradient), level);
    }

    /// <summary>The difference or the ratio of level k to an earlier one.</summary>
    public Interval Compare(int subgroup, int k, int earlier, bool ratio, double level)
    {
        (double estimate, double[] gradient, bool determined) = Effect(subgroup, k, earlier, ratio);
        string name = $"{Levels[k]} {(ratio ? '/' : '-')} {Levels[earlier]}";
        return Model.Derived(
            name, estimate, Error(determined, gradient), ratio ? ParameterScale.Ratio : ParameterScale.Signed, ratio ? 1 : 0)
            .Tested(level).WithoutAdvice();
    }

    /// <summary>The Wald test that every subgroup has the same differences, or ratios, against the first level.</summary>
    public TestResult TestEqual(bool ratio)
    {
        string name = ratio ? "Equal ratios" : "Equal differences";
        List<(double[] Row, double Value)> equations = [];
        var span = new Frame(Model.Size);
        bool determined = true;
        foreach ((int g, int k) in Enumerable.Range(1, Subgroups.Length - 1).SelectMany(g => Levels.Skip(1).Select((_, k) => (g, k + 1))))
        {
            var (own, first) = (Effect(g, k, 0, ratio), Effect(0, k, 0, ratio));
            double[] gradient = Vectors.Plus(own.Gradient, -1, first.Gradient);
            determined &= own.Determined && first.Determined && double.IsFinite(own.Estimate - first.Estimate);

            // Many values of a number are set by a few coefficients, and add no degrees of freedom.
            if (determined && span.TryAdd(gradient, Tolerances.Stray))
            {
                equations.Add((gradient, Vectors.Dot(gradient, Model.Solution.Point) - (own.Estimate - first.Estimate)));
            }
        }

        int degrees = (Subgroups.Length - 1) * (Levels.Length - 1);
        TestResult test = !HasTerm(_ => true) ? TestResult.Unavailable(name, degrees, Uniformity!)
            : !determined || equations.Count == 0 ? TestResult.Unavailable(
                name, degrees, "Some subgroup's effect has no standard error. Use the likelihood-ratio test of the interaction instead.")
            : Model.Wald(new Restriction(Model.Size, equations));
        return test with { Name = name, Note = test.Note ?? Uniformity, Inherited = new(() => Warnings) };
    }

    private (double Estimate, double[] Gradient, bool Determined) Effect(int subgroup, int k, int earlier, bool ratio)
    {
        (MeanRate a, MeanRate b) = (means[subgroup][k], means[subgroup][earlier]);
        double[] gradient = Vectors.Plus(a.Gradient, ratio ? -a.Rate / b.Rate : -1, b.Gradient);
        Vectors.Scale(gradient, ratio ? 1 / a.Rate : 1);
        return (ratio ? Math.Log(a.Rate / b.Rate) : a.Rate - b.Rate, gradient, a.Determined && b.Determined);
    }

    private double Error(bool determined, double[] gradient) =>
        determined ? Model.Solution.Uncertainty.StandardError(gradient) : double.PositiveInfinity;

    /// <summary>Whether some term has the column together with others that pass a test.</summary>
    private bool HasTerm(Func<string[], bool> others) => fit.Parts.Select(part => part.Coding.Formula)
        .SelectMany(formula =>
            formula.Terms.Select(term => term.SelectMany(v => formula.Variables[v].Columns).Select(fit.Used).ToHashSet()))
        .Any(columns => columns.Remove(Column) && columns.Count > 0 && others([.. columns]));

    private MeanRate[] Means(Table[] tables, int[] members)
    {
        Sample sample = fit.Sample;
        var rows = new Observations(
            new double[members.Length], Array.ConvertAll(members, sample.WeightOf), Arrays.Gather(sample.Rows, members), null);
        rows = RowMerger.Merge(sample.Table, rows, [.. fit.Columns.Where(name => name != Column)]);
        double total = rows.Weight!.Sum();
        double[] shares = Array.ConvertAll(rows.Weight!, weight => weight / total);
        return Array.ConvertAll(tables, table => fit.Average(table, rows.First!, shares));
    }

    private string[] TwoValues(Sample sample) =>
        Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, Column), sample.Rows).Distinct().Take(3).Order().ToArray() is [_, _] two
            ? Array.ConvertAll(two, NumberText.Exact)
            : throw new ModelException(
                $"{Messages.Quote(Column)} is not a factor of the formula, and has more than two values. "
                + $"Pass the values to standardise to, as in Standardize(\"{Column}\", [50, 60]).");

    private Column Constant(string level, int rows)
    {
        string[]? levels = fit.LevelsOf(Column);
        int index = levels is null ? -1 : CellText.IndexOf(levels, level.Trim());
        return (levels is null ? double.IsFinite(NumberText.Parse(level.Trim())) : index >= 0)
            ? new(new Coding(new int[rows], [levels?[index] ?? level.Trim()]))
            : throw new BilateralDataException(
                $"Column '{Column}' cannot be set to {Messages.Quote(level)}. "
                + $"Use {(levels is null ? "a finite number" : "one of: " + Messages.List(levels))}.");
    }

    /// <summary>The warnings for rates at values that the data, or a subgroup of them, never had.</summary>
    private IEnumerable<string> Extrapolations(Sample sample, Coding split)
    {
        if (fit.LevelsOf(Column) is not null)
        {
            Coding own = sample.LevelsOf(Column);
            HashSet<(int, int)> seen = [.. split.Codes.Zip(own.Codes)];
            return Subgroups.SelectMany(
                (subgroup, g) => Levels.Where(level => !seen.Contains((g, CellText.IndexOf(own.Labels, level.Trim()))))
                .Select(level => $"Subgroup {Messages.Quote(subgroup)} has no data at {Messages.Quote(level)}, so that rate rests on the "
                + "model."));
        }

        double[] values = Arrays.Gather(ColumnChecks.NumbersOf(sample.Table, Column), sample.Rows);
        (double least, double greatest) = (values.Min(), values.Max());
        return Levels.Where(level => NumberText.Parse(level.Trim()) is var value && (value < least || value > greatest))
            .ToArray() is [_, ..] far
            ? [Invariant(
                $"The data have '{Column}' from {least:G6} to {greatest:G6}, so the rate at {Messages.List(far)} is an extrapolation.")]
            : [];
    }
}
