using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Likelihoods;

/// <summary>
/// The likelihood of a design under a model and a link. A point is the design's z, then each stratum's working dependence over
/// <see cref="DependenceScale"/>.
/// </summary>
internal sealed class BilateralLikelihood : ILikelihood
{
    private readonly Kernel kernel;
    private readonly Matrix gram;
    private readonly int threads;

    public BilateralLikelihood(ScaledDesign design, ModelKernel model, Link link, double dependenceScale, int threads)
    {
        (Design, Model, DependenceScale, this.threads) = (design, model, dependenceScale, threads);
        kernel = new Kernel(design.Matrix, link, threads);
        gram = new Matrix(design.Width, design.Width);
        Terms = new ModelTerms(model);
        Size = design.Width + (model.HasDependence ? design.Matrix.Strata : 0);
        Subjects = design.Matrix.Tally.Subjects;
    }

    public ScaledDesign Design { get; }

    public ModelKernel Model { get; }

    public TailGuard Guard => kernel.Guard;

    public double DependenceScale { get; }

    /// <summary>What each row contributes. Other terms than the model's turn this into a surrogate or an estimating equation.</summary>
    public RowTerms Terms { get; init; }

    /// <summary>Other data that share the first dependence, or null.</summary>
    public IDependenceTerm? Others { get; init; }

    public int Size { get; }

    public double Subjects { get; }

    /// <summary>
    /// Whether there are many rows, each with one predictor that alone decides its walls. Passes are then the whole cost of a climb, and
    /// that structure saves most of them.
    /// </summary>
    public bool IsTall => Design.Matrix is { Second: null, Rows: > 2 * Simd.Rows } && Model.HasMonotoneEdges && Others is null;

    private BilateralWalls Walls => field ??= new BilateralWalls(this);

