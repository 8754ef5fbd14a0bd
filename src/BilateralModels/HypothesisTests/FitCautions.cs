namespace BilateralModels.HypothesisTests;

/// <summary>What a fit's estimates come from, which decides what it can fall back on.</summary>
internal enum FitBasis
{
    Likelihood,

    /// <summary>A sum of log-likelihoods under a survey design, which has a maximum but gives no tests.</summary>
    WeightedLikelihood,
    Equations,
}

/// <summary>The warnings that follow from how a fit ended, in the same words for every analysis.</summary>
internal static class FitCautions
{
    public static readonly Caution Boundary = Caution.Of("boundary", "The maximum lies on the boundary of the valid region, where a cell "
        + "or a rate is 0 or 1. Standard errors are those within that boundary and can be far too small, and chi-square p-values are "
        + "approximate. Likelihood-ratio tests and profile limits are safer than Wald and score results.");

    public static readonly Caution NullBoundary = Caution.Of("null-boundary", "The fit under the null lies on the boundary of the valid "
        + "region, so chi-square p-values are approximate. The likelihood-ratio test is the safest.");

    public static readonly Caution ScoreLimits = Caution.Of("score-limits-boundary", "Some fits near these score limits lie on the "
        + "boundary of the valid region, where the score test can lose its power. Prefer profile limits.");

    public static readonly Caution Corner = Caution.Of("corner", "The maximum lies on a corner of the likelihood, where the information is "
        + "not unique. This statistic is therefore not reliable. Use the likelihood-ratio test.");

    public static readonly Caution NoLimits = Caution.Of("no-wald-limits",
        "The data do not determine the value here, or the edge of the valid region fixes it, so it has no Wald limits.");

    public static readonly Caution HeldBack = Caution.Of("held-back",
        "The data alone put this estimate at infinity. It is finite only because the model's dependence is not valid for more extreme "
        + "rates, so it and its limits rest on the model. Do not quote them: OddsRatioModel has no such limit.");

    public static readonly Caution UsePoisson = Caution.Of("use-poisson", "For risk ratios where a log-link fit fails or meets an edge, "
        + "use GeeRegression with Link = Link.Log and Variance = WorkingVariance.Poisson.");

    public static readonly Caution NoLikelihood = Caution.Of("no-likelihood", "Under a survey design the weighted sum is not a likelihood, "
        + "so likelihood-ratio and score tests, profile limits and AIC are unavailable. Use the Wald results.");

    public static readonly Caution OnlyEquations = Caution.Of("no-likelihood", "Likelihood-ratio and score tests and their limits need a "
        + "likelihood, and estimating equations have none. Use the Wald results.");

    public static readonly Caution NoScore = Caution.Of("no-score-test",
        "A mixed model has no score test or score limits, as its expected information has no closed form. Use the likelihood ratio.");

    public static readonly Caution Incomplete = Caution.Of("incomplete-row",
        "A value that the fit needs is missing, so there is no prediction.");

    public static readonly Caution NotARatio = Caution.Of("not-a-ratio", "With the intercept in it, this is not a ratio.");

    /// <summary>The note for a model without a dependence, or nothing if the data have no pairs.</summary>
    public static string IgnoredPairing(Headcount data) => data.Pairs > 0
        ? "This model takes a subject's two organs as independent. If they are alike, its limits and tests are wrong. OddsRatioModel "
            + "allows for the pairing."
        : "";

    private static readonly Caution SurveyBoundary = Caution.Of("boundary",
        "The maximum lies on the boundary of the valid region, where a cell or a rate is 0 or 1. Standard errors are those within that "
        + "boundary and can be far too small. OddsRatioModel and GEE with the logit link have no edge.");

    private static readonly Caution Tied = Caution.Of("tied-maxima",
        "Other estimates, far from these, fit the data exactly as well, so the estimates and Wald results are one choice among equals. "
        + "Likelihood-ratio tests and profile limits do not depend on that choice.");

