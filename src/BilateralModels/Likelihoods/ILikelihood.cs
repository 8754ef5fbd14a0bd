namespace BilateralModels.Likelihoods;

/// <summary>
/// A log-likelihood over a valid region. Its coordinates are scaled so that a unit step moves a typical linear predictor by
/// about 1, which lets the fitters use plain distances and fixed tolerances. An instance serves one thread.
/// </summary>
internal interface ILikelihood
{
    int Size { get; }

    /// <summary>The number of independent units, which sets the size of rounding errors.</summary>
    double Subjects { get; }

    /// <summary>Whether passes are the whole cost of a climb, and <see cref="Curvature"/> takes only one.</summary>
    bool IsTall => false;

    /// <summary>How far a step's gain in value can differ from what the scores imply, where both are approximations.</summary>
    double Inexactness => 0;

    /// <summary>
    /// Fills in the value, the score and, when asked, the expected information. Just outside the valid region the value and score
    /// go on smoothly, as long as what was observed keeps a positive chance; otherwise the value is −∞ or NaN.
    /// </summary>
    void Evaluate(double[] point, Evaluation result, bool information);

    /// <summary>
    /// Adds the constraints of the valid region whose slack is below a threshold. Unless <paramref name="all"/> is set, the worst of each
    /// neighbourhood is enough.
    /// </summary>
    void FindConstraints(double[] point, double below, bool all, List<Constraint> found);

    /// <summary>One constraint's slack, which is smooth and at least 0 on the valid side, and its gradient.</summary>
    double Slack(long constraint, double[] point, double[] gradient);

    /// <summary>
    /// Minus the Hessian of the log-likelihood plus some constraints' slacks, each times its multiplier. Null leaves that to differences
    /// of the score, which take a pass for each coordinate.
    /// </summary>
    Matrix? Curvature(double[] point, IEnumerable<(long Constraint, double Multiplier)> constraints) => null;
}

/// <summary>One of the inequalities that bound the valid region, with its slack at some point.</summary>
internal readonly record struct Constraint(long Id, double Slack)
{
    /// <summary>A point with less slack than this lies on the edge.</summary>
    public const double Touching = 1e-8;

    /// <summary>A slack down to minus this is rounding error.</summary>
    public const double Rounding = 1e-12;
}

/// <summary>A likelihood's value and derivatives at one point, in buffers that are used again.</summary>
internal sealed class Evaluation(int size)
{
    public double Value { get; set; }

    /// <summary>Whether the slack of every constraint is above <see cref="Constraint.Touching"/>.</summary>
    public bool Interior { get; set; }

    public double[] Score { get; } = new double[size];

    /// <summary>
    /// For each dependence parameter, the sum of its subjects' squared scores: its observed curvature when cells are linear in it.
    /// </summary>
    public double[] Squares { get; } = new double[size];

    public bool HasInformation { get; set; }

    /// <summary>The expected information. Terms that are infinite across an active constraint are capped, and mean nothing.</summary>
    public Matrix Information { get; } = new(size, size);

    public static Evaluation At(ILikelihood likelihood, double[] point, bool information)
    {
        var result = new Evaluation(likelihood.Size);
        likelihood.Evaluate(point, result, information);
        return result;
    }
}
