using BilateralModels.Data;
using BilateralModels.Disposition;
using BilateralModels.Fitters;
using BilateralModels.Numerics;

namespace BilateralModels.Tests.Disposition;

/// <summary>Some 20 to 150 of the sample's families, with a model of them, drawn from a seed.</summary>
internal sealed class RandomFamilies
{
    private static readonly string[] Formulas = ["age + smoking", "age + smoking", "age", "smoking", "I(age - 50) + smoking"];

    private readonly SeededRandom random;
    private readonly ClusterData data;
    private readonly DispositionRegression regression;

    public RandomFamilies(long seed, DispositionForm form)
    {
        random = new(seed, 3);
        HashSet<double> chosen = [.. Enumerable.Range(0, random.Next(20, 151)).Select(_ => 1.0 + random.Next(900))];
        data = Families.Of(Families.Sample.Where(row => chosen.Contains(row["family"])), "generation");
        regression = new(Formulas[random.Next(Formulas.Length)])
        {
            Form = form,
            ClusterFormula = random.Next(3) == 0 ? "region" : null,
            SubgroupFormula = random.Next(3) == 0 ? "sibsize" : null,
        };
    }

    /// <summary>The fit, and how far above it the best of some climbs from random starts ends.</summary>
    public (DispositionFit Fit, double Shortfall) Challenge(int restarts)
    {
        DispositionFit fit = regression.Fit(data);
        var likelihood = new DispositionLikelihood(regression.Arrange(data, out _));
        double best = double.NegativeInfinity;
        for (int attempt = 0; attempt < restarts; attempt++)
        {
            double[] start = [.. Enumerable.Range(0, likelihood.Size).Select(_ => (1 + attempt % 3) * random.NextNormal())];
            if (Region.Enter(likelihood, start) is { } valid)
            {
                var climb = new Climb(likelihood, valid);
                Ascent.Run(climb, new NewtonFitter { MaxIterations = 60, Tolerance = 1e-4 }, default);
                best = Math.Max(best, climb.Here.Value);
            }
        }

        return (fit, best - fit.LogLikelihood);
    }
}
