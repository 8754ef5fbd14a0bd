namespace BilateralModels.HypothesisTests;

/// <summary>Refuses a model, or a way to vary its dependence, that does not apply.</summary>
internal static class ModelChecks
{
    public static void RequireOneDependence(string? by, string? formula)
    {
        if (by is not null && formula is not null)
        {
            throw new ModelException(
                $"Both DependenceBy ({Messages.Quote(by)}) and DependenceFormula (\"{formula}\") are set. Keep one: "
                + "the formula can have that column as a factor.");
        }
    }

    public static void RequireSuited(IBilateralModel model, PairFrame design, string? by, string? formula)
    {
        if (design.OrganLevelCovariate is { } covariate && !model.AllowsUnequalRates)
        {
            throw new ModelException(
                $"The {model.Name} model needs both organs of a subject to share one rate, but {Messages.Quote(covariate)} differs between "
                + "them. Remove it from the formula, or use DonnerModel, RosnerModel, OddsRatioModel or GaussianCopulaModel.");
        }

        if (model.DependenceName is null ? (by ?? formula) is not null : design.Headcount.Pairs == 0)
        {
            throw new ModelException(model.DependenceName is null
                ? $"The {model.Name} model has no dependence to vary by {Messages.Quote(by ?? formula)}. "
                    + $"Remove {(by is null ? "DependenceFormula" : "DependenceBy")}, or use another model."
                : $"The data have only lone organs, so the dependence of the {model.Name} model cannot be estimated. "
                    + "Check the subject ids, or use IndependenceModel.");
        }
    }
}
