using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace BilateralModels.Simulation;

/// <summary>
/// The law of a test's statistic under the alternative: the square of a nearly normal root, plus a multiple of χ² on the other degrees of
/// freedom. With a variance of 1, no skewness and an excess equal to the degrees of freedom, it is the noncentral χ².
/// </summary>
/// <param name="Variance">The variance of the statistic's root.</param>
/// <param name="Excess">The statistic's mean less its value on the expected data.</param>
/// <param name="Skewness">The root's skewness in a study of one subject. It falls with the root of their number.</param>
/// <param name="Bias">The root's bias in a study of one subject, which falls likewise.</param>
/// <param name="EventShare">The events for each subject, counted where the test depends on them. NaN if it is unknown.</param>
/// <param name="Unevenness">The relative variance of a subject's information, where covariates are drawn at random.</param>
internal sealed record StatisticLaw(double Variance, double Excess, double Skewness, double Bias, double EventShare, double Unevenness)
{
    // The corrections are the first terms of a series in 1/√events. Below this many they are held, so that power still rises with size.
    private const double LeastEvents = 5;

    // Keeps a law where the series gives none: a χ² cannot have a negative multiple.
    private const double LeastMultiple = 0.1;

    private const int Nodes = 256;

    public static StatisticLaw NoncentralChiSquare(int degreesOfFreedom) => new(1, degreesOfFreedom, 0, 0, double.NaN, 0);

    /// <summary>The chance that the statistic exceeds a value. The noncentrality is the statistic on the expected data.</summary>
    public double Tail(double critical, int degreesOfFreedom, double noncentrality, double subjects)
    {
        double shrink = 1 / Math.Sqrt(double.MaxNumber(subjects, LeastEvents / EventShare));
        double radius = Math.Sqrt(critical);
        double skewness = Skewness * shrink;

        // Drawn covariates make the noncentrality itself vary, so a share of it goes from the root's mean to its variance.
        double varying = Unevenness * shrink * shrink / 4;
        double spread = Math.Sqrt(Variance + varying * noncentrality);
        double centre = Math.Sqrt(Math.Max(0, noncentrality * (1 - varying))) + (degreesOfFreedom == 1 ? Bias * shrink : 0);

        // Hall's (1992) cubic takes the skewness out of a variable and, unlike the Edgeworth series, never turns back.
        double Below(double root)
        {
            double x = (root - centre) / spread;
            return Tails.Normal(-(x - skewness * (x * x - 1) / 6 + skewness * skewness * x * x * x / 108));
        }

        double Within(double reach) => Below(reach) - Below(-reach);
        if (degreesOfFreedom == 1)
        {
            return 1 - Within(radius);
        }

        // The two parts of the statistic are the sides of a right triangle. Its angle makes the integrand smooth at both ends.
        double multiple = Math.Max(LeastMultiple, (Excess - Variance) / (degreesOfFreedom - 1));
        double Accepted(double angle)
        {
            double along = radius * Math.Cos(angle);
            double across = radius * Math.Sin(angle);
            double density = Math.Exp(ChiSquared.PDFLn(degreesOfFreedom - 1, across * across / multiple)) / multiple;
            return Within(along) * density * 2 * across * along;
        }

        return Math.Clamp(1 - GaussLegendreRule.Integrate(Accepted, 0, Math.PI / 2, Nodes), 0, 1);
    }
}
