namespace BilateralModels.HypothesisTests;

/// <summary>A log-likelihood, which is NaN where a fit has none, with the numbers of its parameters and independent units.</summary>
internal readonly record struct InformationCriteria(double LogLikelihood, double Parameters, double Units)
{
    public double Aic => 2 * (Parameters - LogLikelihood);

    public double Bic => Parameters * Math.Log(Units) - 2 * LogLikelihood;

    public Report AddTo(Report report) =>
        double.IsNaN(LogLikelihood) ? report : report.Fact("Log-likelihood", LogLikelihood).Fact("AIC", Aic).Fact("BIC", Bic);
}
