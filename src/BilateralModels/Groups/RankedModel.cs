namespace BilateralModels.Groups;

/// <summary>One model's place in a ranking by AIC.</summary>
public sealed record RankedModel
{
    private RankedModel(GroupFit fit, double least)
    {
        Fit = fit;
        Difference = fit.Aic - least;
    }

    /// <summary>The model's name, or "Per group" for the fit with a dependence for each group.</summary>
    public string Model => Fit.Scope == DependenceScope.PerGroup ? "Per group" : Fit.Model.Name;

    /// <summary>Its AIC.</summary>
    public double Aic => Fit.Aic;

    /// <summary>Its AIC less the best one.</summary>
    public double Difference { get; }

    /// <summary>Its fit.</summary>
    public GroupFit Fit { get; }

    /// <summary>The name and AIC.</summary>
    public override string ToString() => $"{Model}: AIC {(Cell)Aic}";

    internal static ResultList<RankedModel> Rank(GroupTable table, IBilateralModel[] models, CancellationToken cancellation)
    {
        models = models.Length > 0 ? models : BuiltInModels.All;
        GroupFit[] fits =
            [.. models.Select(model => table.Fit(model, DependenceScope.Common, cancellation)),
                table.Fit(new DonnerModel(), DependenceScope.PerGroup, cancellation)];
        double least = fits.Min(fit => fit.Aic);
        RankedModel[] ranked = [.. fits.OrderBy(fit => fit.Aic).Select(fit => new RankedModel(fit, least))];
        return new(ranked, () => new Report("Models ranked by AIC")
            .Table(
                "Models",
                ["", "Log-likelihood", "AIC", "Difference", "Fit p", "Equal rates p", "Test", "On edge"],
                ranked.Select(row => row.Cells(row.Fit.TestHomogeneity().Recommended)))
            .Warn(table.Cautions)
            .Warn(ranked.Where(row => !row.Fit.Convergence.Converged)
                .Select(row => Caution.Of("not-converged",
                    $"The fit of '{row.Model}' did not converge, so its AIC may be too high.").Naming(row.Model)))
            .Note("Fit p is that of the deviance. A small one says that the model does not describe the table."));
    }

    private Cell[] Cells(TestResult equalRates) =>
    [
        Model, Fit.LogLikelihood, Aic, Difference, Cell.P(Fit.GoodnessOfFit?.Deviance.PValue ?? double.NaN),
        Cell.P(equalRates.PValue), equalRates.Name, Fit.Convergence.OnBoundary,
    ];
}
