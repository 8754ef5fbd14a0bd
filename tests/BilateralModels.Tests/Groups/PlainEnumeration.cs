using BilateralModels.Groups;
using BilateralModels.Models;
using MathNet.Numerics;

namespace BilateralModels.Tests.Groups;

/// <summary>The exact tests straight from their definitions, by fitting every table of a design.</summary>
internal sealed class PlainEnumeration
{
    private readonly int subjects;

    public PlainEnumeration(IBilateralModel model, int[] sizes, ExactStatistic statistic = ExactStatistic.Score)
    {
        subjects = sizes.Sum();
        IEnumerable<int[][]> all = sizes.Aggregate(
            (IEnumerable<int[][]>)[[]], (heads, size) => heads.SelectMany(head => Rows(size).Select(int[][] (row) => [.. head, row])));
        All = [.. all.Select(rows => new Entry(
            rows,
            (rows.Sum(row => row[0]), rows.Sum(row => row[1]), rows.Sum(row => row[2])),
            rows.Aggregate(1.0, (ways, row) => ways * SpecialFunctions.Multinomial(row.Sum(), row)),
            Statistic(Tables.Of(rows).Fit(model), statistic)))];
    }

    public Entry[] All { get; }

    public static double Chance(IEnumerable<Entry> tables, double none, double one, double both) =>
        tables.Sum(table =>
            table.Ways * Math.Pow(none, table.Totals.None) * Math.Pow(one, table.Totals.One) * Math.Pow(both, table.Totals.Both));

    /// <summary>The highest chance of some tables on a grid that is finer near the edges, within optional limits.</summary>
    public static double GridMaximum(IEnumerable<Entry> tables, Func<double[], bool>? allowed = null)
    {
        Entry[] merged =
        [
            .. tables.GroupBy(table => table.Totals).Select(same => same.First() with { Ways = same.Sum(table => table.Ways) }),
        ];
        double[] steps = [.. Enumerable.Range(0, 41).Select(i => Math.Pow(double.SinPi(i / 80.0), 2))];
        return steps.SelectMany(x => steps.Select(y => new[] { x, (1 - x) * y, (1 - x) * (1 - y) }))
            .Where(allowed ?? (_ => true))
            .Max(point => Chance(merged, point[0], point[1], point[2]));
    }

    public Entry Find(int[][] rows) => All.Single(table => table.Rows.Zip(rows).All(pair => pair.First.SequenceEqual(pair.Second)));

    public IEnumerable<Entry> AsExtreme(Entry observed) =>
        All.Where(table => table.Statistic >= observed.Statistic - 1e-9 * Math.Max(1, observed.Statistic));

    public double Conditional(Entry observed) =>
        AsExtreme(observed).Where(table => table.Totals == observed.Totals).Sum(table => table.Ways)
        / All.Where(table => table.Totals == observed.Totals).Sum(table => table.Ways);

    public double Estimated(Entry observed) => Chance(
        AsExtreme(observed), (double)observed.Totals.None / subjects, (double)observed.Totals.One / subjects,
            (double)observed.Totals.Both / subjects);

    private static IEnumerable<int[]> Rows(int size) =>
        Enumerable.Range(0, size + 1).SelectMany(a => Enumerable.Range(0, size - a + 1).Select(b => new[] { a, b, size - a - b }));

    private static double Statistic(GroupFit fit, ExactStatistic statistic) => statistic switch
    {
        ExactStatistic.Score => fit.TestHomogeneity().Score.Statistic,
        ExactStatistic.LikelihoodRatio => fit.TestHomogeneity().LikelihoodRatio.Statistic,
        ExactStatistic.Wald => Tables.AsPublished(fit).Wald.Statistic,
        _ => fit.TestHomogeneity().RosnerType!.Statistic,
    };

    public sealed record Entry(int[][] Rows, (int None, int One, int Both) Totals, double Ways, double Statistic);
}
