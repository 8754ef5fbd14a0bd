using BilateralModels.Formulas;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Reporting;

namespace BilateralModels.HypothesisTests;

/// <summary>
/// The mean fitted rate over all organs in the data, had each been at a given level of a column. Limits are by the delta method,
/// and take the other covariates as fixed.
/// </summary>
public sealed class StandardizedRates : Result
{
    private readonly string column;

    internal StandardizedRates(LinearPredictor fit, Design design, string column, IReadOnlyList<string>? levels, double level)
    {
        ArgumentNullException.ThrowIfNull(column);
        this.column = column;
        levels ??= fit.Coding.LevelsOf(column) ?? throw new ModelException(
            $"{Messages.Quote(column)} is not a factor of the formula.{Messages.Nearest(column, fit.Coding.Factors)} "
            + "For a numeric column, pass the values to standardise to.");
        Mean[] means = [.. levels.Select(name => Average(fit, name, design.WithLevel(column, name)))];
        (Mean A, Mean B)[] pairs = [.. means.SelectMany((first, i) => means.Skip(i + 1).Select(second => (second, first)))];
        Warnings =
        [
            .. fit.Model.Warnings,
            .. means.Where(mean => !mean.InDomain).Select(
                mean => $"At {Messages.Quote(mean.Name)} the link gives some organs a rate outside 0 to 1. They count at the nearer end."),
        ];

        double Error(Mean a, Mean b, double[] gradient) =>
            a.Determined && b.Determined ? fit.Model.Solution.Uncertainty.StandardError(gradient) : double.PositiveInfinity;
        Interval Rate(Mean mean) => fit.Model.Chance(mean.Name, mean.Rate, 1 - mean.Rate, Error(mean, mean, mean.Gradient), level);
        Interval Limits(string name, double estimate, double error, ParameterScale scale) =>
            fit.Model.Derived(name, estimate, error, scale).Interval(level).WithoutAdvice();
        Interval Difference(Mean a, Mean b) =>
            Limits($"{a.Name} - {b.Name}", a.Rate - b.Rate, Error(a, b, Vectors.Plus(a.Gradient, -1, b.Gradient)), ParameterScale.Signed);
        Interval Ratio(Mean a, Mean b) => Limits(
            $"{a.Name} / {b.Name}",
            Math.Log(a.Rate / b.Rate),
            Error(a, b, Vectors.Plus(a.Gradient, -a.Rate / b.Rate, b.Gradient)) / a.Rate,
            ParameterScale.Ratio);

        Rates = Interval.List($"Rates standardised by {column}", [.. means.Select(Rate)], Warnings);
        Differences = Interval.List("Differences of standardised rates", [.. pairs.Select(pair => Difference(pair.A, pair.B))], Warnings);
        Ratios = Interval.List("Ratios of standardised rates", [.. pairs.Select(pair => Ratio(pair.A, pair.B))], Warnings);
    }

    /// <summary>Each level's rate, with limits from the logit scale.</summary>
    public ResultList<Interval> Rates { get; }

    /// <summary>Each later level's rate minus each earlier one's, those against the reference level first.</summary>
    public ResultList<Interval> Differences { get; }

    /// <summary>The ratios of the same pairs, with limits from the log scale.</summary>
    public ResultList<Interval> Ratios { get; }

    /// <summary>Cautions about the fit and these rates.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = Interval.AddTo(new Report($"Rates standardised by {column}"), "Rates", Rates);
        report = Interval.AddTo(report, "Differences", Differences);
        return Interval.AddTo(report, "Ratios", Ratios).Warn(Warnings);
    }

    private static Mean Average(LinearPredictor fit, string name, DesignMatrix rows)
    {
        var gradient = new double[fit.Model.Solution.Point.Length];
        (double rate, bool inDomain, bool determined) = (0, true, true);
        double organs = rows.Tally.Organs;
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int side = 0; side < (Data.Outcomes.IsLone(rows.Outcome[row]) ? 1 : 2); side++)
            {
                FittedOrgan organ = fit.Organ(side == 0 ? rows.First : rows.Second ?? rows.First, row);
                double share = (rows.Weight?[row] ?? 1) / organs;
                rate += share * organ.Value.Rate;
                Vectors.AddScaled(gradient, organ.InDomain ? share * organ.Value.Slope : 0, organ.Function);
                inDomain &= organ.InDomain;
                determined &= double.IsInfinity(organ.Eta) || !fit.Model.Solution.Uncertainty.IsUndetermined(organ.Function);
            }
        }

        return new(name, Math.Min(rate, 1), gradient, inDomain, determined && Vectors.Norm(gradient) > 0);
    }

    private sealed record Mean(string Name, double Rate, double[] Gradient, bool InDomain, bool Determined);
}
