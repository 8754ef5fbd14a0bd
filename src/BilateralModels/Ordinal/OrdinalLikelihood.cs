namespace BilateralModels.Ordinal;

/// <summary>
/// The likelihood of graded pairs, at a point of an <see cref="OrdinalDesign"/>. Its constraints keep the thresholds in order. No maximum
/// lies on one, since every grade is observed.
/// </summary>
internal sealed class OrdinalLikelihood : ILikelihood
{
    private readonly OrdinalDesign design;
    private readonly Kernel kernel;
    private readonly KernelColumns columns;
    private readonly GradeTerms terms;

    // Row k has the design's coefficients and then the terms' parameters, for a unit step in coordinate k.
    private readonly Matrix map;
    private readonly Evaluation raw;

    /// <summary>
    /// The varying columns are each organ's intercept and some more, which get a further coordinate at each threshold but the first. Those
    /// come last.
    /// </summary>
    public OrdinalLikelihood(OrdinalDesign design, ModelKernel model, Link link, int threads, OrganColumns[]? varying = null)
    {
        this.design = design;
        columns = new(design.Rows);
        terms = new(design, model, link, varying ?? [new([null], null)], columns.Slots);
        kernel = new(design.Rows, link: null, threads, terms.Needs);
        int width = design.Scaled.Width;
        int count = terms.Parameters.Length;
        int thresholds = design.Thresholds;
        int[] free =
        [
            .. Enumerable.Range(0, thresholds), .. model.HasDependence ? [count - 1] : Array.Empty<int>(),
            .. Arrays.Where(count - 1, k => k >= thresholds && k % thresholds > 0),
        ];
        map = new(design.Slopes + free.Length, width + count);
        raw = new(width + count);
        for (int k = 0; k < Size; k++)
        {
            (k < design.Slopes ? design.Scaled.Basis.Row(k + 1) : Vectors.Unit(map.Columns, width + free[k - design.Slopes]))
                .CopyTo(map.Row(k));
        }
    }

    public int Size => map.Rows;

    public double Subjects => design.Design.Headcount.Subjects;

    public double Inexactness { get; init; }

    /// <summary>Whether, at the last point, some organ's own grade had next to no chance.</summary>
    public bool MetOutlier => kernel.OnEdge;

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        double least = Enumerable.Range(0, design.Thresholds - 1).Select(constraint => Gap(constraint, point)).DefaultIfEmpty(1).Min();
        result.Value = double.NegativeInfinity;
        result.Interior = least > Constraint.Touching;
        result.HasInformation = information;
        if (!(least > 0))
        {
            return;
        }

        Prepare(point);
        kernel.Run(terms, information);
        int width = design.Scaled.Width;
        int count = terms.Parameters.Length;
        ReadOnlySpan<double> own = kernel.Own;
        kernel.Score.CopyTo(raw.Score);
        own[..count].CopyTo(raw.Score.AsSpan(width));
        map.Multiply(raw.Score, result.Score);
        result.Value = kernel.Value;
        if (!information)
        {
            return;
        }

        kernel.CopyInformation(raw.Information);
        for (int k = 0; k < count; k++)
        {
            own.Slice((1 + k) * count, count).CopyTo(raw.Information.Row(width + k)[width..]);
            for (int j = 0; j < width; j++)
            {
                raw.Information[width + k, j] = raw.Information[j, width + k] =
                    -own[(1 + count) * count + k * columns.Slots + columns.SlotOf(j)];
            }
        }

        map.Sandwich(raw.Information, result.Information);
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) => found.AddRange(
        Enumerable.Range(0, design.Thresholds - 1).Select(constraint => new Constraint(constraint, Gap(constraint, point)))
            .Where(constraint => constraint.Slack < below));

    public double Slack(long constraint, double[] point, double[] gradient)
    {
        Array.Clear(gradient);
        gradient[design.Slopes + constraint] = -1;
        gradient[design.Slopes + constraint + 1] = 1;
        return Gap((int)constraint, point);
    }

    public SubjectScores Scores(double[] point)
    {
        Prepare(point);
        return SubjectScores.OfBlocks(
            design.Rows, map, (information, visitor) => kernel.Visit(terms, information, visitor),
            (block, i) => terms.PartOf(block, i, design.Rows, map),
            (block, i, score) => terms.CopyScore(block, i, score.AsSpan(design.Rows.Width)));
    }

    private double Gap(int constraint, double[] point) => point[design.Slopes + constraint + 1] - point[design.Slopes + constraint];

    private void Prepare(double[] point)
    {
        var parameters = new double[map.Columns];
        map.AddRows(point, parameters);
        parameters.AsSpan(0, design.Scaled.Width).CopyTo(kernel.Beta);
        parameters.AsSpan(design.Scaled.Width).CopyTo(terms.Parameters);
    }
}
