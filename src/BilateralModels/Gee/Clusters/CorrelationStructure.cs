namespace BilateralModels.Gee;

/// <summary>
/// A working correlation for some rows, which sorts each subject's pairs of rows into classes. Every row has a code, and subjects with
/// the same codes have the same matrix.
/// </summary>
internal abstract class CorrelationStructure(int[] codes, string[] names, WorkingCorrelation simpler)
{
    public int[] Codes => codes;

    /// <summary>The names of all classes, whether they have pairs or not.</summary>
    public string[] Names => names;

    /// <summary>The working correlation to suggest when the data do not support this one.</summary>
    public WorkingCorrelation Simpler => simpler;

    /// <summary>Whether it is one correlation between all of a subject's rows.</summary>
    public bool IsExchangeable => this is Nested && names.Length == 1;

    /// <summary>A doubt about how the pairs were classed, or null.</summary>
    public Caution? Caution { get; private init; }

    /// <param name="kind">The working correlation.</param>
    /// <param name="design">The design.</param>
    /// <param name="rows">The table's rows of those of its members that are not separated.</param>
    /// <param name="starts">Where each subject's rows start, and last their number.</param>
    public static CorrelationStructure Of(WorkingCorrelation kind, MemberFrame design, int[] rows, int[] starts)
    {
        if (design.Layout is not ClusterLayout data)
        {
            // Two organs have only one correlation.
            return new Nested(
                new int[rows.Length], kind == WorkingCorrelation.Independent ? [] : ["between organs"], WorkingCorrelation.Independent);
        }

        int[]? organs = Arrays.Gather(data.Membership.SubgroupIds?.Codes, rows);
        (string same, string other) = data.Schedule is null ? ("same subgroup", "other subgroup") : ("same organ", "other organ");
        return kind switch
        {
            WorkingCorrelation.Autoregressive => Autoregressive.Of(new Visits(kind, design), rows, organs, starts),
            WorkingCorrelation.Unstructured => Unstructured.Of(new Visits(kind, design), data, rows),
            WorkingCorrelation.Nested when organs is not null =>
                new Nested(Changes(organs, starts), [same, other], WorkingCorrelation.Exchangeable),
            WorkingCorrelation.Independent => new Nested(new int[rows.Length], [], kind),
            _ => new Nested(new int[rows.Length], [$"same {data.Names.Subject}"], WorkingCorrelation.Independent),
        };
    }

    /// <summary>Adds the products of a subject's pairs of values, times a weight, to their classes.</summary>
    public abstract void AddProducts(ReadOnlySpan<int> codes, ReadOnlySpan<double> values, double weight, Span<double> sums);

    /// <summary>The whitener of a subject, or null if its matrix is not positive definite.</summary>
    public abstract Whitener? Factor(int[] codes, double[] correlations);

    /// <summary>1 for each row whose organ is not that of the subject's row before it, and otherwise 0.</summary>
    private static int[] Changes(int[]? organs, int[] starts)
    {
        int[] changes = Arrays.Make(starts[^1], i => i > 0 && organs?[i] != organs?[i - 1] ? 1 : 0);
        Array.ForEach(starts[..^1], start => changes[start] = 0);
        return changes;
    }

    /// <summary>A correlation within organs and one between them, or only the first, or none. A code of 1 starts another organ.</summary>
    private sealed class Nested(int[] codes, string[] names, WorkingCorrelation simpler) : CorrelationStructure(codes, names, simpler)
    {
        public override void AddProducts(ReadOnlySpan<int> codes, ReadOnlySpan<double> values, double weight, Span<double> sums)
        {
            double organ = 0;
            double before = 0;
            double within = 0;
            double between = 0;
            for (int i = 0; i < codes.Length; i++)
            {
                (organ, before) = codes[i] == 0 ? (organ, before) : (0, before + organ);
                within = within + organ * values[i];
                between = between + before * values[i];
                organ = organ + values[i];
            }

            Vectors.AddScaled(sums, weight, ((ReadOnlySpan<double>)[within, between])[..sums.Length]);
        }

        // The hidden values are the subject's effect with the organ's, and the subject's alone.
        public override Whitener? Factor(int[] codes, double[] correlations)
        {
            double within = correlations.FirstOrDefault();
            double between = correlations.LastOrDefault();
            return ChainWhitener.Of(
                codes.Length,
                i => i == 0 ? new(0, 0, 0, 0, within, between, between)
                    : codes[i] == 0 ? new(1, 0, 0, 1, 0, 0, 0)
                    : new(0, 1, 0, 1, within - between, 0, 0),
                1 - within);
        }
    }

