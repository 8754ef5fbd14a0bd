namespace BilateralModels.Fitters;

/// <summary>Tells a peak from a plateau, on which the likelihood nears its limit as some coefficients go to infinity.</summary>
internal static class Plateau
{
    // A plateau is flatter than a peak, so climbs onto it end further apart.
    private const double Level = 10 * Tolerances.SameHeight;

    /// <summary>Climbs on from an end that may be a plateau, either back to a peak or out to where the limit is plain.</summary>
    public static Peak Settle(Peak peak, Func<double[], Peak?> climbFrom)
    {
        for (int round = 0; round < 4 && peak.Convergence.Reason != StopReason.IterationLimit && Outward(peak) is { } outward; round++)
        {
            // A long step can leap over a peak onto the plateau behind it, where the slope is too small to lead back.
            // Failing that, a push outward leaves what is running away with no information at all, and the rest clear of it.
            double[]? back = HigherBehind(peak, outward);
            if ((back is null && round > 0 && peak.Uncertainty.Flat is not null)
                || climbFrom(back ?? Vectors.Plus(peak.Climb.Point, 1, outward)) is not { } next
                || next.Value < peak.Value + (peak.Convergence.Converged && !next.Convergence.Converged ? Level : -Level))
            {
                break;
            }

            peak = next with { Convergence = next.Convergence.After(peak.Convergence) };
        }

        return peak;
    }

    /// <summary>The direction along which the likelihood rises to its limit without reaching it, or null.</summary>
    public static double[]? Divergence(Peak peak)
    {
        double[]? outward = peak.Uncertainty.Flat is { } flat ? Within(peak, flat) : null;
        bool Keeps(int side) => ValueAt(peak, side, outward) > peak.Value - 10 * Level;
        return outward is not null && !Keeps(-1) && Keeps(1) ? outward : null;
    }

    /// <summary>The part of the point that lies in directions of which the data say next to nothing, or null.</summary>
    private static double[]? Outward(Peak peak)
    {
        if (!peak.Uncertainty.IsVague)
        {
            return null;
        }

        (double[] variances, Matrix axes) = Eigen.Of(peak.Uncertainty.Covariance);
        IEnumerable<double[]> vague = Enumerable.Range(0, variances.Length).Where(k => variances[k] > Uncertainty.VagueVariance)
            .Select(k => axes.Row(k).ToArray());
        return Within(peak, Subspace.Of(variances.Length, [.. peak.Uncertainty.Flat?.Axes ?? [], .. vague]));
    }

    private static double[]? HigherBehind(Peak peak, double[] outward)
    {
        double[]? best = null;
        double highest = peak.Value + Level;
        for (double left = 0.7; left * Vectors.Norm(outward) > 0.1; left *= 0.7)
        {
            double[] point = Vectors.Plus(peak.Climb.Point, left - 1, outward);
            if (ValueAt(peak, left - 1, outward) is var value && value > highest && Region.Admits(peak.Climb.Likelihood, point))
            {
                best = point;
                highest = value;
            }
        }

        return best;
    }

    private static double[] Within(Peak peak, Subspace span) => Vectors.Plus(peak.Climb.Point, -1, span.Residual(peak.Climb.Point));

    private static double ValueAt(Peak peak, double length, double[]? direction) =>
        Evaluation.At(peak.Climb.Likelihood, Vectors.Plus(peak.Climb.Point, length, direction), information: false).Value;
}
