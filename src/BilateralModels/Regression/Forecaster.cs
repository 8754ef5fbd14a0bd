namespace BilateralModels.Regression;

/// <summary>All that a bilateral regression predicts from. It holds no rows.</summary>
/// <param name="Predictor">The fitted model with its formula and link.</param>
/// <param name="Rows">The coding of new rows.</param>
/// <param name="PairModel">The model of a subject's organs.</param>
/// <param name="Uninformed">The directions of the dependence that no pair informs, or null.</param>
/// <param name="StratumLimits">The summary's limits for a stratum's dependence, at a level.</param>
internal sealed record Forecaster(
    LinearPredictor Predictor, RowCoding Rows, IBilateralModel PairModel, Subspace? Uninformed, Func<int, double, Interval> StratumLimits)
{
    public FittedModel Model => Predictor.Model;

    public ModelKernel Kernel { get; } = Rows.Dependence is null ? ModelKernel.For(PairModel) : ModelKernel.ForFormula(PairModel);

    public ResultList<Prediction> Predict(Table table, string? subject, double level) => new Forecast(this, table, subject, level).Rows;
}
