namespace BilateralModels.Regression;

/// <summary>
/// How well a fit describes one subject, and how much the subject moves it. A weighted row's values are those of one of its subjects.
/// </summary>
public sealed record SubjectDiagnostics
{
    internal SubjectDiagnostics()
    {
    }

    /// <summary>The subject's id, or its row number from 1 when the data have no ids.</summary>
    public string Id { get; internal init; } = "";

    /// <summary>The table row, from 0, of the first organ.</summary>
    public int FirstRow { get; internal init; }

    /// <summary>The table row of the second organ, or null for a lone organ.</summary>
    public int? SecondRow { get; internal init; }

    /// <summary>The number of like subjects that the row stands for.</summary>
    public double Weight { get; internal init; }

    /// <summary>The number of affected organs.</summary>
    public int Observed { get; internal init; }

    /// <summary>The fitted number of affected organs.</summary>
    public double Expected { get; internal init; }

    /// <summary>The first organ's fitted rate.</summary>
    public double FirstRate { get; internal init; }

    /// <summary>The second organ's fitted rate, or null for a lone organ.</summary>
    public double? SecondRate { get; internal init; }

    /// <summary>Observed less expected, over the standard deviation that the model gives.</summary>
    public double PearsonResidual { get; internal init; }

    /// <summary>
    /// The signed root of −2 log(the chance of the observed number). When organs share their rate, the weighted squares add up to −2
    /// times the log-likelihood.
    /// </summary>
    public double DevianceResidual { get; internal init; }

    /// <summary>The randomised quantile residual (Dunn and Smyth 1996), which is standard normal when the model holds.</summary>
    public double QuantileResidual { get; internal init; }

    /// <summary>The subject's share of the information. The weighted values add up to the number of free parameters.</summary>
    public double Leverage { get; internal init; }

    /// <summary>
    /// Cook's distance, from one scoring step without the subject. It is infinite when the subject alone decides a parameter.
    /// </summary>
    public double CooksDistance { get; internal init; }

    /// <summary>
    /// Each coefficient less its value without the subject, from the same step. They are NaN where the distance is infinite.
    /// </summary>
    public IReadOnlyList<double> CoefficientChanges { get; internal init; } = [];

    /// <summary>The fitted chances of 0, 1 and 2 affected organs.</summary>
    internal double[] Chances { get; init; } = [];

    private double[] Numbers =>
        [Weight, Observed, .. Chances, FirstRate, QuantileResidual, Leverage, CooksDistance, .. CoefficientChanges];

    /// <summary>Whether the other is of the same subject, with the same values.</summary>
    public bool Equals(SubjectDiagnostics? other) => other is not null
        && (Id, FirstRow, SecondRow) == (other.Id, other.FirstRow, other.SecondRow) && Numbers.SequenceEqual(other.Numbers);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Id, FirstRow, Observed);
}

/// <summary>The observed and fitted numbers of subjects with one outcome.</summary>
public sealed record ExpectedCount
{
    internal ExpectedCount(string level, string outcome, double observed, double expected)
    {
        Level = level;
        Outcome = outcome;
        Observed = observed;
        Expected = expected;
    }

    /// <summary>The level of the column that was counted by, or "all".</summary>
    public string Level { get; }

    /// <summary>"none", "one", "both", "lone unaffected" or "lone affected", or for organs "unaffected" or "affected".</summary>
    public string Outcome { get; }

    /// <summary>The number of subjects or organs, by weight.</summary>
    public double Observed { get; }

    /// <summary>The sum of the subjects' fitted chances.</summary>
    public double Expected { get; }
}
