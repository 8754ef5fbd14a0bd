namespace BilateralModels.Groups;

/// <summary>A weighted sum of rates after a link, with its three intervals and three tests.</summary>
/// <param name="Parameter">The effect, with its Wald results. Its estimate is NaN where the data leave it undefined.</param>
/// <param name="Likelihood">The regression in which it is a linear function, which Wald results do not need.</param>
internal sealed record Effect(Parameter Parameter, Func<(Inference Inference, double[] Function)> Likelihood)
{
    private string Name => Parameter.Name;

    private Lazy<(Inference Inference, double[] Function)> Fitted { get; } = new(Likelihood, LazyThreadSafetyMode.PublicationOnly);

    private Caution Undefined =>
        Caution.Of("undefined-effect", $"{Name} is undefined, since both rates are 0 or both are 1. It is shown as 1, with no limits. Use "
            + "the difference.").Naming(Name);

    public Interval Interval(IntervalMethod method, double level) =>
        double.IsNaN(Parameter.Estimate)
            ? Parameter.Interval(level) with { Estimate = 1, Method = Require.Defined(method), Remark = Undefined }
        : Require.Defined(method) == IntervalMethod.Wald ? Parameter.Interval(level)
        : Invert(method).Interval(level);

    public EffectTest Test(double? nullValue, Alternative alternative, IntervalMethod method)
    {
        Require.Defined(alternative);
        Require.Defined(method);
        double value = nullValue ?? Parameter.NullValue;
        if (!(value > Parameter.Scale.Lower && value < Parameter.Scale.Upper))
        {
            throw new ArgumentOutOfRangeException(
                nameof(nullValue),
                value,
                Parameter.Scale.IsTransformed
                    ? "A null ratio must be finite and above 0." : "A null difference must lie between -1 and 1.");
        }

        EffectTest Result(double estimate, double z, CautionList cautions) => new(Name, estimate, value, alternative, method, z, cautions);
        if (double.IsNaN(Parameter.Estimate))
        {
            return Result(1, 0, Parameter.Cautions.And(Undefined));
        }

        if (method == IntervalMethod.Wald)
        {
            return Result(Parameter.Estimate, Parameter.WaldZ(value), Parameter.Cautions.And(Parameter.HasSpread ? null
                : Caution.Of("wald-unavailable",
                    $"{Name} has no usable standard error, so its Wald test is unavailable. Use IntervalMethod.Profile.").Naming(Name)));
        }

        (double root, TestResult? test) = Invert(method).SignedRoot(value);
        return test is null ? throw Inference.Impossible(Invariant($"{Name} = {value}"))
            : Result(Parameter.Estimate, root, test.Inherited.And(test.Remark?.Code == FitCautions.ScoreLimits.Code ? null : test.Remark));
    }

    public InvertedTest Invert(IntervalMethod method) => Fitted.Value.Inference.Invert(Parameter, Fitted.Value.Function, method);
}
