namespace BilateralModels.Regression;

/// <summary>Tests that a subject's organs are independent.</summary>
internal static class IndependenceTest
{
    private const string Description = "independence between a subject's organs";

    public static TestSet Of(RegressionFit fit, Inference inference)
    {
        IBilateralModel model = fit.Regression.Model;
        FittedModel fitted = inference.Model;
        ModelKernel kernel = fit.Kernel;
        if (model.DependenceName is null)
        {
            throw new ModelException($"The {model.Name} model has no dependence to test. Fit DonnerModel, RosnerModel or OddsRatioModel.");
        }

        if (fit.InformedDependences.Length == 0)
        {
            throw new ModelException(
                "Every subject with both organs is separated, so the data say nothing of the dependence. Remove the separating term.");
        }

        if (kernel.Scale.ToWorking(model.Independence ?? double.NaN) is var value && double.IsFinite(value))
        {
            return inference.Test(Description, new(fitted.Size, fit.InformedDependences.Select(function => (function, value))));
        }

        KernelRows design = fit.Design.Matrix;
        if (!kernel.IsSaturated || design is not { Width: 1, HasIntercept: true, First.Offset: null, Dependence: null })
        {
            throw new ModelException(
                $"Independence is not a special case of the {model.Name} model with covariates, so it cannot be tested there. "
                + "Test it under DonnerModel, or compare the AIC with that of IndependenceModel.");
        }

        // With one rate a saturated model is Donner's in other coordinates, and the likelihood-ratio and score tests ignore coordinates.
        TestSet donner = (fit.Regression with { Model = new DonnerModel(), Start = null }).Fit(fit.Data, null, inference.Cancellation)
            .WithCancellation(inference.Cancellation).TestIndependence();

        // The Wald test is of γ = π, made linear at the estimate.
        FittedOrgan organ = fit.Forecaster.Linear.Organ(design.First, 0);
        var tangent = new Restriction(fitted.Size, fit.InformedDependences.Select(function =>
            (Vectors.Plus(function, -organ.Value.Slope, organ.Function), organ.Value.Rate - organ.Value.Slope * organ.Eta)));
        return new(() => Description, donner.LikelihoodRatio, fitted.Wald(tangent), donner.Score, fitted.Cautions)
        {
            WhyOnlyWald = donner.WhyOnlyWald,
        };
    }
}
