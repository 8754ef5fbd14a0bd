namespace BilateralModels.Disposition;

/// <summary>The chances that none and that some of a set of members are affected. Both are kept, so that neither loses digits.</summary>
internal readonly record struct Chance(double None, double Some)
{
    public static Chance Empty => new(1, 0);

    /// <summary>One member, from the logit of its disposition.</summary>
    public static Chance Of(double logit) => Of(logit, Math.Exp(-Math.Abs(logit)));

    /// <summary>The same, given exp(−|logit|).</summary>
    public static Chance Of(double logit, double odds)
    {
        double larger = 1 / (1 + odds);
        return logit >= 0 ? new(odds * larger, larger) : new(larger, odds * larger);
    }

    /// <summary>The logarithm of the logistic function.</summary>
    public static double Log(double logit) => Math.Min(logit, 0) - VectorMath.LogP1(Math.Exp(-Math.Abs(logit)));

    /// <summary>Independent sets joined.</summary>
    public static Chance All(ReadOnlySpan<Chance> parts)
    {
        Chance all = Empty;
        foreach (Chance part in parts)
        {
            all = all.And(part);
        }

        return all;
    }

    /// <summary>This set joined with an independent one.</summary>
    public Chance And(Chance other) => new(None * other.None, Some + None * other.Some);
}

/// <summary>
/// The relative disposition α = σ(A − D)/σ(A) of a cluster or subgroup, whose disposition has the logit A and the excess D. With the
/// weight 1 − α none of its members is affected, and with the weight α its parts are independent.
/// </summary>
/// <param name="Alpha">α.</param>
/// <param name="Complement">1 − α, which is exactly 0 without an excess.</param>
/// <param name="Log">log α.</param>
/// <param name="ByLogit">The slope of log α in A.</param>
/// <param name="LogByExcess">The logarithm of minus its slope in D.</param>
internal readonly record struct Mixing(double Alpha, double Complement, double Log, double ByLogit, double LogByExcess)
{
    public static Mixing None => new(1, 0, 0, 0, double.NegativeInfinity);

    public static Mixing Of(double logit, double excess)
    {
        double logComplement = Chance.Log(excess - logit);
        double complement = excess >= 0
            ? Math.Exp(logComplement) * -VectorMath.ExpM1(-excess)
            : Math.Exp(logComplement - excess) * VectorMath.ExpM1(excess);
        double log = Math.Abs(complement) < 0.5 ? VectorMath.LogP1(-complement)
            : Math.Min(Math.Max(logit, 0) - excess, Math.Max(-logit, 0)) - LogOnePlusOdds(logit - excess) + LogOnePlusOdds(logit);
        return new(complement < 0.5 ? 1 - complement : Math.Exp(log), complement, log, Chance.Of(logit).Some * complement, logComplement);
    }

    /// <summary>The same from the mean M = A − D, with the slopes those in A at a fixed M and in −M.</summary>
    public static Mixing OfMean(double logit, double mean)
    {
        double log = Chance.Log(mean) - Chance.Log(logit);
        return new(Math.Exp(log), -VectorMath.ExpM1(log), log, -Chance.Of(logit).None, Chance.Log(-mean));
    }

    /// <summary>The unit's chances, from those of its parts. The chance of none is negative outside the valid region.</summary>
    public Chance Mix(Chance parts) =>
        new(Complement >= 0 || parts.None < 0.5 ? Complement + Alpha * parts.None : 1 - Alpha * parts.Some, Alpha * parts.Some);

    private static double LogOnePlusOdds(double logit) => VectorMath.LogP1(Math.Exp(-Math.Abs(logit)));

    /// <summary>The logarithm of the chance of none, from that of the parts, however small it is. NaN outside the valid region.</summary>
    public double LogNone(double logParts)
    {
        double kept = Log + logParts;
        double logComplement = Math.Log(Math.Abs(Complement));
        return Complement == 0 ? kept
            : Complement < 0 && logParts > -0.5 ? VectorMath.LogP1(Alpha * VectorMath.ExpM1(logParts))
            : Complement < 0 ? kept + VectorMath.LogP1(-Math.Exp(logComplement - kept))
            : Math.Max(kept, logComplement) + VectorMath.LogP1(Math.Exp(-Math.Abs(kept - logComplement)));
    }
}
