namespace BilateralModels.HypothesisTests;

/// <summary>A model's parameters in the groups that a summary prints, each with the limits that it is given there.</summary>
/// <param name="model">The model.</param>
/// <param name="slopes">The number of its coefficients that are not thresholds between grades.</param>
/// <param name="summarise">Gives a parameter, at its position among all, any profile limits that it needs.</param>
internal sealed class SummaryParameters(FittedModel model, int slopes, Func<Parameter, int, Parameter> summarise)
{
    public ParameterList Coefficients => field ??= Group("Coefficients", model.Coefficients, 0, slopes, 0);

    /// <summary>The thresholds, which have no test.</summary>
    public ParameterList Thresholds => field ??=
        Group("Thresholds", model.Coefficients, slopes, model.Coefficients.Count, 0).Map((item, _) => item with { NullValue = double.NaN });

    public ParameterList Dependence => field ??=
        Group(ParameterList.DependenceCaption, model.Dependence, 0, model.Dependence.Count, model.Coefficients.Count);

    public ParameterList Deviations => field ??= Group(
        "Standard deviations of the random intercepts", model.Deviations, 0, model.Deviations.Length, model.Size - model.Deviations.Length);

    public ParameterList All => field ??= new("Parameters", [.. Coefficients, .. Thresholds, .. Dependence, .. Deviations]);

    public Report AddTo(Report report) => Deviations.AddTo(Dependence.AddTo(Thresholds.AddTo(Coefficients.AddTo(report))));

    private ParameterList Group(string caption, IReadOnlyList<Parameter> items, int from, int to, int shift) =>
        new(caption, Arrays.Make(to - from, k => summarise(items[from + k], shift + from + k)));
}
