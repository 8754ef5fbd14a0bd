namespace BilateralModels.Regression;

/// <summary>A new subject under a fit, if its chances are defined, and why they are not or not valid.</summary>
internal sealed record PredictedPair(FittedSubject? Subject, Caution? Remark);

/// <summary>Works out the parts of a <see cref="Prediction"/>.</summary>
internal interface IForecast
{
    /// <summary>Whether it says anything beyond each organ's rate.</summary>
    bool HasPairs { get; }

    Interval Rate(int row, bool fellow);

    PredictedPair Pair(int row);

    Interval Dependence(int row);

    Interval Chance(PredictedPair pair, string name, ReadOnlySpan<double> yes, ReadOnlySpan<double> no);
}