    /// <summary>The same coordinates and link over other rows, or with other terms.</summary>
    public BilateralLikelihood With(DesignMatrix? rows = null, RowTerms? terms = null) =>
        new(rows is null ? Design : Design with { Matrix = rows }, Model, Guard.Link, DependenceScale, threads)
        {
            Terms = terms ?? Terms,
            Others = terms is null ? Others : null,
        };

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        Evaluate(point, result, information, Terms);
        if (Others?.At(kernel.Theta[0]) is var (value, slope, share))
        {
            result.Value += value;
            result.Score[Design.Width] += slope * DependenceScale;
            result.Information[Design.Width, Design.Width] += information ? share * DependenceScale * DependenceScale : 0;
        }
    }

    public void Evaluate(double[] point, Evaluation result, bool information, RowTerms terms)
    {
        MoveTo(point);
        kernel.Run(terms, information);
        (result.Value, result.Interior, result.HasInformation) = (kernel.Value, !kernel.OnEdge, information);
        Matrix basis = Design.Basis;
        basis.Multiply(kernel.Score, result.Score);
        if (information)
        {
            kernel.CopyInformation(gram);
            basis.Sandwich(gram, result.Information);
        }

        double scale = DependenceScale;
        for (int k = Design.Width; k < Size; k++)
        {
            ReadOnlySpan<double> sums = kernel.Stratum(k - Design.Width);
            result.Score[k] = sums[0] * scale;
            result.Squares[k] = sums[1] * scale * scale;
            for (int j = 0; information && j < Design.Width; j++)
            {
                result.Information[j, k] = result.Information[k, j] = Vectors.Dot(basis.Row(j), sums[3..]) * scale;
            }

            result.Information[k, k] = information ? sums[2] * scale * scale : result.Information[k, k];
        }
    }

    /// <summary>The sums of the last pass that belong to a stratum's dependence. See <see cref="Kernel.Stratum"/>.</summary>
    public ReadOnlySpan<double> LastSums(int stratum) => kernel.Stratum(stratum);

    /// <summary>Shows each block of rows at a point to a visitor, in order.</summary>
    public void Visit(double[] point, bool information, Action<Block> visitor)
    {
        MoveTo(point);
        kernel.Visit(Terms, information, visitor);
    }

    /// <summary>Shows each block of rows to a visitor with only its first organs' predictors filled.</summary>
    public void VisitPredictors(double[] point, Action<Block> visitor)
    {
        MoveTo(point);
        kernel.Visit(null, withInformation: false, visitor);
    }

    public Matrix? Curvature(double[] point, IEnumerable<(long Wall, double Multiplier)> walls)
    {
        if (!IsTall || Terms is not ModelTerms terms)
        {
            return null;
        }

        var observed = new Evaluation(Size);
        Evaluate(point, observed, information: true, new ObservedTerms(terms, Guard));
        foreach ((long wall, double multiplier) in walls)
        {
            Walls.AddCurvature(wall, point, -multiplier, observed.Information);
        }

        return double.IsFinite(Vectors.Norm(observed.Information.Values)) ? observed.Information : null;
    }

    public void FindWalls(double[] point, double below, bool all, List<Wall> found) => Walls.Find(point, below, all, found);

    /// <summary>For the predictors that are nearest a finite end of the link's domain, the equations that put them there.</summary>
    public IEnumerable<(double[] Row, double Value)> EndsNear(double[] point, double within) =>
        Guard.HasEnds ? Walls.EndsNear(point, within) : [];

    /// <summary>The sum of the outer products of the subjects' scores, which is the filling of a sandwich.</summary>
    public Matrix OuterProducts(double[] point, RowTerms terms)
    {
        var result = new Evaluation(Size);
        Evaluate(point, result, information: true, new OuterProductTerms(terms, Model.HasDependence));
        return result.Information;
    }

    /// <summary>The totals of the weighted scores under a design's survey, from which its sandwich is filled.</summary>
    public unsafe SurveyTotals SurveyScores(double[] point, Design design)
    {
        var map = Matrix.FromRows(
            Arrays.Make(Size, k => k < Design.Width ? Design.Basis.Row(k).ToArray() : Vectors.Unit(Size, k, DependenceScale)), Size);
        (SurveyTotals totals, DesignMatrix rows, double[] score) = (new(design.Survey!, Size, map), Design.Matrix, new double[Size]);
        Visit(point, information: false, block =>
        {
            (TermStrip terms, int width) = (block.Terms, Design.Width);
            Array.Clear(score);
            for (int i = 0, row = block.Start; i < block.Rows; i++, row++)
            {
                for (int j = 0; j < width; j++)
                {
                    score[j] = terms.U1[i] * rows.First[row, j] + (block.TwoOrgans ? terms.U2[i] * rows.Second![row, j] : 0);
                }

                if (Model.HasDependence)
                {
                    score[width + block.Segment.Stratum] = terms.UTheta[i] * terms.Weight[i];
                }

                design.AddScore(totals, rows.Origin![row], score);
            }
        });
        return totals;
    }

    public int StratumOf(int row) => Design.Matrix.SegmentOf(row).Stratum;

    /// <summary>The strata that have a pair with neither rate at 0 or 1.</summary>
    public unsafe HashSet<int> StrataInside(double[] point)
    {
        HashSet<int> strata = [];
        static bool Inside(OrganStrip organ, int i) => Math.Min(organ.Rate[i], organ.Complement[i]) > Tolerances.Cancellation;
        Visit(point, information: false, block =>
        {
            if (!block.Segment.Lone
                && Enumerable.Range(0, block.Rows).Any(i => Inside(block.First, i) && (!block.TwoOrgans || Inside(block.Second, i))))
            {
                strata.Add(block.Segment.Stratum);
            }
        });
        return strata;
    }

    public double Slack(long wall, double[] point, double[] gradient) => Walls.Slack(wall, point, gradient);

    private void MoveTo(double[] point)
    {
        Array.Clear(kernel.Beta);
        Design.Basis.AddRows(point, kernel.Beta);
        for (int k = Design.Width; k < Size; k++)
        {
            // In a far tail the region can narrow to the neutral value, where a rounding error would outweigh a cell.
            double theta = point[k] * DependenceScale;
            kernel.Theta[k - Design.Width] = Math.Abs(theta - Model.Neutral) < 2 * Wall.Rounding * DependenceScale ? Model.Neutral : theta;
        }
    }
}
