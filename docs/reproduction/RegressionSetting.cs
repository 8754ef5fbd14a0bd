using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Regression;
using BilateralModels.Simulation;

namespace BilateralModels.Reproduction;

/// <summary>One configuration of the two regression papers, which share their covariates and their hypothesis.</summary>
internal sealed record RegressionSetting(string Link, string Coefficients, int Subjects, double Rho)
{
    public static IReadOnlyDictionary<string, Link> Links { get; } = new Dictionary<string, Link>
    {
        ["logit"] = BilateralModels.Links.Link.Logit,
        ["probit"] = BilateralModels.Links.Link.Probit,
        ["cloglog"] = BilateralModels.Links.Link.CLogLog,
        ["loglog"] = BilateralModels.Links.Link.LogLog,
        ["laplace"] = BilateralModels.Links.Link.Laplace,
    };

    public static double[] Correlations { get; } = [0.3, 0.5, 0.7];

    public bool IsNull => Page.Numbers(Coefficients).All(value => value == 0);

    /// <summary>The study that all coefficients are equal. As in the papers, its covariates are drawn once and then held.</summary>
    public RegressionStudy Study(long seed)
    {
        double[] coefficients = Page.Numbers(Coefficients);
        var contrasts = new double[coefficients.Length - 1, coefficients.Length];
        for (int i = 0; i < coefficients.Length - 1; i++)
        {
            contrasts[i, i] = 1;
            contrasts[i, i + 1] = -1;
        }

        Covariates covariates = new Covariates().Normal("x1", 0.4, 0.15).Normal("x2", 0.45, 0.1).StudentT("x3", 5, 0.3, 0.06)
            .HeldFixed(seed);
        var regression = new BilateralRegression(coefficients.Length == 2 ? "x1" : "x1 + x2 + x3") { Link = Links[Link] };

        // The links paper writes its log-log model with the predictor's sign reversed.
        double sign = Link == "loglog" ? -1 : 1;
        return new(regression, [.. coefficients.Select(value => sign * value + 0)], [Rho], Subjects, covariates)
        {
            Hypothesis = new Hypothesis(contrasts),
        };
    }

    public override string ToString() => $"{Link}, β = {Coefficients}, n = {Subjects}, ρ = {Rho}";
}
