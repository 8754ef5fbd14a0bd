using System.Globalization;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>What a formula for the dependence and the Gaussian copula cost, and the copula beside R's bivariate probit fits.</summary>
internal static class DependenceComparison
{
    // In standard errors. Both peers stop early.
    private const double Agreement = 0.02;

    public static int Run(bool withPeers)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        return Compare("400x4", withPeers) & Compare("100000x10", withPeers) ? 0 : 1;
    }

    private static bool Compare(string size, bool withPeers)
    {
        Survey survey = Survey.Of(size, spread: 1);
        Survey mild = Survey.Of(size);
        Console.WriteLine($"\n## {size}");
        BilateralData data = survey.Data;
        BilateralData interior = mild.Data;
        foreach (IBilateralModel model in new IBilateralModel[] { new DonnerModel(), new RosnerModel(), new DallalModel(),
            new OddsRatioModel(), new GaussianCopulaModel() })
        {
            BilateralRegression plain = new(survey.Formula) { Model = model };
            BilateralRegression varying = plain with { DependenceFormula = "x1 + x2 + x3" };
            double[] times = Race.Seconds(() => plain.Fit(interior), () => varying.Fit(interior));
            Console.WriteLine(
                $"{model.Name}: {Race.Format(times[0])}, and with three terms for the dependence {times[1] / times[0]:0.0} times that"
                + (varying.Fit(interior).Convergence.OnBoundary ? ", on an edge" : ""));
        }

        BilateralRegression donner = new(survey.Formula);
        BilateralRegression probit = donner with { Model = new GaussianCopulaModel(), Link = Link.Probit };
        double[] seconds = Race.Seconds(() => donner.Fit(data), () => probit.Fit(data));
        Console.WriteLine($"Bivariate probit: {Race.Format(seconds[1])}, which is {seconds[1] / seconds[0]:0.0} times Donner");
        RegressionFit fit = probit.Fit(data);
        Parameter[] ours = [.. fit.Coefficients, .. fit.Dependence];
        bool same = true;
        foreach ((string name, double theirs, double[] values) in withPeers ? PeerComparison.AskR("probit.R", survey.Table) : [])
        {
            double gap = ours.Zip(values, (item, value) => Math.Abs(item.Estimate - value) / item.StandardError).Max();
            Console.WriteLine($"{name}: {Race.Format(theirs)}, {theirs / seconds[1]:0} times as long, and within {gap:0.0e0} standard "
                + "errors");
            same &= gap < Agreement;
        }

        return same;
    }
}
