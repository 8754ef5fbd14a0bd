namespace BilateralModels.Regression;

/// <summary>The predictor of a bilateral regression, which gives the chances of a pair too.</summary>
/// <remarks>Its functions give any directions of the dependence that no pair informs, and a stratum's limits as in the summary.</remarks>
internal sealed class Forecaster(
    FittedModel model, RowCoding rows, Link link, Func<Subspace?> uninformed, Func<int, double, Interval> stratumLimits)
    : FormulaPredictor(model, rows, link, Family.Binomial)
{
    public static SavedKind Kind { get; } = new("Regression", (fit, root) =>
    {
        Subspace? directions = root.Optional("uninformed")?.Subspace(fit.Model.Size);
        return new Forecaster(
            fit.Model, fit.Rows, fit.Link, () => directions, (k, level) => LoadedFit.Limits(fit.Summary.Dependence[k], level))
        {
            PairModel = fit.PairModel,
        };
    });

    public ModelKernel Kernel => field ??= Rows.Dependence is null ? ModelKernel.For(PairModel!) : ModelKernel.ForFormula(PairModel!);

    public Subspace? Uninformed => field ??= uninformed();

    public Interval StratumLimits(int stratum, double level) => stratumLimits(stratum, level);

    public ResultList<Prediction> Predict(Table table, string? subject, double level) => new Forecast(this, table, subject, level).Rows;

    public override void Write(Utf8JsonWriter json) => json.WriteRows("uninformed", Uninformed?.Axes);
}
