using System.Collections.Concurrent;

namespace BilateralModels.Gee;

/// <summary>
/// The equations of subjects with any number of rows. The kernel gives each row's residual, and then each subject's rows are whitened and
/// summed. Chunks of subjects depend on the data alone and are added in order, so no result depends on the threads.
/// </summary>
internal sealed class ClusterEquations : GeeEquations
{
    private const int LeastChunkRows = 8192, MostChunks = 16;

    // A subject with more rows is corrected on the scale of its whitened rows, which is as free of bias and takes linear time.
    private const int MostTargetedRows = 50;

    private readonly KernelRows rows;
    private readonly CorrelationStructure structure;
    private readonly ResidualTerms terms;
    private readonly int mostRows;

    // Each subject's first row and each chunk's first subject, with the counts last.
    private readonly int[] starts, chunks;

    // The distinct runs of codes, and each subject's.
    private readonly int[][] patterns;
    private readonly int[] pattern;

    // The structure's classes that have pairs.
    private readonly int[] present;
    private readonly ConcurrentQueue<WhitenedRows> spare = [];
    private Whitener[] whiteners = [];

    public ClusterEquations(GeeStart start, MemberFrame design)
        : base(start)
    {
        rows = start.Rows.Design.Matrix;
        terms = new(start.Rows.Design.Matrix.Rows, start.Means);
        (int[] tableRows, starts) = design.Locate(rows);
        structure = CorrelationStructure.Of(start.Regression.WorkingCorrelation, design, tableRows, starts);
        chunks = rows.Rows == 0 ? [0, 0] : ChunkRunner.Divide(starts, LeastChunkRows, MostChunks);
        (patterns, pattern) = Patterns();
        mostRows = patterns.Select(codes => codes.Length).DefaultIfEmpty().Max();

        double[] pairs = new double[structure.Names.Length];
        double[] ones = Arrays.Make(mostRows, _ => 1.0);
        double[] weights = new double[patterns.Length];
        for (int s = 0; s < pattern.Length; s++)
        {
            weights[pattern[s]] += WeightOf(s);
        }

        foreach ((int[] codes, double weight) in patterns.Zip(weights))
        {
            structure.AddProducts(codes, ones, weight, pairs);
        }

        // Where separation has taken the pairs, the other coefficients should still be fitted.
        present = Arrays.Where(pairs.Length, k => pairs[k] > (start.Solution.Remaining is null ? 0 : start.Free));
        Classes = Array.ConvertAll(present, k => (structure.Names[k], pairs[k]));
        if (Array.FindIndex(Classes, one => one.Pairs <= start.Free) is >= 0 and var sparse)
        {
            throw Unsupported($"the class '{Classes[sparse].Name}' has only {Messages.Count(Classes[sparse].Pairs, "pair")}, "
                + $"for {Messages.Count(start.Free, "coefficient")}");
        }
    }

    public override (string Name, double Pairs)[] Classes { get; }

    public override (double Least, double Most)? Range =>
        structure.IsExchangeable ? (-MostCorrelation / Math.Max(1, mostRows - 1), MostCorrelation) : null;

    public override Caution? Caution => structure.Caution;

    public override bool EstimatesFirst => true;

    private int Width => Start.Design.Width;

    public override double[] Evaluate(double[] point, double[] correlations, Func<double, double[], double[]> estimate, Evaluation at)
    {
        Start.Rows.Evaluate(point, at, information: false, terms);
        double[] moments = SumChunks(Moments);
        correlations = estimate(moments[^1], Arrays.Gather(moments, present));
        whiteners = Whiteners(correlations);
        var sums = Matrix.Of(WhitenedRows.StrideFor(Width), SumChunks(Sums));
        Start.Design.Basis.Multiply(sums.Row(Width)[..Width], at.Score);
        Start.Design.Basis.Sandwich(InformationIn(sums), at.Information);
        at.HasInformation = true;
        return correlations;
    }

