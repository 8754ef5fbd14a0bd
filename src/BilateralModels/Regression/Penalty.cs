namespace BilateralModels.Regression;

/// <summary>What a regression adds to its log-likelihood, so that a small study has finite coefficients.</summary>
public sealed record Penalty
{
    // Past these a coefficient is 0, or free, to every digit that a fit has.
    private const double LeastScale = 1e-6, MostScale = 1e6;

    private Penalty(double? scale) => Scale = scale;

    /// <summary>
    /// Firth's (1993) penalty, which removes most of the bias of a small study and needs no choice of strength. It is half the log
    /// determinant of the information under independence, and does not apply under the log and identity links.
    /// </summary>
    public static Penalty Firth { get; } = new(scale: null);

    /// <summary>A ridge's scale, or null for Firth's penalty.</summary>
    public double? Scale { get; }

    /// <summary>What every result of a penalised fit carries.</summary>
    internal Caution Caution => Scale is null
        ? Caution.Of("firth-penalty",
            "The fit is penalised by Firth's method, so its estimates and tests are not those of maximum likelihood.")
        : Caution.Of("ridge-penalty", $"The fit is penalised by a {this}, which shrinks the estimates toward no effect and narrows their "
            + "limits. Limits and p-values do not allow for that bias, or for any choice of the scale from these data, so they cannot show "
            + "that an effect is absent.", ("scale", Scale.Value));

    /// <summary>A ridge, which shrinks all coefficients but the intercept toward 0, and can fit more than there are subjects.</summary>
    /// <param name="scale">
    /// The size of a plausible effect on the scale of the link: between a column's two values, or else over two standard deviations of
    /// it. 2.5 is mild, and a smaller scale shrinks more. <see cref="BilateralRegression.ChooseRidge"/> can pick it.
    /// </param>
    /// <exception cref="ArgumentOutOfRangeException">The scale is not from 1e-6 to 1e6.</exception>
    public static Penalty Ridge(double scale) => scale is >= LeastScale and <= MostScale ? new(scale)
        : throw new ArgumentOutOfRangeException(nameof(scale), scale, "A ridge's scale must be from 1e-6 to 1e6. A mild one is 2.5.");

    /// <summary>The name that reports print.</summary>
    public override string ToString() => Scale is { } scale ? Invariant($"ridge of scale {scale:G6}") : "Firth";

    internal static bool AllowsFirth(Link link) => double.IsInfinity(link.Domain.Lower) && double.IsInfinity(link.Domain.Upper);

    /// <exception cref="ModelException">It does not apply under the link.</exception>
    internal IDesignPenalty On(KernelRows design, Link link) =>
        Scale is { } scale ? RidgePenalty.Of(ColumnScales.Of(design).Scales, scale)
        : AllowsFirth(link) ? new FirthPenalty()
        : throw new ModelException(
            $"Firth's penalty does not apply under the {link.Name} link, whose information is infinite where a rate reaches its end. "
            + "Use Penalty.Ridge, or the logit link and then Standardize for risk ratios and differences.");
}
