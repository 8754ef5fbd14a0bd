using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using MathNet.Numerics.Integration;

namespace BilateralModels.Tests.Bayes;

/// <summary>Some like subjects: each organ's covariate, and the cell that was seen. Cells 4 and 5 are a lone organ's no and yes.</summary>
internal sealed record GridRow(double First, double Second, int Cell, double Count = 1, double Offset = 0);

/// <summary>
/// The posterior of an intercept, a slope and a dependence under the default priors, by the midpoint rule in the coefficients and
/// Gauss's in the dependence. It shares no code with the sampler but the models' cells and the links. R and ψ are given as their logs.
/// </summary>
internal sealed class PosteriorGrid
{
    // A million nodes this far below the highest, in logs, hold under a millionth of the mass.
    private const double Negligible = 28;

    private static readonly GaussLegendreRule Layers = new(0, 1, 32);

    private readonly List<(double[] Point, double Log)> nodes = [];
    private readonly double[] weights;

    public PosteriorGrid(
        GridRow[] rows, IBilateralModel model, Link link, (double From, double To) intercepts, (double From, double To) slopes, int points)
    {
        (double X, double Count)[] organs =
            [.. rows.Select(row => (row.First, row.Count)), .. rows.Where(row => row.Cell < 4).Select(row => (row.Second, row.Count))];
        double total = organs.Sum(organ => organ.Count);
        double mean = organs.Sum(organ => organ.X * organ.Count) / total;
        double scale = organs.DistinctBy(organ => organ.X).ToArray() is [var one, var other] ? Math.Abs(one.X - other.X)
            : 2 * Math.Sqrt(organs.Sum(organ => Math.Pow(organ.X - mean, 2) * organ.Count) / total);
        for (int i = 0; i < points * points; i++)
        {
            double a = double.Lerp(intercepts.From, intercepts.To, (i / points + 0.5) / points);
            double b = double.Lerp(slopes.From, slopes.To, (i % points + 0.5) / points);
            Margin At(double eta) => new(link.Evaluate(eta).Rate, link.Evaluate(eta).Complement);
            (Margin First, Margin Second)[] rates =
                [.. rows.Select(row => (At(a + b * row.First + row.Offset), At(a + b * row.Second + row.Offset)))];
            if (rates.All(pair => pair is { First: { Rate: > 0, Complement: > 0 }, Second: { Rate: > 0, Complement: > 0 } }))
            {
                AddColumn(rows, rates, model, a, b, -Math.Pow((a + b * mean) / 10, 2) / 2 - Math.Pow(scale * b / 2.5, 2) / 2);
            }
        }

        double most = nodes.Max(node => node.Log);
        nodes.RemoveAll(node => node.Log < most - Negligible);
        double sum = nodes.Sum(node => Math.Exp(node.Log - most));
        weights = [.. nodes.Select(node => Math.Exp(node.Log - most) / sum)];
        bool IsOuter(double value, (double From, double To) range) =>
            Math.Min(value - range.From, range.To - value) < (range.To - range.From) / points;
        OnBorder = Mean(point => IsOuter(point[0], intercepts) || IsOuter(point[1], slopes) ? 1 : 0);
    }

    /// <summary>The share of the posterior in the grid's outermost rows and columns, which is small if the grid is wide enough.</summary>
    public double OnBorder { get; }

    public static GridRow[] Counts(params (double X, double None, double One, double Both)[] groups) =>
    [
        .. groups.SelectMany(
            group => new GridRow[]
            {
                new(group.X, group.X, 0, group.None), new(group.X, group.X, 1, group.One), new(group.X, group.X, 3, group.Both),
            }).Where(row => row.Count > 0),
    ];

    /// <summary>The same subjects with a row for each organ, in columns <c>x</c> and <c>shift</c>.</summary>
    public static BilateralData DataOf(GridRow[] rows) => BilateralData.FromOrgans(
        Table.From(rows.SelectMany((row, id) => Enumerable.Range(0, row.Cell < 4 ? 2 : 1).Select(side => new
        {
            id,
            x = side == 0 ? row.First : row.Second,
            shift = row.Offset,
            y = (row.Cell >> side) & 1,
            count = row.Count,
        }))),
        "id", "y").WithWeights("count");

    public double Mean(Func<double[], double> value) => nodes.Select((node, i) => weights[i] * value(node.Point)).Sum();

    public double Deviation(Func<double[], double> value) =>
        Mean(value) is var mean ? Math.Sqrt(Mean(point => Math.Pow(value(point) - mean, 2))) : 0;

    /// <summary>The valid dependences of a model whose cells are linear in it.</summary>
    private static (double Lower, double Upper) Range(IEnumerable<(Margin First, Margin Second)> pairs, IBilateralModel model)
    {
        double lower = double.NegativeInfinity;
        double upper = double.PositiveInfinity;
        foreach ((Margin first, Margin second) in pairs)
        {
            Cells at0 = model.GetCells(first, second, 0);
            Cells at1 = model.GetCells(first, second, 1);
            for (int cell = 0; cell < 4; cell++)
            {
                double slope = at1[cell] - at0[cell];
                double root = -at0[cell] / slope;
                lower = slope > 0 ? Math.Max(lower, root) : lower;
                upper = slope < 0 ? Math.Min(upper, root) : upper;
            }
        }

        return (lower, upper);
    }

    private void AddColumn(GridRow[] rows, (Margin First, Margin Second)[] rates, IBilateralModel model, double a, double b, double prior)
    {
        (double lower, double upper) = model switch
        {
            OddsRatioModel => (-10, 10),
            GaussianCopulaModel => (-1, 1),
            IndependenceModel => (0, 1),
            _ => Range(rates.Where((_, i) => rows[i].Cell < 4), model),
        };
        for (int layer = 0; layer < Layers.Order && upper > lower; layer++)
        {
            double node = double.Lerp(lower, upper, Layers.GetAbscissa(layer));
            double t = model is RosnerModel ? Math.Log(node) : node;
            double log = prior + Math.Log((upper - lower) * Layers.GetWeight(layer)) - (model is RosnerModel ? t : 0)
                - (model is RosnerModel or OddsRatioModel ? Math.Pow(t / 2.5, 2) / 2 : 0);
            Cells cells = default;
            for (int i = 0; i < rows.Length; i++)
            {
                GridRow row = rows[i];
                (Margin first, Margin second) = rates[i];
                bool known = i > 0 && (row.First, row.Second, row.Offset) == (rows[i - 1].First, rows[i - 1].Second, rows[i - 1].Offset);
                cells = known ? cells : model.GetCells(first, second, model is OddsRatioModel ? Math.Exp(node) : node);
                log += row.Count * Math.Log(row.Cell < 4 ? cells[row.Cell] : row.Cell == 4 ? first.Complement : first.Rate);
            }

            if (double.IsFinite(log))
            {
                nodes.Add(([a, b, t], log));
            }
        }
    }
}