    public static Caution? Unfinished(Convergence fit, Convergence? restricted = null, string? remedy = null) =>
        !fit.Converged
            ? Caution.Of("not-converged", $"The fit did not converge ({fit}), so its estimates, tests and intervals are not those of the "
                + $"maximum. {remedy ?? Remedy(fit)}", ("iterations", fit.Iterations))
        : restricted is { Converged: false }
            ? Caution.Of("null-not-converged", $"The fit under the null did not converge ({restricted}), so this result is not reliable. "
                + $"{Remedy(restricted)}", ("iterations", restricted.Iterations))
        : null;

    /// <summary>
    /// Everything that a fit's ending and its parameters call for. Estimating equations have no likelihood to fall back on.
    /// </summary>
    public static IEnumerable<Caution?> Of(
        Convergence fit, IEnumerable<Parameter> coefficients, ParameterList dependence, bool tied,
        FitBasis basis = FitBasis.Likelihood, string[]? collapsed = null, (string? Separation, string? Unsolved) remedies = default)
    {
        bool likelihood = basis == FitBasis.Likelihood;
        yield return basis != FitBasis.Equations || fit.Converged ? Unfinished(fit, remedy: remedies.Unsolved)
            : Caution.Of("not-converged", $"The estimating equations were not solved ({fit}), so the estimates and tests are not reliable. "
                + remedies.Unsolved, ("iterations", fit.Iterations));
        yield return Caution.About("separation", fit.Separated, names =>
            $"The data are separated: {names} can predict some responses perfectly, "
            + $"and so {(fit.Separated.Count == 1 ? "has" : "have")} no standard error or Wald test. " + (likelihood
                ? "An estimate is infinite unless the valid region holds it back. Likelihood-ratio tests and profile limits remain "
                    + $"usable, as do other results that carry no warning of their own. {remedies.Separation}".TrimEnd()
                : "The other coefficients remain usable. " + (remedies.Separation ?? "Merge levels, or for limits of the separated ones "
                    + "fit a BilateralRegression, which takes two organs at one visit and has profile limits without a survey design.")));
        yield return !fit.OnBoundary || fit.OnlyVarianceOnEdge || basis == FitBasis.Equations ? null
            : likelihood ? Boundary : SurveyBoundary;
        yield return tied ? Tied : null;
        var held = dependence.Where(item => item.StandardError == 0 && item.Estimate == item.NullValue);
        yield return Caution.About("forced-independence", held.Select(item => item.Name), names =>
            $"A rate of 0 or 1 holds {names} at its value under independence, since this model allows little else beside such a rate. "
            + "That is no evidence of independence. OddsRatioModel has no such limit.");

        yield return Caution.About("sandwich-collapsed", collapsed?.Except(fit.Separated) ?? [], names =>
            $"The sandwich gives {names} no standard error, because the few subjects that decide "
            + "it leave no residual, as when a level has one subject or cluster, or all of its subjects agree. "
            + (basis == FitBasis.Likelihood ? "Use profile limits." : "Merge levels or use fewer terms. A column of clusters cannot be a "
            + "term too."));

        Parameter[] unknown = [.. coefficients.Concat(dependence).Where(item => double.IsInfinity(item.StandardError))
            .ExceptBy(fit.Separated.Concat(collapsed ?? []), item => item.Name)];
        Parameter[] idle = [.. unknown.Intersect(dependence).Where(item => double.IsFinite(item.WorkingEstimate))];
        yield return Caution.About("uninformed-dependence", idle.Select(item => item.Name), names =>
            $"The data do not determine {names}: every value fits as well as the one shown. "
            + $"Lone organs, and pairs with a rate of 0 or 1, say nothing of {names}.");
        yield return Caution.About("undetermined", unknown.Except(idle).Select(item => item.Name), names =>
            $"The data do not determine {names}: the fit is flat there or improves without end, as when an outcome "
            + $"never occurs. Do not quote the estimate; {(likelihood ? "use profile limits" : "merge levels or use fewer terms")}.");
    }

    private static string Remedy(Convergence fit) => fit.Reason switch
    {
        StopReason.IterationLimit when fit.Fitter == NewtonFitter.Default.Name => "Raise MaxIterations, or try a simpler model.",
        StopReason.IterationLimit => "Raise MaxIterations, or use NewtonFitter.",
        StopReason.Edge => "Allow the hand-over, or use NewtonFitter.",
        StopReason.Flat => "The next warnings give the cause.",
        _ => "Try a simpler model.",
    };
}
