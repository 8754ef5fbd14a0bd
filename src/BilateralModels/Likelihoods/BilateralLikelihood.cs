namespace BilateralModels.Likelihoods;

/// <summary>
/// The likelihood of a design under a model and a link. A point is the design's z, then each stratum's working dependence over
/// <see cref="DependenceScale"/>, or the scaled coefficients of a formula for it, over the same.
/// </summary>
internal sealed class BilateralLikelihood(ScaledDesign design, ModelKernel model, Link link, double dependenceScale, int threads)
    : ILikelihood
{
    private readonly Kernel kernel = new(design.Matrix, link, threads);
    private readonly Matrix gram = new(design.Width, design.Width);
    private Matrix? rawInformation;

    public ScaledDesign Design { get; } = design;

    public ModelKernel Model { get; } = model;

    public TailGuard Guard => kernel.Guard;

    public double DependenceScale { get; } = dependenceScale;

    /// <summary>What each row contributes. Other terms than the model's turn this into a surrogate or an estimating equation.</summary>
    public RowTerms Terms { get; init; } = new ModelTerms(model);

    /// <summary>Other data that share the first dependence, or null.</summary>
    public IDependenceTerm? Others { get; init; }

    /// <summary>What is added to the log-likelihood of the design's own rows, or null.</summary>
    public IPenaltyTerm? Penalty { get; init; }

    public int Size { get; } = design.Width + (model.HasDependence ? design.Matrix.Dependences : 0);

    public double Subjects { get; } = design.Matrix.Tally.Subjects;

    /// <summary>
    /// Whether there are many rows, each with one predictor that alone decides its constraints. Passes are then the whole cost of a
    /// climb, and that structure saves most of them.
    /// </summary>
    public bool IsTall => Design.Matrix is { Second: null, Rows: > 2 * Simd.Rows } && Model.HasMonotoneEdges && Others is null;

    private BilateralConstraints Constraints => field ??= new BilateralConstraints(this);

    /// <summary>The matrix that takes a score in the kernel's own columns to one in the point.</summary>
    private Matrix Map => field ??= NewMap();

    /// <summary>The same coordinates and link over other rows, or with other terms.</summary>
    public BilateralLikelihood With(KernelRows? rows = null, RowTerms? terms = null) =>
        new(rows is null ? Design : Design with { Matrix = rows }, Model, Guard.Link, DependenceScale, threads)
        {
            Terms = terms ?? Terms,
            Others = terms is null ? Others : null,
            Penalty = Penalty,
        };

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        Evaluate(point, result, information, Terms);
        Penalty?.Add(point, result, information);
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
        result.Value = kernel.Value;
        result.Interior = !kernel.OnEdge;
        result.HasInformation = information;
        if (information)
        {
            kernel.CopyInformation(gram);
        }

        if (Design.Dependence is not null)
        {
            ReadWithFormula(result, information);
            return;
        }

        Matrix basis = Design.Basis;
        double scale = DependenceScale;
        basis.Multiply(kernel.Score, result.Score);
        if (information)
        {
            basis.Sandwich(gram, result.Information);
        }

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

    /// <summary>Shows each block of rows at a point to a visitor, in order.</summary>
    public void Visit(double[] point, bool information, Action<Block> visitor)
    {
        MoveTo(point);
        kernel.Visit(Terms, information, visitor);
    }

    /// <summary>Shows each block of rows to a visitor with only its first organs' predictors filled, and any formula's θ.</summary>
    public void VisitPredictors(double[] point, Action<Block> visitor)
    {
        MoveTo(point);
        kernel.Visit(null, withInformation: false, visitor);
    }

    public Matrix? Curvature(double[] point, IEnumerable<(long Constraint, double Multiplier)> constraints)
    {
        if (!IsTall || Terms is not ModelTerms terms)
        {
            return null;
        }

        var observed = new Evaluation(Size);
        Evaluate(point, observed, information: true, new ObservedTerms(terms, Guard));
        Penalty?.Add(point, observed, information: true);
        foreach ((long constraint, double multiplier) in constraints)
        {
            Constraints.AddCurvature(constraint, point, -multiplier, observed.Information);
        }

        return double.IsFinite(Vectors.Norm(observed.Information.Values)) ? observed.Information : null;
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        Constraints.Find(point, below, all, found);

    /// <summary>For the predictors that are nearest a finite end of the link's domain, the equations that put them there.</summary>
    public IEnumerable<(double[] Row, double Value)> EndsNear(double[] point, double within) =>
        Guard.HasEnds ? Constraints.EndsNear(point, within) : [];

    /// <summary>The sum of the outer products of the subjects' scores, without any penalty.</summary>
    public Matrix OuterProducts(double[] point)
    {
        var result = new Evaluation(Size);
        Evaluate(point, result, information: true, new OuterProductTerms(Terms, Model.HasDependence));
        return result.Information;
    }

    public unsafe SubjectScores Scores(double[] point)
    {
        KernelRows rows = Design.Matrix;
        void Dependence(Block block, int i, double[] score)
        {
            for (int k = 0; k < Size - rows.Width; k++)
            {
                score[rows.Width + k] = block.Terms.UTheta[i] * block.Terms.Weight[i]
                    * (rows.Dependence?[block.Start + i, k] ?? (k == block.Segment.Stratum ? 1 : 0));
            }
        }

        SubjectPart Part(Block block, int i) =>
            SubjectPart.Of(Design, block, i, Size, Model.HasDependence && !block.Segment.Lone ? DependenceOf(block.Start + i) : null);

        return SubjectScores.OfBlocks(rows, Map, (information, visitor) => Visit(point, information, visitor), Part, Dependence) with
        {
            QuickProducts = () => OuterProducts(point),
        };
    }

    /// <summary>The linear function of the point that gives a row's working dependence.</summary>
    public double[] DependenceOf(int row)
    {
        if (Design.Dependence is not { } formula)
        {
            return Vectors.Unit(Size, Design.Width + Design.Matrix.SegmentOf(row).Stratum, DependenceScale);
        }

        var function = new double[Size];
        formula.Covariates(Design.Matrix.Dependence!, row, function.AsSpan(Design.Width));
        Vectors.Scale(function, DependenceScale);
        return function;
    }

    /// <summary>The least working dependence of any row.</summary>
    public unsafe double LeastDependence(double[] point)
    {
        MoveTo(point);
        double least = Design.Dependence is null ? kernel.Theta.Min() : double.PositiveInfinity;
        if (Design.Dependence is not null)
        {
            VisitPredictors(point, block => least = Math.Min(least, Extremes.Of(block.Cells.Theta, block.Count).Least));
        }

        return least;
    }

    /// <summary>A coordinate of the dependence where every row has the model's <see cref="ModelKernel.SafeDependence"/>.</summary>
    public double SafeDependenceAt(int k) => Design.Dependence is null || k == Design.Width ? Model.SafeDependence / DependenceScale : 0;

    /// <summary>Shows each pair's row and margins at a point to a visitor.</summary>
    public unsafe void VisitPairs(double[] point, Action<int, Margin, Margin> visitor) => Visit(point, information: false, block =>
    {
        OrganStrip first = block.First;
        OrganStrip second = block.TwoOrgans ? block.Second : block.First;
        for (int i = 0; !block.Segment.Lone && i < block.Rows; i++)
        {
            visitor(block.Start + i, new(first.Rate[i], first.Complement[i]), new(second.Rate[i], second.Complement[i]));
        }
    });

    public double Slack(long constraint, double[] point, double[] gradient) => Constraints.Slack(constraint, point, gradient);

    /// <summary>Reads the last pass where the dependence has a formula, whose coefficients are scaled together.</summary>
    private void ReadWithFormula(Evaluation result, bool information)
    {
        int width = Design.Width;
        Matrix whole = rawInformation ??= new(Size, Size);
        Span<double> score = stackalloc double[Size];
        kernel.Score.CopyTo(score);
        kernel.FormulaScore.CopyTo(score[width..]);
        Map.Multiply(score, result.Score);
        for (int k = 0; information && k < Size; k++)
        {
            ReadOnlySpan<double> shared = k < width ? gram.Row(k) : kernel.Stratum(k - width)[3..];
            for (int j = 0; j <= k; j++)
            {
                whole[j, k] = whole[k, j] = j < width ? shared[j] : kernel.FormulaInformation(k - width, j - width);
            }
        }

        if (information)
        {
            Map.Sandwich(whole, result.Information);
        }
    }

    private void MoveTo(double[] point)
    {
        Array.Clear(kernel.Beta);
        Design.Basis.AddRows(point, kernel.Beta);
        Span<double> own = Design.Dependence is null ? kernel.Theta : stackalloc double[Size - Design.Width];
        for (int k = Design.Width; k < Size; k++)
        {
            // In a far tail the region can narrow to the neutral value, where a rounding error would outweigh a cell.
            double theta = point[k] * DependenceScale;
            double neutral = Design.Dependence is null || k == Design.Width ? Model.Neutral : 0;
            own[k - Design.Width] = Math.Abs(theta - neutral) < 2 * Constraint.Rounding * DependenceScale ? neutral : theta;
        }

        if (Design.Dependence is { } formula)
        {
            Array.Clear(kernel.Theta);
            formula.Basis.AddRows(own, kernel.Theta);
        }
    }

    private Matrix NewMap()
    {
        var map = new Matrix(Size, Size);
        int width = Design.Width;
        for (int k = 0; k < Size; k++)
        {
            ReadOnlySpan<double> row = k < width ? Design.Basis.Row(k)
                : Design.Dependence is { } formula ? formula.Basis.Row(k - width) : Vectors.Unit(Size - width, k - width);
            Vectors.AddScaled(map.Row(k)[(k < width ? 0 : width)..], k < width ? 1 : DependenceScale, row);
        }

        return map;
    }
}
