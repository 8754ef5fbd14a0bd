using BilateralModels.Data;
using MathNet.Numerics.Distributions;

namespace BilateralModels.Reproduction;

/// <summary>
/// A simulated study. Each organ has a normal liability, from which come a yes/no response, a grade, a measurement and a count. The arm and
/// the covariates x1 to x5 have no effect, so limits that miss 0 are also a test that rejects a true null.
/// </summary>
internal sealed record CoverageStudy(int Subjects)
{
    private const double SiteSpread = 0.8;

    public double LoneShare { get; init; } = 0.4;

    public double Rate { get; init; } = 0.3;

    public double Exposed { get; init; } = 0.5;

    /// <summary>The correlation of a subject's liabilities in the control arm and in the other.</summary>
    public (double Control, double Exposed) Correlation { get; init; } = (0.7, 0.7);

    /// <summary>The number of sites, each of which is in one arm, or 0.</summary>
    public int Sites { get; init; }

    public bool UnequalSites { get; init; }

    /// <summary>The standard deviation of the sites' log odds.</summary>
    public double SiteDeviation { get; init; } = 0.6;

    public int Visits { get; init; } = 1;

    /// <summary>Whether each organ is exposed by a toss of its own.</summary>
    public bool ByOrgan { get; init; }

    /// <summary>The log odds ratio of the covariate 'own', which each organ has for itself.</summary>
    public double Slope { get; init; }

    public Table Draw(int seed)
    {
        var random = new Random(seed);
        double Gauss() => Normal.Sample(random, 0, 1);
        double[] effects = [.. Enumerable.Range(0, Math.Max(1, Sites)).Select(_ => Sites > 0 ? SiteDeviation * Gauss() : 0)];
        double[] sizes = [.. effects.Select(_ => UnequalSites ? Math.Exp(SiteSpread * Gauss()) : 1)];
        List<Organ> rows = [];
        for (int id = 0; id < Subjects; id++)
        {
            int site = UnequalSites && id >= Sites ? Categorical.Sample(random, sizes) : id % effects.Length;
            int arm = Sites > 0 ? site % 2 : id < Exposed * Subjects ? 1 : 0;
            double correlation = arm == 1 ? Correlation.Exposed : Correlation.Control;
            double shared = Math.Sqrt(correlation) * Gauss();
            double[] x = [Gauss(), Gauss(), Gauss(), Gauss(), Gauss()];
            int organs = random.NextDouble() < LoneShare ? 1 : 2;
            for (int k = 0; k < organs * Visits; k++)
            {
                double own = Gauss();
                double liability = shared + Math.Sqrt(1 - correlation) * Gauss();
                double chance = Normal.CDF(0, 1, liability);
                double logit = Math.Log(chance / (1 - chance)) + effects[site] + Slope * own + Math.Log(Rate / (1 - Rate));
                rows.Add(new(
                    id, k / Visits, k % Visits, $"site {site}", ByOrgan ? random.Next(2) : arm, own, x[0], x[1], x[2], x[3], x[4],
                    logit > 0 ? 1 : 0, Math.Clamp((int)Math.Floor(logit / 1.5) + 2, 0, 3), liability + effects[site],
                    Poisson.Sample(random, 3 * Math.Exp(liability / 2))));
            }
        }

        return Table.From(rows);
    }

    public override string ToString() => string.Join(", ", new[]
    {
        $"{Subjects} subjects", Exposed == 0.5 ? null : $"{Exposed * Subjects:0} exposed", Rate == 0.3 ? null : $"a rate of {Rate * 100}%",
        Sites == 0 ? null : $"{Sites} {(UnequalSites ? "unequal " : "")}sites", Visits == 1 ? null : $"{Visits} visits",
        Correlation.Control != Correlation.Exposed ? $"correlations of {Correlation.Control} and {Correlation.Exposed}"
            : Correlation.Control == 0.7 ? null : $"a correlation of {Correlation.Control}",
        LoneShare == 0 ? "no lone organs" : null,
        ByOrgan ? "exposed by organ" : null, Slope == 0 ? null : $"a slope of {Slope} for each organ",
    }.OfType<string>());

    private sealed record Organ(
        int Id, int Side, int Visit, string Site, int Arm, double Own, double X1, double X2, double X3, double X4, double X5, int Y,
        int Grade, double Value, int Count);
}
