using BilateralModels.Data;
using BilateralModels.Disposition;

namespace BilateralModels.Tests.Disposition;

/// <summary>Families to test on, and the model's probabilities written straight from its definition.</summary>
internal static class Families
{
    public static Table Sample { get; } = Table.Read(Fixtures.PathOf("data/families.csv"));

    /// <summary>Two small families, whose members are the rows of <see cref="Probability"/>.</summary>
    public static Table Small { get; } = new Table()
        .With("family", [1.0, 1, 1, 1, 1, 2, 2, 2])
        .With("generation", ["a", "b", "a", "b", "c", "a", "b", "b"])
        .With("region", [0.0, 0, 0, 0, 0, 1, 1, 1])
        .With("sibsize", [0.0, 2, 0, 2, 1, 0, 3, 3])
        .With("age", [60.0, 31, 55, 38, 20, 70, 44, 41]);

    public static ClusterData Of(Table table, string? subgroup = null) => ClusterData.FromMembers(table, "family", "affected", subgroup);

    public static DispositionRegression Full(DispositionForm form) =>
        new("age") { Form = form, ClusterFormula = "region", SubgroupFormula = "sibsize" };

    /// <summary>Families without covariates: so many of each size, with so many affected.</summary>
    public static Table Counted(params (int Families, int Size, int Affected)[] kinds)
    {
        var members = kinds.SelectMany(kind => Enumerable.Repeat(kind, kind.Families))
            .SelectMany((kind, id) => Enumerable.Range(0, kind.Size).Select(j => (Id: id, Affected: j < kind.Affected))).ToArray();
        return new Table().With("family", members.Select(m => m.Id)).With("affected", members.Select(m => m.Affected));
    }

    /// <summary>Every outcome of so many members.</summary>
    public static IEnumerable<double[]> Outcomes(int members) =>
        Enumerable.Range(0, 1 << members).Select(bits => Enumerable.Range(0, members).Select(j => (double)((bits >> j) & 1)).ToArray());

    /// <summary>
    /// Equation 4.13 of Odai et al. (2002) for the first rows of <see cref="Small"/>, with the coefficients of <see cref="Full"/>.
    /// </summary>
    public static double Probability(double[] y, double[] b, DispositionForm form)
    {
        static double Sigma(double x) => 1 / (1 + Math.Exp(-x));
        double[] family = Small.Numbers("family");
        double[] region = Small.Numbers("region");
        double[] size = Small.Numbers("sibsize");
        double[] age = Small.Numbers("age");
        string?[] generation = Small.Text("generation");
        double Mix(double alpha, IEnumerable<int> rows, double product) => (rows.All(j => y[j] == 0) ? 1 - alpha : 0) + alpha * product;
        double all = 1;
        foreach (var cluster in Enumerable.Range(0, y.Length).GroupBy(j => family[j]))
        {
            double m0 = b[0] + b[1] * region[cluster.First()];
            double a = m0 + b[3] + b[4] * region[cluster.First()];
            double subgroups = 1;
            foreach (var subgroup in cluster.GroupBy(j => generation[j]))
            {
                double mi = b[2] * size[subgroup.First()];
                double di = b[5] * size[subgroup.First()];
                double members = 1;
                foreach (int j in subgroup)
                {
                    double delta = Sigma(a + mi + di + (form == DispositionForm.Weibull ? 1 - Math.Exp(b[6] * age[j]) : b[6] * age[j]));
                    members *= y[j] == 1 ? delta : 1 - delta;
                }

                subgroups *= Mix(Sigma(a + mi) / Sigma(a + mi + di), subgroup, members);
            }

            all *= Mix(Sigma(m0) / Sigma(a), cluster, subgroups);
        }

        return all;
    }

    public static double[] Gradient(Func<double[], double> function, double[] at, double step = 1e-6) => [.. at.Select((_, j) =>
        (function([.. at.Select((x, k) => k == j ? x + step : x)]) - function([.. at.Select((x, k) => k == j ? x - step : x)]))
            / (2 * step))];
}
