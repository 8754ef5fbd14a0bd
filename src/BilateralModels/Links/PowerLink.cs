using MathNet.Numerics;

namespace BilateralModels.Links;

/// <summary>The exponential power distribution as a link. Its tail is an incomplete gamma function, so it runs in scalar code.</summary>
internal sealed class PowerLink : Link
{
    public const double LeastShape = 0.1, MostShape = 20;

    private readonly double p;
    private readonly double peak;

    public PowerLink(double p)
    {
        this.p = p;
        peak = 1 / (2 * Math.Pow(2 * p, 0.5 / p) * SpecialFunctions.Gamma(1 + 0.5 / p));
        Bound = FindBound();
    }

    public override string Name => Invariant($"power({p})");

    public override double? Bound { get; }

    internal override bool IsLogConcave => p >= 0.5;

    internal override bool HasCusp => p < 0.5;

    /// <summary>The link that has a name, or null.</summary>
    public static Link? Parse(string name) => name.Split('(', ')') is ["power", var shape, ""]
        && double.TryParse(shape, CultureInfo.InvariantCulture, out double p) && p is >= LeastShape and <= MostShape
            ? Power(p) : null;

    /// <summary>The asymptotic series of the upper incomplete gamma function, exact to rounding beyond 1e-100.</summary>
    public static (double Log, double Hazard) FarTail(double eta, double p, double peak)
    {
        double t = Math.Min(Math.Abs(eta), Math.Pow(1e30, 0.5 / p));
        double x = Math.Pow(t, 2 * p) / (2 * p);
        double sum = 1;
        double term = 1;
        for (int k = 1; k <= 12; k++)
        {
            term *= (0.5 / p - k) / x;
            sum += term;
        }

        double hazard = Math.Pow(t, 2 * p - 1) / sum;
        return (Math.Log(peak / hazard) - x, hazard);
    }

    public override LinkValue Evaluate(double eta)
    {
        double x = Math.Pow(Math.Abs(eta), 2 * p) / (2 * p);
        double slope = peak * Math.Exp(-x);
        double shape = 0.5 / p;
        double series = 1;

        // Near the centre the lower gamma function is the density times a series, which is quick and cannot underflow.
        for (double k = 1, term = 1; x < shape + 2 && term > Tolerances.LastDigit / 10; k++)
        {
            term *= x / (shape + k);
            series += term;
        }

        double tail = x < shape + 2 ? 0.5 - slope * Math.Abs(eta) * series
            : x > 700 ? 0
            : double.IsNaN(x) ? x
            : SpecialFunctions.GammaUpperRegularized(shape, x) / 2;
        return eta < 0 ? new(tail, 1 - tail, slope) : new(1 - tail, tail, slope);
    }

    public override bool Equals(object? obj) => obj is PowerLink other && other.p == p;

    public override int GetHashCode() => p.GetHashCode();

    internal override (double Log, double Hazard) FarTail(double eta) => FarTail(eta, p, peak);

    private double FindBound()
    {
        double Curvature(double eta)
        {
            (double rate, double complement, double slope) = Evaluate(eta);
            return complement > Tolerances.SquareUnderflow ? 2 * slope * slope / (rate * complement) : 0;
        }

        double best = 0;
        for (double step = 0.05; step > Tolerances.LastStep / 10; step /= 20)
        {
            double centre = best;
            best = Enumerable.Range(-40, 81).Select(i => Math.Abs(centre + i * step)).MaxBy(Curvature);
        }

        return Curvature(best);
    }
}
