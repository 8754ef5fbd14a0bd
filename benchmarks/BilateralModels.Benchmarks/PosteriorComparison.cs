using System.Globalization;
using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>Times an effective draw in plain fits, both on one thread. The warm-up and the diagnostics count toward the draws.</summary>
internal static class PosteriorComparison
{
    private const double MostFits = 5;

    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var survey = new Survey(400, 4);
        IBilateralModel[] models =
            [new DonnerModel(), new RosnerModel(), new DallalModel(), new OddsRatioModel(), new GaussianCopulaModel()];
        double most = models.Max(model => Compare("400x4", survey, model));
        Compare("400x10, on an edge", Survey.Steep(400), new RosnerModel());
        return most <= MostFits ? 0 : 1;
    }

    private static double Compare(string size, Survey survey, IBilateralModel model)
    {
        BilateralData data = survey.Data;
        var plain = new BilateralRegression(survey.Formula) { Model = model, MaxThreads = 1 };
        var bayesian = new BayesianRegression(survey.Formula) { Model = model, MaxThreads = 1 };
        double[] seconds = Race.Seconds(() => plain.Fit(data), () => bayesian.Sample(data));
        Posterior posterior = bayesian.Sample(data);
        double effective = posterior.Coefficients.Concat(posterior.Dependence).Min(item => item.EffectiveSize);
        double fits = seconds[1] / effective / seconds[0];
        Console.WriteLine(
            $"{model.Name}, {size}: a fit takes {Race.Format(seconds[0])} and 4000 draws {Race.Format(seconds[1])}. "
            + $"The least effective size is {effective:0}, so an effective draw costs {fits:0.00} fits");
        return fits;
    }
}
