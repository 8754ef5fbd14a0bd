using System.Runtime.InteropServices;

namespace BilateralModels.Formulas;

/// <summary>A run of rows that share a dependence stratum and are all pairs or all lone organs.</summary>
internal readonly record struct Segment(int Start, int Count, int Stratum, bool Lone, Tally Tally);

/// <summary>
/// The numbers that a likelihood works on: a row for each subject, or for each set of like subjects. The arrays may be the
/// table's own, so nothing writes to them.
/// </summary>
/// <param name="Names">The coefficients, one for each column. An intercept comes first.</param>
/// <param name="First">The first organ, which for a lone row is the only one.</param>
/// <param name="Second">The second organ, or null when every subject's organs share their covariates. Lone rows repeat the first.</param>
/// <param name="Outcome">One of <see cref="Outcomes"/> for each row.</param>
/// <param name="Weight">Positive frequency weights, or null for all ones.</param>
/// <param name="Segments">Non-empty runs that cover the rows in order.</param>
/// <param name="Strata">The number of dependence strata, at least 1.</param>
internal sealed record KernelRows(
    string[] Names, OrganColumns First, OrganColumns? Second, double[] Outcome, double[]? Weight, Segment[] Segments, int Strata)
{
    /// <summary>
    /// For callers that must find a row again after rows are dropped and sorted, a number that follows it. Otherwise null.
    /// </summary>
    public int[]? Origin { get; init; }

    /// <summary>The columns of a formula for the dependence, the intercept first, or null. There is then one stratum.</summary>
    public OrganColumns? Dependence { get; init; }

    /// <summary>The names of those columns.</summary>
    public string[] DependenceNames { get; init; } = [];

    /// <summary>The number of parameters of the dependence, in a model that has one.</summary>
    public int Dependences => Dependence?.Stored.Length ?? Strata;

    public int Rows => Outcome.Length;

    public int Width => Names.Length;

    public bool HasIntercept => Width > 0 && First.Stored[0] is null && First.Factor?.Start != 0;

    public Tally Tally
    {
        get
        {
            Tally sum = default;
            foreach (Segment segment in Segments)
            {
                sum += segment.Tally;
            }

            return sum;
        }
    }

    public Segment SegmentOf(int row)
    {
        int index = 0;
        while (row >= Segments[index].Start + Segments[index].Count)
        {
            index++;
        }

        return Segments[index];
    }

    /// <summary>For each row, a number that is the same for the rows that always share a dependence.</summary>
    public int[] DependencePatterns() => Dependence is { } columns
        ? Coding.OfText(Rows, row => MemoryMarshal.Cast<double, char>(Arrays.Make(Dependences, k => columns[row, k]))).Codes
        : [.. RowsWithSegments().Select(row => row.Segment.Stratum)];

    public IEnumerable<(int Row, Segment Segment)> RowsWithSegments(int stride = 1) =>
        Segments.SelectMany(
            segment => Enumerable.Sequence(segment.Start, segment.Start + segment.Count - 1, stride).Select(row => (row, segment)));

    /// <summary>Builds a design from rows in any order, by gathering them into segments. Rows of weight 0 are left out.</summary>
    /// <param name="names">The coefficients.</param>
    /// <param name="first">The first organ.</param>
    /// <param name="second">The second organ, if it differs.</param>
    /// <param name="outcome">The outcomes.</param>
    /// <param name="weight">The weights, or null.</param>
    /// <param name="stratum">Each row's stratum, or null for one stratum.</param>
    /// <param name="strata">The number of strata.</param>
    /// <param name="source">A design in the same order as these rows, whose origins and dependence columns they keep, or null.</param>
    public static KernelRows Arrange(
        string[] names, OrganColumns first, OrganColumns? second, double[] outcome, double[]? weight, int[]? stratum, int strata,
        KernelRows? source = null)
    {
        (int[] order, Segment[] segments) = Sort(outcome, weight, stratum, strata);
        double[]? Gather(double[]? values) => values is null ? null : Array.ConvertAll(order, i => values[i]);
        OrganColumns Organ(OrganColumns organ) => new(
            Array.ConvertAll(organ.Stored, Gather),
            Gather(organ.Offset),
            organ.Factor is { } factor ? factor with { Codes = Array.ConvertAll(order, i => factor.Codes[i]) } : null);
        return new(names, Organ(first), second is null ? null : Organ(second), Gather(outcome)!, Gather(weight), segments, strata)
        {
            Origin = Arrays.Gather(source?.Origin, order),
            Dependence = source?.Dependence is { } columns ? Organ(columns) : null,
        };
    }

    /// <summary>The stable order that puts rows of positive weight into segments, and those segments.</summary>
    public static (int[] Order, Segment[] Segments) Sort(double[] outcome, double[]? weight, int[]? stratum, int strata)
    {
        int Key(int i) => 2 * (stratum?[i] ?? 0) + (Outcomes.IsLone(outcome[i]) ? 1 : 0);
        var next = new int[2 * strata + 1];
        var tallies = new Tally[2 * strata];
        for (int i = 0; i < outcome.Length; i++)
        {
            if (weight is null || weight[i] > 0)
            {
                next[Key(i) + 1]++;
                tallies[Key(i)] += Tally.Of(outcome, weight, i, 1);
            }
        }

        var segments = new List<Segment>();
        for (int key = 0; key < tallies.Length; key++)
        {
            if (next[key + 1] > 0)
            {
                segments.Add(new(next[key], next[key + 1], key / 2, key % 2 == 1, tallies[key]));
            }

            next[key + 1] += next[key];
        }

        var order = new int[next[^1]];
        for (int i = 0; i < outcome.Length; i++)
        {
            if (weight is null || weight[i] > 0)
            {
                order[next[Key(i)]++] = i;
            }
        }

        return (order, [.. segments]);
    }
}
