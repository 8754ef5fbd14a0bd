using System.Diagnostics;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Regression;
using BilateralModels.Simulation;

namespace BilateralModels.Reproduction;

/// <summary>The comparison of fitters by iterations and time, on the same data for every fitter.</summary>
internal static class Algorithms
{
    public static void Run(Page page)
    {
        (int Subjects, double Rho)[] cases =
            [.. new[] { 200, 400 }.SelectMany(size => RegressionSetting.Correlations.Select(rho => (size, rho)))];
        List<string[]> rows = [];
        double gap = 0;
        int unfinished = 0;
        foreach (string link in RegressionSetting.Links.Keys)
        {
            RegressionStudy[] studies =
                [.. cases.Select((item, seed) => new RegressionSetting(link, "-1 2", item.Subjects, item.Rho).Study(seed))];
            BilateralData[][] samples =
                [.. studies.Select(study => Enumerable.Range(0, page.Replicates(500)).Select(i => study.Draw(1, i)).ToArray())];
            double[][] maxima = [.. samples.Select(all => all.Select(data => studies[0].Regression.Fit(data).LogLikelihood).ToArray())];
            Fitter[] logitOnly = link == "logit" ? [new QlbFitter(), new FastQlbFitter()] : [];
            foreach (Fitter fitter in (Fitter[])[new MMFitter(), .. logitOnly, new FisherBoundFitter(), new NewtonFitter()])
            {
                BilateralRegression regression = studies[0].Regression with { Fitter = fitter, MaxThreads = 1 };
                rows.Add([link, fitter.Name, .. samples.Select((all, k) =>
                {
                    // The median keeps compilation and other programs out of the time.
                    (RegressionFit Fit, double Time)[] fits = [.. all.Select(data => Timed(regression, data))];
                    gap = Math.Max(gap, fits.Zip(maxima[k], (item, maximum) => Math.Abs(item.Fit.LogLikelihood - maximum)).Max());
                    unfinished += fits.Count(item => !item.Fit.Convergence.Converged);
                    return $"{fits.Average(item => item.Fit.Convergence.Iterations):F1} "
                        + $"({Page.Quantile(fits.Select(item => item.Time), 0.5):F0})";
                })]);
            }
        }

        page.Title("Iterations and time of the fitters");
        page.Line(
            $"Each cell has the mean iterations and, in brackets, the median microseconds of {page.Replicates(500)} fits with β = (−1, 2). "
            + $"{unfinished} fits did not converge, and no log-likelihood is further than {gap:G2} from the default fitter's.");
        page.Table(["Link", "Fitter", .. cases.Select(item => $"n = {item.Subjects}, ρ = {item.Rho}")], rows);
    }

    private static (RegressionFit, double) Timed(BilateralRegression regression, BilateralData data)
    {
        long start = Stopwatch.GetTimestamp();
        return (regression.Fit(data), Stopwatch.GetElapsedTime(start).TotalMicroseconds);
    }
}