    // These use what the last evaluation left, which is at the solution.
    public override SubjectScores Scores(double[] point, double[] correlations) => new(
        rows, Start.Design.Basis, VisitScores, (wanted, visitor) => VisitParts(point, wanted, visitor))
    {
        QuickProducts = rows.Weight is not null ? null
            : () => Start.Design.Basis.Sandwich(InformationIn(Matrix.Of(WhitenedRows.StrideFor(Width), SumChunks(ScoreProducts)))),
    };

    public override Matrix InflatedProducts(double[] point, double[] correlations, Matrix covariance)
    {
        var products = new Matrix(Width, Width);
        WhitenedRows whitened = NewRows(mostRows);
        for (int s = 0; s < pattern.Length; s++)
        {
            // Each of a row's like subjects has only its own share of the leverage.
            double share = 1 / WeightOf(s);
            Whiten(whitened, s, s + 1);
            products.AddOuter(share, InflatedScore(whitened, share == 1 ? covariance : covariance.Times(share)));
        }

        return products;
    }

    private double WeightOf(int subject) => rows.Weight?[starts[subject]] ?? 1;

    private WhitenedRows NewRows(int most) => new(rows.First, terms, rows.Weight, most);

    private Matrix InformationIn(Matrix sums) =>
        Matrix.Of(Width, Arrays.Make(Width * Width, k => sums[Math.Max(k / Width, k % Width), Math.Min(k / Width, k % Width)]));

    private ModelException Unsupported(string why) => new(
        $"The data do not support the {Start.Regression.WorkingCorrelation} working correlation: {why}. "
        + $"Use a simpler one, such as WorkingCorrelation.{structure.Simpler}. Independent always applies.");

    private (int[][] Distinct, int[] OfSubject) Patterns()
    {
        // Runs of codes are told apart as text is.
        Coding coding = Coding.OfText(
            starts.Length - 1, s => MemoryMarshal.Cast<int, char>(structure.Codes.AsSpan(starts[s]..starts[s + 1])));
        return (Array.ConvertAll(coding.Labels, text => MemoryMarshal.Cast<char, int>(text).ToArray()), coding.Codes);
    }

    private Whitener[] Whiteners(double[] correlations)
    {
        var all = new double[structure.Names.Length];
        foreach ((int k, double value) in present.Zip(correlations))
        {
            all[k] = value;
        }

        return Array.ConvertAll(patterns, codes => structure.Factor(codes, all) ?? throw Unsupported(
            "its estimates make a matrix that is not positive definite"
            + (correlations.Length > 2
                ? "" : $" ({string.Join(", ", Classes.Zip(correlations, (one, value) => $"{one.Name}: {(Cell)value}"))})")));
    }

    private double[] SumChunks(Func<int, double[]> part)
    {
        var parts = new double[chunks.Length - 1][];
        new ChunkRunner(chunk => parts[chunk] = part(chunk)).Run(parts.Length, Start.Regression.MaxThreads);
        Array.ForEach(parts[1..], other => Vectors.AddScaled(parts[0], 1, other));
        return parts[0];
    }

    /// <summary>A chunk's sums of products of residuals for each class, and last the sum of their squares.</summary>
    private double[] Moments(int chunk)
    {
        var sums = new double[structure.Names.Length + 1];
        for (int s = chunks[chunk]; s < chunks[chunk + 1]; s++)
        {
            ReadOnlySpan<double> residuals = terms.Residuals.AsSpan(starts[s]..starts[s + 1]);
            structure.AddProducts(patterns[pattern[s]], residuals, WeightOf(s), sums.AsSpan(..^1));
            sums[^1] += WeightOf(s) * Vectors.Dot(residuals, residuals);
        }

        return sums;
    }

    private double[] Sums(int chunk)
    {
        double[] sums = WhitenedRows.NewSums(Width);
        VisitBlocks(chunk, (whitened, _, _) => whitened.AddProducts(sums));
        return sums;
    }

    private double[] ScoreProducts(int chunk)
    {
        double[] sums = WhitenedRows.NewSums(Width);
        VisitBlocks(chunk, (whitened, from, to) => whitened.CollapseToScores(starts.AsSpan(from..(to + 1))).AddProducts(sums));
        return sums;
    }