    /// <summary>Rows in order of time. A code is twice the visits since the row before, plus 1 if the organ is the other one.</summary>
    private sealed class Autoregressive(int[] visits, int[]? organs, int[] starts) : CorrelationStructure(
        Steps(visits, Changes(organs, starts), starts),
        [$"{(organs is null ? "" : "same organ, ")}successive visits", "other organ, same visit"],
        WorkingCorrelation.Nested)
    {
        public static Autoregressive Of(Visits visits, int[] rows, int[]? organs, int[] starts) =>
            new(visits.Of(rows), organs, starts) { Caution = visits.Stray };

        public override void AddProducts(ReadOnlySpan<int> codes, ReadOnlySpan<double> values, double weight, Span<double> sums)
        {
            // The last value of this row's organ and of the other one, with how many visits ago each was.
            (double Value, int Age) own = (0, 0);
            (double Value, int Age) other = (0, 0);
            for (int i = 0; i < codes.Length; i++)
            {
                own.Age += codes[i] / 2;
                other.Age += codes[i] / 2;
                (own, other) = codes[i] % 2 == 0 ? (own, other) : (other, own);
                sums[0] += own.Age == 1 ? weight * own.Value * values[i] : 0;
                sums[1] += other.Age == 0 ? weight * other.Value * values[i] : 0;
                own = (values[i], 0);
            }
        }

        // The hidden values are those of the row's own organ and of the other one.
        public override Whitener? Factor(int[] codes, double[] correlations) => ChainWhitener.Of(
            codes.Length,
            i =>
            {
                double kept = i == 0 ? 0 : Math.Pow(correlations[0], codes[i] / 2);
                double fresh = 1 - kept * kept;
                (double stay, double swap) = codes[i] % 2 == 0 ? (kept, 0.0) : (0, kept);
                return new(stay, swap, swap, stay, fresh, fresh * correlations[1], fresh);
            },
            noise: 0);

        private static int[] Steps(int[] visits, int[] changes, int[] starts)
        {
            int[] steps = Arrays.Make(visits.Length, i => i == 0 ? 0 : 2 * (visits[i] - visits[i - 1]) + changes[i]);
            Array.ForEach(starts[..^1], start => steps[start] = 0);
            return steps;
        }
    }

    /// <summary>A code is a place in the schedule, counted by organ and then by visit.</summary>
    private sealed class Unstructured(int[] codes, string[] places) : CorrelationStructure(
        codes, [.. places.SelectMany((first, i) => places.Skip(i + 1).Select(second => $"{first} with {second}"))],
        WorkingCorrelation.Nested)
    {
        // That is nearly 5,000 correlations, far more than any study can estimate.
        private const int MostPlaces = 100;

        public static Unstructured Of(Visits visits, ClusterLayout data, int[] rows)
        {
            (int[] organ, string[] organs) = data.Membership.Subgroup is { } name
                ? data.Table.Find(name).AsIds.Factor : new Coding(new int[data.Table.RowCount], [""]);
            int[] numbers = visits.Of(rows);
            long[] keys = Arrays.Make(rows.Length, i => (long)organ[rows[i]] * visits.Labels.Length + numbers[i]);
            long[] places = [.. keys.Distinct().Order()];
            string Name(long key) => $"{organs[key / visits.Labels.Length]} at {visits.Labels[key % visits.Labels.Length]}".Trim();
            return places.Length <= MostPlaces
                ? new(Array.ConvertAll(keys, key => Array.BinarySearch(places, key)), Array.ConvertAll(places, Name))
                : throw new ModelException(
                    $"The data have {Messages.Count(places.Length, "combination")} of an organ and a visit, too many for an unstructured "
                    + "correlation. Label organs by their side, and use WorkingCorrelation.Autoregressive or Nested for many visits.");
        }

        public override void AddProducts(ReadOnlySpan<int> codes, ReadOnlySpan<double> values, double weight, Span<double> sums)
        {
            for (int i = 1; i < codes.Length; i++)
            {
                for (int k = 0; k < i; k++)
                {
                    sums[ClassOf(codes[i], codes[k])] += weight * values[i] * values[k];
                }
            }
        }

        public override Whitener? Factor(int[] codes, double[] correlations) => DenseWhitener.Of(Matrix.Of(
            codes.Length,
            [.. codes.SelectMany(first => codes.Select(second => first == second ? 1 : correlations[ClassOf(first, second)]))]));

        private int ClassOf(int a, int b) => a > b ? ClassOf(b, a) : a * (2 * places.Length - a - 1) / 2 + b - a - 1;
    }
}
