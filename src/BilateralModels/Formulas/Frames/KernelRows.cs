namespace BilateralModels.Formulas;

/// <summary>A run of rows that share a dependence stratum and are all pairs or all lone organs.</summary>
internal readonly record struct Segment(int Start, int Count, int Stratum, bool Lone, double Subjects)
{
    /// <summary>The subjects by outcome, if the response is yes/no.</summary>
    public Tally Tally { get; init; }

    /// <summary>The segment with its subjects counted, by a response that may tally their outcomes too.</summary>
    public Segment Counted(Tally tally, double[]? weights) =>
        this with { Tally = tally, Subjects = tally.Subjects > 0 ? tally.Subjects : weights?.Skip(Start).Take(Count).Sum() ?? Count };
}

/// <summary>A design as the kernel reads it: a row for each subject, set of like subjects or single member, with its response.</summary>
internal sealed record KernelRows : DesignMatrix
{
    public KernelRows(DesignMatrix columns, double[] outcome, double[]? weight, Segment[] segments, int strata)
        : base(columns)
    {
        Outcome = outcome;
        Weight = weight;
        Segments = segments;
        Strata = strata;
    }

    /// <summary>What was seen in each row, in the code of its response, which only that response's terms read.</summary>
    public double[] Outcome { get; }

    /// <summary>Positive frequency weights, or null for all ones.</summary>
    public double[]? Weight { get; init; }

    /// <summary>Non-empty runs that cover the rows in order.</summary>
    public Segment[] Segments { get; }

    /// <summary>The number of dependence strata, which is 1 under a formula for the dependence.</summary>
    public int Strata { get; }

    /// <summary>
    /// For callers that must find a row again after rows are dropped and sorted, a number that follows it. Otherwise null.
    /// </summary>
    public int[]? Origin { get; init; }

    /// <summary>The number of parameters of the dependence, in a model that has one.</summary>
    public int Dependences => Dependence?.Stored.Length ?? Strata;

    public int Rows => Outcome.Length;

    /// <summary>The subjects by outcome, if the response is yes/no.</summary>
    public Tally Tally => Segments.Aggregate(default(Tally), (sum, segment) => sum + segment.Tally);

    public Headcount Headcount => Segments.Aggregate(default(Headcount), (sum, segment) =>
        segment.Lone ? sum with { Lone = sum.Lone + segment.Subjects } : sum with { Pairs = sum.Pairs + segment.Subjects });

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

    /// <summary>Builds a design from yes/no rows in any order, by gathering them into segments. Rows of weight 0 are left out.</summary>
    /// <remarks>
    /// The second organ is null unless it differs, and a null stratum means one for all. Any source is a design in the same order as these
    /// rows, whose origins and dependence columns they keep.
    /// </remarks>
    public static KernelRows Arrange(
        string[] names, OrganColumns first, OrganColumns? second, double[] outcome, double[]? weight, int[]? stratum, int strata,
        KernelRows? source = null)
    {
        DesignMatrix columns = source is null ? new DesignMatrix(names, first, second) : source with { First = first, Second = second };
        return new KernelRows(columns, outcome, weight, [], strata) { Origin = source?.Origin }
            .Regrouped(Array.ConvertAll(outcome, Outcomes.IsLone), weight, stratum, strata, tallied: true);
    }

    /// <summary>The stable order that puts rows of positive weight into segments, and those segments, which are not yet counted.</summary>
    public static (int[] Order, Segment[] Segments) Sort(int rows, bool[]? lone, double[]? weight, int[]? stratum, int strata)
    {
        int Key(int i) => 2 * (stratum?[i] ?? 0) + (lone?[i] == true ? 1 : 0);
        var next = new int[2 * strata + 1];
        for (int i = 0; i < rows; i++)
        {
            next[Key(i) + 1] += weight is null || weight[i] > 0 ? 1 : 0;
        }

        var segments = new List<Segment>();
        for (int key = 0; key < 2 * strata; key++)
        {
            if (next[key + 1] > 0)
            {
                segments.Add(new(next[key], next[key + 1], key / 2, key % 2 == 1, 0));
            }

            next[key + 1] += next[key];
        }

        var order = new int[next[^1]];
        for (int i = 0; i < rows; i++)
        {
            if (weight is null || weight[i] > 0)
            {
                order[next[Key(i)]++] = i;
            }
        }

        return (order, [.. segments]);
    }

    /// <summary>The same rows with other weights, of which 0 drops a row, and in other strata if those are given.</summary>
    public KernelRows Regrouped(double[]? weight, int[]? stratum = null, int? strata = null)
    {
        int[] segment = Arrays.RunNumbers([.. Segments.Select(one => one.Start), Rows]);
        bool[] lone = Arrays.Gather(Array.ConvertAll(Segments, one => one.Lone), segment);
        stratum ??= Arrays.Gather(Array.ConvertAll(Segments, one => one.Stratum), segment);
        return Regrouped(lone, weight, stratum, strata ?? Strata, tallied: Tally.Subjects > 0);
    }

    private KernelRows Regrouped(bool[] lone, double[]? weight, int[]? stratum, int strata, bool tallied)
    {
        (int[] order, Segment[] segments) = Sort(Rows, lone, weight, stratum, strata);
        double[] outcome = Arrays.Gather(Outcome, order);
        double[]? kept = Arrays.Gather(weight, order);
        segments = Array.ConvertAll(segments, one => one.Counted(tallied ? Tally.Of(outcome, kept, one.Start, one.Count) : default, kept));
        return new(Take(order), outcome, kept, segments, strata) { Origin = Arrays.Gather(Origin, order) };
    }
}
