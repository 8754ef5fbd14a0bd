namespace BilateralModels.Fitters;

/// <summary>A way of climbing to the maximum of a likelihood, with its limits. All fitters that apply reach the same maximum.</summary>
public abstract record Fitter
{
    private protected Fitter(int maxIterations) => MaxIterations = maxIterations;

    /// <summary>The name that summaries print.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// The fit stops when the score, measured in the information's metric, is below this. That is about the distance left to the
    /// maximum, in standard errors. The default is 1e-7.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not between 0 and 1.</exception>
    public double Tolerance
    {
        get;
        init => field = value is > 0 and < 1 ? value
            : throw new ArgumentOutOfRangeException(
                nameof(Tolerance), value, "The tolerance is a fraction of a standard error, between 0 and 1.");
    } = Tolerances.LastStep;

    /// <summary>The most steps to take. The default is 500 for Newton and 100,000 for the bound fitters.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative.</exception>
    public int MaxIterations
    {
        get;
        init => field = value >= 0
            ? value
            : throw new ArgumentOutOfRangeException(nameof(MaxIterations), value, "The iteration limit cannot be negative.");
    }
}

/// <summary>
/// Joint steps in all parameters: Fisher scoring while that converges quickly, and otherwise Newton steps on the observed
/// curvature that follow the edge of the valid region. It applies to everything.
/// </summary>
public sealed record NewtonFitter() : Fitter(500)
{
    internal static NewtonFitter Default { get; } = new();

    /// <inheritdoc/>
    public override string Name => "Newton";
}

/// <summary>
/// A fitter for Donner's model with equal margins that alternates a step in the coefficients, from a bound on the likelihood,
/// with a Newton step in the correlation.
/// </summary>
public abstract record BoundFitter : Fitter
{
    private protected BoundFitter()
        : base(100_000)
    {
    }

    /// <summary>
    /// Whether Newton's method may finish the climb when it meets the edge of the valid region, or when rates near 0 or 1 would
    /// take thousands more steps. The default is true.
    /// </summary>
    public bool AllowHandover { get; init; } = true;

    /// <summary>
    /// Whether to extrapolate from recent steps (Anderson 1965), keeping only moves that lead uphill. The default is false.
    /// </summary>
    public bool Accelerate { get; init; }

    /// <summary>The multiple of (XᵀX)⁻¹ times the score that makes a step, or null for the surrogate's own maximum.</summary>
    internal abstract double? StepFactor(Link link);

    /// <summary>Why the fitter does not apply, with the name of one that does, or null.</summary>
    internal virtual string? Objection(IBilateralModel model, Link link, bool equalMargins) =>
        !ModelKernel.For(model).HasSurrogate ? $"it fits Donner's model only, and this is the {model.Name} model. Use NewtonFitter"
        : !equalMargins ? "it needs both organs of a subject to share their covariates. Use NewtonFitter"
        : link.Bound is not > 0 ? $"it needs a link with a curvature bound, and the {link.Name} link has none. Use NewtonFitter"
        : null;

    private protected static string? LogitOnly(Link link) =>
        link == Link.Logit ? null : $"it needs the logit link, and this is the {link.Name} link. Use FisherBoundFitter or NewtonFitter";
}

/// <summary>The MM algorithm of Lin et al.: each step maximises the surrogate that Jensen's inequality gives.</summary>
public sealed record MMFitter : BoundFitter
{
    /// <inheritdoc/>
    public override string Name => "MM";

    internal override double? StepFactor(Link link) => null;
}

/// <summary>The quadratic lower-bound algorithm (Böhning and Lindsay 1988) on that surrogate, for the logit link.</summary>
public sealed record QlbFitter : BoundFitter
{
    /// <inheritdoc/>
    public override string Name => "QLB";

    internal override double? StepFactor(Link link) => 2;

    internal override string? Objection(IBilateralModel model, Link link, bool equalMargins) =>
        base.Objection(model, link, equalMargins) ?? LogitOnly(link);
}

/// <summary>The fast QLB algorithm of Lin et al., which doubles the QLB step, for the logit link.</summary>
public sealed record FastQlbFitter : BoundFitter
{
    /// <inheritdoc/>
    public override string Name => "fast QLB";

    internal override double? StepFactor(Link link) => 4;

    internal override string? Objection(IBilateralModel model, Link link, bool equalMargins) =>
        base.Objection(model, link, equalMargins) ?? LogitOnly(link);
}

/// <summary>The Fisher-bound algorithm of Cheng, Li and Mou (2025), for any link with a <see cref="Link.Bound"/>.</summary>
public sealed record FisherBoundFitter : BoundFitter
{
    /// <inheritdoc/>
    public override string Name => "Fisher bound";

    internal override double? StepFactor(Link link) => 1 / link.Bound;
}
