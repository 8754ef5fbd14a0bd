namespace BilateralModels.HypothesisTests;

/// <summary>An estimated parameter, with the test and the 95% limits that summaries print. <see cref="Method"/> names them.</summary>
public sealed record Parameter
{
    internal Parameter(string name, double estimate, double standardError, ParameterScale? scale = null, double nullValue = 0)
    {
        Name = name;
        Estimate = estimate;
        StandardError = standardError;
        Scale = scale ?? ParameterScale.Real;
        NullValue = nullValue;
    }

    /// <summary>The name, such as <c>age</c> or <c>sex[male]</c>.</summary>
    public string Name { get; }

    /// <summary>The estimate. It is infinite for a coefficient that separation drives to infinity.</summary>
    public double Estimate { get; }

    /// <summary>
    /// The standard error: 0 where the edge of the valid region fixes the value, and infinite where the data do not determine it.
    /// </summary>
    public double StandardError { get; }

    /// <summary>
    /// The method of <see cref="Z"/>, <see cref="PValue"/>, <see cref="Lower"/> and <see cref="Upper"/>. It is Wald's, on the log scale
    /// for an odds ratio, except where Wald limits would mislead: for many a dependence, for coefficients that an edge holds, and for a
    /// rate with few events. Those get profile limits and the likelihood-ratio test, which are found when they are first read.
    /// </summary>
    public IntervalMethod Method => ProfileLimits is null ? IntervalMethod.Wald : IntervalMethod.Profile;

    /// <summary>The signed root of the test against 0, or against independence for a dependence. NaN where there is no such test.</summary>
    public double Z => ProfileZ?.Value ?? WaldZ(NullValue);

    /// <summary>The two-sided p-value of <see cref="Z"/>, from t on <see cref="DegreesOfFreedom"/>. NaN without such a test.</summary>
    public double PValue => Law.TwoSided(Z);

    /// <summary>The degrees of freedom of the t behind its Wald results, which need not be whole. Infinite for the normal.</summary>
    public double DegreesOfFreedom => Law.DegreesOfFreedom;

    /// <summary>The lower 95% limit.</summary>
    public double Lower => Limits.Lower;

    /// <summary>The upper 95% limit.</summary>
    public double Upper => Limits.Upper;

    internal string MethodName => Method == IntervalMethod.Profile ? "profile likelihood"
        : Scale.IsTransformed ? $"Wald, {Scale.Link.ToString().ToLowerInvariant()} scale"
        : "Wald";

    internal ParameterScale Scale { get; }

    /// <summary>The value that its test is against, or NaN for no test.</summary>
    internal double NullValue { get; init; }

    internal CautionList Cautions { get; init; } = CautionList.None;

    internal WaldLaw Law { get; private init; } = WaldLaw.Normal;

    internal Interval Limits => ProfileLimits?.Value ?? Interval();

    internal double WorkingEstimate => Scale.ToWorking(Estimate);

    internal double WorkingError =>
        double.IsFinite(StandardError) && StandardError > 0 ? StandardError / Scale.Slope(Estimate) : StandardError;

    internal bool HasSpread => StandardError is > 0 and < double.PositiveInfinity;

    private Lazy<Interval>? ProfileLimits { get; init; }

    private Lazy<double>? ProfileZ { get; init; }

    /// <summary>
    /// Wald limits at any level, cut to the values that the parameter can take. Without a usable standard error they span them all.
    /// </summary>
    /// <param name="level">The confidence level, between 0 and 1. One of 0.1 or less gets a note.</param>
    public Interval Interval(double level = 0.95)
    {
        double reach = Law.Multiplier(level) * StandardError;
        (double lower, double upper) = HasSpread ? Scale.Limits(Estimate, reach) : (Scale.Lower, Scale.Upper);
        return new(Name, Estimate, StandardError, lower, upper, level, IntervalMethod.Wald)
        {
            Remark = HasSpread
                ? (Tails.WhyTooLow(level) is { } why ? Caution.Of("low-level", why, ("level", level)) : null)
                : Caution.Of("no-wald-limits", $"{Name} has no usable standard error, so Wald limits say nothing. Use profile "
                    + "limits, where the fit has them, by passing IntervalMethod.Profile.").Naming(Name),
            Inherited = Cautions,
        };
    }

    /// <summary>Whether the other has the same name, estimate, standard error and null value.</summary>
    public bool Equals(Parameter? other) => other is not null
        && (Name, Estimate, StandardError, NullValue).Equals((other.Name, other.Estimate, other.StandardError, other.NullValue));

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Estimate, StandardError);

    /// <summary>The name, estimate and standard error.</summary>
    public override string ToString() => $"{Name} = {(Cell)Estimate} (standard error {(Cell)StandardError})";

    /// <summary>A parameter from its estimate and standard error on the working scale.</summary>
    internal static Parameter FromWorking(
        string name, double estimate, double error, ParameterScale scale, double nullValue, CautionList cautions, WaldLaw? law = null)
    {
        double natural = scale.ToNatural(estimate);
        error = double.IsFinite(estimate + error) ? error * scale.Slope(natural) : double.PositiveInfinity;
        return new(name, natural, error, scale, nullValue) { Cautions = cautions, Law = law ?? WaldLaw.Normal };
    }

    /// <summary>Wald limits with the p-value of the same test.</summary>
    internal Interval Tested(double level) => Interval(level) with { PValue = PValue };

    internal double WaldZ(double nullValue) => HasSpread ? (WorkingEstimate - Scale.ToWorking(nullValue)) / WorkingError : double.NaN;

    /// <summary>
    /// A dependence as summaries give it. Its Wald limits cover too seldom until every outcome is common, because its estimate is skewed
    /// and often on an edge. The log of an odds ratio is spared that while it is finite.
    /// </summary>
    /// <param name="pairs">The pairs that estimate it.</param>
    /// <param name="profile">Makes its likelihood-ratio test.</param>
    /// <param name="scale">The dependence's own scale, if this is a coefficient of its formula.</param>
    internal Parameter AsDependence(Tally pairs, Func<InvertedTest> profile, ParameterScale? scale = null)
    {
        const int Common = 500;
        bool wald = (HasSpread
            && (ReferenceEquals(scale ?? Scale, ParameterScale.Ratio) || Math.Min(pairs.One, Math.Min(pairs.None, pairs.Both)) >= Common))
            || (double.IsInfinity(StandardError) && double.IsFinite(WorkingEstimate));
        return wald ? this : ByProfile(profile);
    }

    /// <summary>The same parameter, with profile limits and a signed root that were found before.</summary>
    internal Parameter ByProfile(double lower, double upper, double z, Caution? note) => this with
    {
        ProfileLimits = new(Interval() with { Lower = lower, Upper = upper, Method = IntervalMethod.Profile, Remark = note }),
        ProfileZ = new(z),
    };

    /// <summary>The same parameter, with the limits and p-value of its likelihood-ratio test.</summary>
    internal Parameter ByProfile(Func<InvertedTest> profile) => this with
    {
        ProfileLimits = new(() => profile().Interval(0.95), LazyThreadSafetyMode.PublicationOnly),
        ProfileZ =
            new(() => double.IsNaN(NullValue) ? double.NaN : profile().SignedRoot(NullValue).Z, LazyThreadSafetyMode.PublicationOnly),
    };
}
