namespace BilateralModels.Groups;

/// <summary>Recognises the models that the fast core serves.</summary>
internal static class ClassicModels
{
    public static ClassicModel? Of(IBilateralModel model) => model switch
    {
        DonnerModel => ClassicModel.Donner,
        RosnerModel => ClassicModel.Rosner,
        DallalModel => ClassicModel.Dallal,
        _ => null,
    };

    public static GroupWorkspace? Workspace(IBilateralModel model, DependenceScope scope, int groups) =>
        Of(model) is { } classic ? new GroupWorkspace(classic, scope, groups)
        : model is OddsRatioModel && scope == DependenceScope.PerGroup ? new OddsRatioWorkspace(groups)
        : null;

    /// <summary>Whether a group can be left out of a fit that puts no restriction on its rate.</summary>
    public static bool IsIgnorable(IBilateralModel model, in Tally counts) => Of(model) is { } classic
        ? GroupCells.IgnoresDependence(classic, counts)
        : counts.Pairs == 0 || (!ModelKernel.For(model).HasEdges && GroupCells.IsUniform(counts));

    public static ClassicModel ForExactTest(IBilateralModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        return Of(model) ?? throw new ModelException(
            $"Exact and Monte Carlo tests need DonnerModel, RosnerModel or DallalModel, but the model is '{model.Name}'. "
            + "Choose one of those three: they share one null hypothesis, and differ only in how they order tables.");
    }
}
