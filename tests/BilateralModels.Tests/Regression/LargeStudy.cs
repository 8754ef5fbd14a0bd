using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>A study of some hundreds of subjects, drawn from a seed, that its model seldom fits well.</summary>
internal sealed class LargeStudy
{
    private static readonly string[] Models = ["rosner", "rosner", "rosner", "dallal", "donner", "donner", "oddsratio", "independence"];
    private static readonly string[] Links = ["logit", "logit", "probit", "cloglog", "loglog", "log", "identity"];

    private readonly BilateralRegression regression;
    private readonly BilateralData data;

    public LargeStudy(long seed)
    {
        var random = new SeededRandom(seed, 4);
        int subjects = random.Next(350, 900);
        int shape = random.Next(3);
        double Draw() =>
            shape == 0 ? random.NextNormal() : shape == 1 ? 3.5 * random.NextDouble() - 1.75 : -Math.Log(1 - random.NextDouble());
        double[][] columns = Arrays.Make(random.Next(1, 5), _ => Arrays.Make(subjects, _ => Draw()));
        double level = 1.3 * random.NextNormal();
        double strength = Math.Pow(4, random.Next(3) - 1.5);
        double[] slopes = Arrays.Make(columns.Length, _ => strength * random.NextNormal());
        double correlation = 1.4 * random.NextDouble() - 0.45;
        double lone = random.Next(4) == 0 ? 0.2 : 0;
        double[] left = new double[subjects];
        double[] right = new double[subjects];
        for (int i = 0; i < subjects; i++)
        {
            double rate = 1 / (1 + Math.Exp(-level - columns.Zip(slopes, (column, slope) => column[i] * slope).Sum()));
            left[i] = random.NextDouble() < rate ? 1 : 0;
            right[i] = random.NextDouble() < lone ? double.NaN : random.NextDouble() < rate + correlation * (left[i] - rate) ? 1 : 0;
        }

        // Both responses always occur.
        left[0] = 0;
        left[1] = 1;
        Table table = new Table().With("left", left).With("right", right).With("arm", Arrays.Make(subjects, i => i % 2));
        data = BilateralData.FromPairs(columns.Index().Aggregate(table, (all, x) => all.With($"x{x.Index}", x.Item)), "left", "right");
        string model = Models[random.Next(Models.Length)];
        regression = new(string.Join(" + ", columns.Select((_, j) => $"x{j}")))
        {
            Model = ReferenceCase.ModelOf(model),
            Link = ReferenceCase.LinkOf(Links[random.Next(Links.Length)]),
            DependenceBy = model != "independence" && random.Next(6) == 0 ? "arm" : null,
        };
    }

    /// <summary>How the fit, or its fit with a slope moved, differs from a search that takes no short cut. Null if it does not.</summary>
    public string? Check()
    {
        RegressionFit fit = regression.Fit(data);
        var thorough = new BilateralMaximizer(fit.Design.Matrix, regression.Model, regression.Link) { HasSmallLevel = true };
        double shortfall = thorough.Fit(null, default).Solution.LogLikelihood - fit.LogLikelihood;
        if (shortfall < 1e-6 && fit.Coefficients[1] is { HasSpread: true } slope)
        {
            double value = slope.Estimate - 3 * Math.CopySign(slope.StandardError, slope.Estimate);
            Solution? moved = thorough.Maximize(Restriction.Fix(thorough.Coefficient(1), value), null, default);
            shortfall = (moved?.LogLikelihood ?? double.NegativeInfinity) - fit.Profile(slope.Name, [value])[0];
        }

        return fit.Convergence.Converged && !(shortfall > 1e-6) ? null
            : $"{regression.Model.Name}, {regression.Link}, {regression.Formula}: {fit.Convergence}, short by {shortfall:G3}";
    }
}