    private void VisitScores(Action<int, double[]> visitor)
    {
        for (int chunk = 0; chunk + 1 < chunks.Length; chunk++)
        {
            VisitBlocks(chunk, (whitened, from, to) =>
            {
                whitened.CollapseToScores(starts.AsSpan(from..(to + 1)));
                for (int s = from; s < to; s++)
                {
                    visitor(starts[s], whitened[s - from][..Width].ToArray());
                }
            });
        }
    }

    private void VisitParts(double[] point, Predicate<int> wanted, Action<int, SubjectPart> visitor)
    {
        WhitenedRows subject = NewRows(mostRows);
        var coefficients = new double[Width];
        Start.Design.Basis.AddRows(point, coefficients);
        foreach (int s in Arrays.Where(pattern.Length, s => wanted(starts[s])))
        {
            Whiten(subject, s, s + 1);
            if (subject.Count > MostTargetedRows)
            {
                (double[] score, Matrix information) = Totals(subject);
                visitor(starts[s], SubjectPart.Of(Matrix.Identity(Width), score, information));
                continue;
            }

            double[] variances = Arrays.Make(subject.Count, i => VarianceAt(starts[s] + i, coefficients));
            visitor(starts[s], new(Functions(subject), Residuals(subject), whiteners[pattern[s]].Target(variances)));
        }
    }

    private double VarianceAt(int row, double[] coefficients) => Start.Means.Variance.At(Start.Means.Link.Evaluate(
        Vectors.Dot(Arrays.Make(Width, j => rows.First[row, j]), coefficients) + (rows.First.Offset?[row] ?? 0)).Rate);

    /// <summary>Whitens a chunk's subjects, a few at a time while they are in cache, and shows each run of them to a visitor.</summary>
    private void VisitBlocks(int chunk, Action<WhitenedRows, int, int> visitor)
    {
        WhitenedRows whitened = spare.TryDequeue(out WhitenedRows? used) ? used : NewRows(Math.Max(Simd.Rows, mostRows));
        for (int from = chunks[chunk], to = from; from < chunks[chunk + 1]; from = to)
        {
            do
            {
                to++;
            }
            while (to < chunks[chunk + 1] && starts[to + 1] - starts[from] <= Simd.Rows);

            Whiten(whitened, from, to);
            visitor(whitened, from, to);
        }

        spare.Enqueue(whitened);
    }

    private void Whiten(WhitenedRows whitened, int from, int to)
    {
        whitened.Load(starts[from], starts[to] - starts[from]);
        for (int s = from; s < to; s++)
        {
            whitened.Whiten(starts[s] - starts[from], whiteners[pattern[s]]);
        }
    }

    /// <summary>The correction solves a system in the subject's rows or in the coefficients, whichever are fewer.</summary>
    private double[] InflatedScore(WhitenedRows subject, Matrix covariance)
    {
        if (subject.Count <= Width)
        {
            return Inflated(Functions(subject), Residuals(subject), Matrix.Identity(subject.Count), covariance);
        }

        (double[] score, Matrix information) = Totals(subject);
        return Inflated(Matrix.Identity(Width), score, information, covariance);
    }

    private Matrix Functions(WhitenedRows subject) =>
        Matrix.FromRows(Arrays.Make(subject.Count, i => Start.Design.Basis.Multiply(subject[i][..Width])), Width);

    private double[] Residuals(WhitenedRows subject) => Arrays.Make(subject.Count, i => subject[i][Width]);

    private (double[] Score, Matrix Information) Totals(WhitenedRows subject)
    {
        Matrix basis = Start.Design.Basis;
        var sums = Matrix.Of(WhitenedRows.StrideFor(Width), WhitenedRows.NewSums(Width));
        subject.AddProducts(sums.Values);
        return (basis.Multiply(sums.Row(Width)[..Width]), basis.Sandwich(InformationIn(sums)));
    }
}
