namespace BilateralModels.Groups;

/// <summary>A one- or two-sided test of a difference, ratio or odds ratio against a null value.</summary>
public sealed class EffectTest : Result
{
    internal EffectTest(
        string name, double estimate, double nullValue, Alternative alternative, IntervalMethod method, double z, CautionList cautions)
    {
        Name = name;
        Estimate = estimate;
        NullValue = nullValue;
        Alternative = alternative;
        Method = method;
        Z = z;
        Cautions = cautions;
    }

    /// <summary>What is tested.</summary>
    public string Name { get; }

    /// <summary>Its estimate.</summary>
    public double Estimate { get; }

    /// <summary>Its value under the null hypothesis.</summary>
    public double NullValue { get; }

    /// <summary>The alternative.</summary>
    public Alternative Alternative { get; }

    /// <summary>
    /// The test, named by the interval that inverts it: <see cref="IntervalMethod.Profile"/> is the likelihood-ratio test.
    /// </summary>
    public IntervalMethod Method { get; }

    /// <summary>The root of the χ² statistic, with the sign of the estimate less the null value. NaN if the test is unavailable.</summary>
    public double Z { get; }

    /// <summary>The p-value, from the normal law. NaN if the test is unavailable.</summary>
    public double PValue => Alternative switch
    {
        Alternative.Less => Tails.Normal(-Z),
        Alternative.Greater => Tails.Normal(Z),
        _ => 2 * Tails.Normal(Math.Abs(Z)),
    };

    /// <summary>False when the test has no meaning for these data. <see cref="Warnings"/> then says why.</summary>
    public bool IsAvailable => !double.IsNaN(Z);

    /// <summary>Cautions about the fit and the test.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <inheritdoc/>
    public override Report ToReport() => new Report($"{Describe(Method)} test of {Name}")
        .Fact("Estimate", Estimate)
        .Fact("Null value", NullValue)
        .Fact("Alternative", Alternative switch { Alternative.Less => "less", Alternative.Greater => "greater", _ => "two-sided" })
        .Fact("z", Z)
        .Fact("p", Cell.P(PValue))
        .Warn(Cautions);

    internal static string Describe(IntervalMethod method) => method == IntervalMethod.Profile ? "Likelihood-ratio" : method.ToString();
}
