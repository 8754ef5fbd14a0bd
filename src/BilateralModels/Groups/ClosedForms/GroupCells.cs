namespace BilateralModels.Groups;

/// <summary>
/// The chances of 0, 1 and 2 affected organs under a classic model. The derivatives are those of <see cref="Both"/>, which fix
/// the others': none = 1 − 2·rate + both, and one = 2·(rate − both).
/// </summary>
internal readonly record struct GroupCells(
    double None, double One, double Both, double ByRate, double ByDependence, double ByRateTwice, double ByRateAndDependence)
{
    public double NoneByRate => ByRate - 2;

    public double OneByRate => 2 - 2 * ByRate;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static GroupCells At(ClassicModel model, double rate, double dependence)
    {
        double p = rate;
        double q = 1 - rate;
        double d = dependence;
        double t = 1 - dependence;
        return model switch
        {
            ClassicModel.Donner => new(Cut(q * (q + d * p)), 2 * p * q * t, Cut(p * (p + d * q)), d + 2 * t * p, p * q, 2 * t, q - p),
            ClassicModel.Rosner => new(Cut(q * q - t * p * p), Cut(2 * p * (1 - d * p)), d * p * p, 2 * d * p, p * p, 2 * d, 2 * p),
            _ => new(Cut(q - t * p), 2 * p * t, d * p, d, p, 0, 1),
        };
    }

    /// <summary>The cells at an estimate, with those that are empty and within rounding of the edge set to exactly 0.</summary>
    public static GroupCells Fitted(ClassicModel model, double rate, double dependence, in Tally counts)
    {
        GroupCells cells = At(model, rate, dependence);
        double p = rate;
        double q = 1 - rate;
        return cells with
        {
            None = counts.None == 0 && cells.None < Tolerances.Cancellation * q * q + Tolerances.LastDigit ? 0 : cells.None,
            One = counts.One == 0 && cells.One < p * (Tolerances.Cancellation * q + Tolerances.LastDigit) ? 0 : cells.One,
            Both = counts.Both == 0 && cells.Both < Tolerances.Cancellation * p * p ? 0 : cells.Both,
        };
    }

    /// <summary>The dependence that gives these cells, or its value under independence where every value would.</summary>
    public static double DependenceOf(ClassicModel model, in CellPoint cells)
    {
        double p = cells.Rate;
        double q = cells.None + cells.One / 2;
        return model switch
        {
            ClassicModel.Donner => p * q > 0 ? 1 - cells.One / (2 * p * q) : 0,
            ClassicModel.Rosner => p > 0 ? cells.Both / p / p : 1,
            _ => p > 0 ? cells.Both / p : 0,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tally Total(ReadOnlySpan<Tally> groups)
    {
        Tally total = default;
        foreach (Tally group in groups)
        {
            total += group;
        }

        return total;
    }

    /// <summary>Whether the group has no events or only events, so that its own rate is 0 or 1.</summary>
    public static bool IsUniform(in Tally counts) => counts.Affected == 0 || HasOnlyEvents(counts);

    /// <summary>Whether the group's best log-likelihood is the same at every dependence.</summary>
    public static bool IgnoresDependence(ClassicModel model, in Tally counts) =>
        counts.Pairs == 0 || (counts.Affected == 0 && model != ClassicModel.Donner);

    public static bool HasOnlyEvents(in Tally counts) => counts.None + counts.One + counts.LoneUnaffected == 0;

    /// <summary>A count over its probability, where an empty cell contributes nothing even on the edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Over(double count, double probability) => count > 0 ? count / probability : 0;

    public static double LogLikelihood(in Tally counts, double rate, in CellPoint cells) =>
        Log(counts.None, cells.None) + Log(counts.One, cells.One) + Log(counts.Both, cells.Both)
        + Log(counts.LoneAffected, rate) + Log(counts.LoneUnaffected, 1 - rate);

    public double LogLikelihood(in Tally counts, double rate) => LogLikelihood(counts, rate, new(None, One, Both));

    /// <summary>The score for the rate and for the dependence.</summary>
    public (double Rate, double Dependence) Score(in Tally counts, double rate)
    {
        double a = Over(counts.None, None);
        double b = Over(counts.One, One);
        double c = Over(counts.Both, Both);
        double lone = Over(counts.LoneAffected, rate) - Over(counts.LoneUnaffected, 1 - rate);
        return (a * NoneByRate + b * OneByRate + c * ByRate + lone, (a - 2 * b + c) * ByDependence);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Log(double count, double probability) => count > 0 ? count * Math.Log(probability) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Cut(double cell) => cell > 0 ? cell : 0;
}
