namespace BilateralModels.Links;

/// <summary>A link's value at one linear predictor. The complement is given apart, so that it keeps its digits near a rate of 1.</summary>
/// <param name="Rate">The chance that an organ is affected, h(η).</param>
/// <param name="Complement">1 − h(η).</param>
/// <param name="Slope">The derivative h′(η).</param>
public readonly record struct LinkValue(double Rate, double Complement, double Slope);

/// <summary>
/// Turns a linear predictor into a rate. For a link of your own, override <see cref="Name"/> and <see cref="Evaluate"/>.
/// A link must rise with the predictor, and be safe to call from several threads.
/// </summary>
public abstract class Link
{
    /// <summary>1/(1 + e^−η). Coefficients are log odds ratios.</summary>
    public static Link Logit { get; } = new VectorLink<LogitMath>("logit", 0.5);

    /// <summary>The normal distribution function.</summary>
    public static Link Probit { get; } = new VectorLink<ProbitMath>("probit", 4 / Math.PI);

    /// <summary>1 − exp(−e^η). Coefficients are log hazard ratios.</summary>
    public static Link CLogLog { get; } = new VectorLink<CLogLogMath>("complementary log-log", CLogLogMath.Bound);

    /// <summary>exp(−e^−η).</summary>
    public static Link LogLog { get; } = new VectorLink<LogLogMath>("log-log", CLogLogMath.Bound);

    /// <summary>The double exponential distribution function.</summary>
    public static Link Laplace { get; } = new VectorLink<LaplaceMath>("Laplace", 2);

    /// <summary>e^η, for η up to 0. Coefficients are log risk ratios.</summary>
    public static Link Log { get; } = new VectorLink<LogMath>("log", null, upper: 0);

    /// <summary>η itself, from 0 to 1. Coefficients are risk differences.</summary>
    public static Link Identity { get; } = new VectorLink<IdentityMath>("identity", null, lower: 0, upper: 1);

    /// <summary>The name that summaries print.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// The supremum of 2h′²/(h(1 − h)), which the MM and Fisher-bound fitters need. The default, null, means that there is none.
    /// </summary>
    public virtual double? Bound => null;

    /// <summary>The predictors at which the rate reaches 0 and 1. The default is the whole line.</summary>
    public virtual (double Lower, double Upper) Domain => (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>Whether log h and log(1 − h) are known to be concave, so that independent organs give a single peak.</summary>
    internal virtual bool IsLogConcave => false;

    /// <summary>Whether the density is symmetric about 0 and comes to a point there.</summary>
    internal virtual bool HasCusp => this == Laplace;

    /// <summary>
    /// The distribution function of the density proportional to exp(−|t|^2p / 2p). 0.5 gives <see cref="Laplace"/> and 1 gives
    /// <see cref="Probit"/>.
    /// </summary>
    /// <param name="p">The shape, from 0.1 to 20.</param>
    /// <exception cref="ArgumentOutOfRangeException">The shape is outside that range.</exception>
    public static Link Power(double p) => p switch
    {
        0.5 => Laplace,
        1 => Probit,
        >= PowerLink.LeastShape and <= PowerLink.MostShape => new PowerLink(p),
        _ => throw new ArgumentOutOfRangeException(nameof(p), p, "The power link takes a shape from 0.1 to 20."),
    };

    /// <summary>The rate, its complement and its slope at a linear predictor.</summary>
    public abstract LinkValue Evaluate(double eta);

    /// <summary>The built-in link of a name, or null.</summary>
    internal static Link? Named(string name) =>
        Array.Find([Logit, Probit, CLogLog, LogLog, Laplace, Log, Identity], link => link.Name == name) ?? PowerLink.Parse(name);

    /// <summary>The link's name.</summary>
    public override string ToString() => Name;

    /// <summary>The predictor that gives a rate.</summary>
    internal virtual double Predictor(double rate)
    {
        (double low, double high) = Domain;
        if (rate is <= 0 or >= 1)
        {
            return rate <= 0 ? low : high;
        }

        double Gap(double eta) => Evaluate(eta).Rate - rate;
        double centre = Math.Clamp(0, low, high);
        for (double reach = 1; reach < 1e18; reach *= 2)
        {
            double a = Math.Max(low, centre - reach);
            double b = Math.Min(high, centre + reach);
            if (Gap(a) <= 0 && Gap(b) >= 0)
            {
                return Roots.Find(Gap, a, Gap(a), b, Gap(b), Tolerances.Pivot * reach);
            }
        }

        throw new ModelException(
            Invariant($"The {Name} link never rises through the rate {rate:G4}. A link must rise from 0 to 1 with the predictor."));
    }

    /// <summary>Fills a strip's rates from its predictors, and tells whether any tail is below <paramref name="floor"/>.</summary>
    internal virtual unsafe bool Fill(OrganStrip organ, int count, double floor, Lookahead ahead)
    {
        bool extreme = false;
        LinkValue value = default;
        for (int i = 0; i < count; i++)
        {
            value = i > 0 && organ.Eta[i] == organ.Eta[i - 1] ? value : Evaluate(organ.Eta[i]);
            (organ.Rate[i], organ.Complement[i], organ.Slope[i]) = value;
            extreme |= !(Math.Min(organ.Rate[i], organ.Complement[i]) >= floor);
        }

        return extreme;
    }

    /// <summary>The log of the smaller tail, and the size of its derivative, where the tail itself may underflow.</summary>
    internal virtual (double Log, double Hazard) FarTail(double eta)
    {
        (double rate, double complement, double slope) = Evaluate(eta);
        double tail = Math.Min(rate, complement);
        return tail > 0 ? (Math.Log(tail), slope / tail) : (double.NegativeInfinity, 1);
    }
}
