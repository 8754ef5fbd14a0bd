using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Reporting;
using Ends = (double Estimate, double Lower, double Upper);

namespace BilateralModels.Plots;

/// <summary>One line of a forest plot.</summary>
/// <param name="Label">Its label.</param>
/// <param name="Effect">The estimate with its limits, if there is one.</param>
/// <param name="Figures">Its text in each column of numbers.</param>
internal sealed record ForestRow(string Label, Ends? Effect, string[] Figures)
{
    public Ends? Crude { get; init; }

    /// <summary>What the row is in a table, or null in a plain list.</summary>
    public EffectRowKind? Kind { get; init; }
}

/// <summary>Turns results into the lines of a forest plot.</summary>
internal static class ForestRows
{
    public static Plot Of(EffectTable table)
    {
        static Ends? EndsOf(Interval? effect) => effect is null ? null : (effect.Estimate, effect.Lower, effect.Upper);
        T[] Columns<T>(T counts, T crude, T effect, T p) => table.HasCrude ? [counts, crude, effect, p] : [counts, effect, p];
        ForestRow Line(EffectRow row) => new(
            row.Label,
            EndsOf(row.Effect),
            Columns(
                Rounding.Fraction(row.Affected, row.Total), table.Format(row, crude: true), table.Format(row),
                double.IsNaN(row.PValue) ? "" : Rounding.P(row.PValue)))
        {
            Crude = EndsOf(row.Crude),
            Kind = row.Kind,
        };
        string limits = $" ({Theme.Percent(table.Level)} CI)";
        string[] headers = Columns(
            table.Rows.All(row => double.IsNaN(row.Mean)) ? "Events/N" : "N", "Crude" + limits,
            (table.HasCrude ? "Adjusted" : table.Measure) + limits, table.HasCrude ? "Adjusted p" : "p");
        return new ForestPlot([.. table.Rows.Select(Line)], headers, table.IsRatio ? EffectScale.Ratio : EffectScale.Difference)
            .ToPlot(table.Title, table.Measure, table.Warnings);
    }

    public static Plot Of(
        (string Name, Ends Effect, string? Note)[] rows, EffectScale? scale, string limits, Report? source,
        IReadOnlyDictionary<string, string>? labels = null)
    {
        bool log = scale is EffectScale.Ratio or EffectScale.OddsRatio;
        if (rows.Length == 0)
        {
            throw new ArgumentException("A forest plot needs at least one estimate, but the list is empty.");
        }

        if (log && Array.Find(rows, row => row.Effect.Estimate < 0 || row.Effect.Lower < 0).Name is { } negative)
        {
            throw new ArgumentException(
                $"Ratios cannot be negative, but '{negative}' goes below 0. Use EffectScale.Difference.", nameof(scale));
        }

        if (labels?.Keys.Except(rows.Select(row => row.Name)).FirstOrDefault() is { } unknown)
        {
            throw new ArgumentException(
                $"No row is named '{unknown}'. Use the Name of an estimate, such as '{rows[0].Name}'.", nameof(labels));
        }

        int decimals = Rounding.DecimalsFor([.. rows.Select(row => row.Effect)], log);
        ForestRow[] lines = Array.ConvertAll(rows, row =>
            new ForestRow(labels?.GetValueOrDefault(row.Name) ?? row.Name, row.Effect, [Rounding.WithLimits(row.Effect, decimals, log)]));
        return new ForestPlot(lines, null, scale).ToPlot(
            source?.Title ?? "Estimates",
            $"{(log ? "Ratio" : scale is null ? "Estimate" : "Difference")} with {limits}",
            source?.Warnings ?? rows.Select(row => row.Note).OfType<string>());
    }
}
