namespace BilateralModels.HypothesisTests;

/// <summary>A block of a table with the fit that gives its numbers.</summary>
/// <param name="Block">The block.</param>
/// <param name="Fit">The fit.</param>
/// <param name="Part">The index of the block's formula among the fit's parts.</param>
/// <param name="IsCrude">Whether the fit has only the block's own variables.</param>
/// <param name="Method">The test that the user chose, or null.</param>
internal sealed record ComparisonFit(Comparison Block, FormulaFit Fit, int Part, bool IsCrude, IntervalMethod? Method)
{
    /// <summary>One row's effect, or null if the data say nothing of it.</summary>
    public Interval? Estimate(string name, Setting[] choice, double level)
    {
        if (Combination(choice) is not { } combination)
        {
            return null;
        }

        // With no profile limit on either side, a finite estimate is an arbitrary point of a flat likelihood.
        Interval effect = Fit.Contrast(name, combination, Method, level);
        bool arbitrary = effect is { Method: IntervalMethod.Profile, Lower: double.NegativeInfinity, Upper: double.PositiveInfinity };
        return arbitrary ? null : Fit.Predictor.Measure.IsRatio ? effect.Exponentiate() : effect;
    }

    /// <summary>The p-value of some choices together, by the test that the block's rows use.</summary>
    public double Test(IEnumerable<Setting[]> choices, IEnumerable<Interval?> rows)
    {
        if (choices.Select(Combination).OfType<double[]>().ToArray() is not [_, ..] contrasts)
        {
            return double.NaN;
        }

        Restriction restriction = Fit.Model.Restrict(Hypothesis.Zero(contrasts));
        TestResult wald = Fit.Model.Wald(restriction);
        bool misleads = Fit.Model.HasLikelihood && (!wald.IsAvailable || rows.Any(row => row?.Method == IntervalMethod.Profile));
        IntervalMethod method = Method ?? (misleads ? IntervalMethod.Profile : IntervalMethod.Wald);
        return method == IntervalMethod.Wald ? wald.PValue : Fit.Inference.Test(restriction, method)?.PValue ?? double.NaN;
    }

    private double[]? Combination(Setting[] choice)
    {
        FormulaPart part = Fit.Predictor.Parts[Part];
        double[] contrast = Block.Contrast(choice, part.Coding, IsCrude ? Block.Variables : null);
        return contrast.Any(weight => weight != 0) ? part.Combination(contrast, Fit.Model.Coefficients.Count) : null;
    }
}
