namespace BilateralModels.Mixed;

/// <summary>The standard deviations of random intercepts, restated on scales that are easier to read.</summary>
internal static class Heterogeneity
{
    /// <summary>The median, over pairs of units, of the higher one's odds over the lower one's (Larsen and others 2000).</summary>
    public static Interval MedianOddsRatio(Interval deviation, string level)
    {
        double factor = Math.Sqrt(2) * Tails.NormalCritical(0.25);
        return deviation.Map(x => factor * x, factor).Exponentiate() with { Name = $"Median odds ratio, {level}" };
    }

    /// <summary>The correlation of two latent values that share a level's unit, and so every unit outside it.</summary>
    /// <remarks>Levels count from the outermost. A lone level's standard deviation, with its limits, decides it.</remarks>
    public static Interval Correlation(FittedModel model, Link link, int index, Interval deviation, string level)
    {
        string name = $"Latent correlation, {level}";
        double residual = LatentVariance(link);
        double[] deviations = [.. model.Deviations.Select(item => item.Estimate)];
        double total = residual + Vectors.Dot(deviations, deviations);
        double share = deviations[..(index + 1)].Sum(x => x * x) / total;
        double[] slopes = [.. deviations.Select((x, k) => 2 * x * ((k <= index ? 1 : 0) - share) / total)];
        if (deviations.Length == 1 || share == 0)
        {
            double rest = total - deviation.Estimate * deviation.Estimate;
            return deviation.Map(x => 1 / (1 + rest / (x * x)), slopes[index]) with { Name = name };
        }

        double error = model.Solution.Uncertainty.StandardError([.. new double[model.Size - slopes.Length], .. slopes]);
        return model.Chance(name, share, 1 - share, error, deviation.Level);
    }

    /// <summary>The variance of the distribution whose function the link is: π²/3 for the logit, and 1 for the probit.</summary>
    private static double LatentVariance(Link link)
    {
        // Even steps in the inverse sinh of the predictor are fine near 0, and still reach the heaviest tail.
        const double Spacing = 1.0 / 1024;
        const double Reach = 25;
        double mass = 0;
        double mean = 0;
        double square = 0;
        for (double s = -Reach; s <= Reach; s += Spacing)
        {
            double eta = Math.Sinh(s);
            double weight = link.Evaluate(eta).Slope * Math.Cosh(s);
            mass = mass + weight;
            mean = mean + weight * eta;
            square = square + weight * eta * eta;
        }

        return square / mass - mean * mean / (mass * mass);
    }
}
