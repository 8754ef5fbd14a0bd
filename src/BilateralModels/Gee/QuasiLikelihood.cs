namespace BilateralModels.Gee;

/// <summary>The rows of a design under a family and a link, taken as independent. Other terms turn its passes into any GEE's.</summary>
internal sealed unsafe class QuasiLikelihood(ScaledDesign design, MeanModel means, int threads) : ILikelihood
{
    private readonly Kernel kernel = new(design.Matrix, means.IsBinomial ? means.Link : null, threads);
    private readonly Matrix gram = new(design.Width, design.Width);

    public ScaledDesign Design => design;

    public MeanModel Means => means;

    /// <summary>The likelihood whose constraints hold here too, if there is one.</summary>
    public ILikelihood? Region { get; init; }

    public int Size => design.Width;

    public double Subjects { get; } = design.Matrix.Headcount.Subjects;

    /// <summary>The sums of the last pass over pairs: of the products of their Pearson residuals, and of the squares.</summary>
    public ReadOnlySpan<double> Moments => kernel.Stratum(0)[..2];

    /// <summary>The same, for another thread.</summary>
    public QuasiLikelihood Copy() => new(design, means, threads) { Region = Region };

    public void Evaluate(double[] point, Evaluation result, bool information) =>
        Evaluate(point, result, information, new GeeTerms(means, 0) { Value = means.QuasiLikelihood });

    public void Evaluate(double[] point, Evaluation result, bool information, RowTerms terms)
    {
        MoveTo(point).Run(terms, information);
        result.Value = kernel.Value;
        result.Interior = !kernel.OnEdge;
        result.HasInformation = information;
        design.Basis.Multiply(kernel.Score, result.Score);
        if (information)
        {
            kernel.CopyInformation(gram);
            design.Basis.Sandwich(gram, result.Information);
        }
    }

    /// <summary>Shows each block of rows at a point to a visitor, in order.</summary>
    public void Visit(double[] point, RowTerms terms, bool information, Action<Block> visitor) =>
        MoveTo(point).Visit(terms, information, visitor);

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        Region?.FindConstraints(point, below, all, found);

    public double Slack(long constraint, double[] point, double[] gradient) => Region!.Slack(constraint, point, gradient);

    private Kernel MoveTo(double[] point)
    {
        Array.Clear(kernel.Beta);
        design.Basis.AddRows(point, kernel.Beta);
        return kernel;
    }
}
