namespace BilateralModels.Regression;

/// <summary>The predictions of a model that gives each organ's rate, and says nothing of a pair.</summary>
internal sealed class RateForecast(
    FittedModel model, ResultList<Interval> own, Func<ResultList<Interval>> fellows, double level) : IForecast
{
    private static readonly Caution NoPairs = Caution.Of("no-pair-chances",
        "This model predicts each organ's rate, and not the chances of a pair. For those, fit a BilateralRegression.");

    public ResultList<Prediction> Rows => new(new OnDemandList<Prediction>(own.Count, row => new(this, row)), own.ToReport, own.ToPlain);

    public bool HasPairs => false;

    private ResultList<Interval> Fellows => field ??= fellows();

    public Interval Rate(int row, bool fellow) => (fellow ? Fellows : own)[row] with { Name = Prediction.PartNames[fellow ? 1 : 0] };

    public PredictedPair Pair(int row) => new(null, own[row].Remark?.Code == FitCautions.Incomplete.Code ? FitCautions.Incomplete : null);

    public Interval Dependence(int row) => model.Unknown("Dependence", level, NoPairs);

    public Interval Chance(PredictedPair pair, string name, ReadOnlySpan<double> yes, ReadOnlySpan<double> no) =>
        model.Unknown(name, level, NoPairs);
}
