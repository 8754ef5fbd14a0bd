using BilateralModels.Data;
using BilateralModels.Numerics;

namespace BilateralModels.Benchmarks;

/// <summary>A synthetic survey with normal covariates. By default its maximum is interior under every built-in model and link.</summary>
internal sealed class Survey
{
    public Survey(int subjects, int coefficients, double spread = 0.25, double intercept = -0.8)
        : this(subjects, intercept,
            [.. Enumerable.Range(0, coefficients - 1).Select(j => (1 - j % 2 * 2) * spread / Math.Sqrt(coefficients - 1))], 0.3)
    {
    }

    private Survey(int subjects, double intercept, double[] slopes, double correlation)
    {
        var random = new SeededRandom(subjects, slopes.Length + 1);
        Columns = [.. slopes.Select(_ => new double[subjects])];
        Affected = new double[subjects];
        for (int i = 0; i < subjects; i++)
        {
            double eta = intercept;
            for (int j = 0; j < Columns.Length; j++)
            {
                Columns[j][i] = random.NextNormal();
                eta += Columns[j][i] * slopes[j];
            }

            double rate = 1 / (1 + Math.Exp(-eta));
            int first = random.NextDouble() < rate ? 1 : 0;
            Affected[i] = first + (random.NextDouble() < rate + correlation * (first - rate) ? 1 : 0);
        }

        Formula = string.Join(" + ", Columns.Select((_, j) => $"x{j + 1}"));
    }

    public double[][] Columns { get; }

    public double[] Affected { get; }

    public string Formula { get; }

    public Table Table => Columns.Index().Aggregate(new Table(), (table, column) => table.With($"x{column.Index + 1}", column.Item))
        .With("affected", Affected);

    public BilateralData Data => BilateralData.FromTotals(Table, "affected");

    /// <summary>Slopes so steep that Rosner's and Dallal's maxima, and that under the log link, lie on an edge.</summary>
    public static Survey Steep(int subjects) => new(subjects, -1, [.. Enumerable.Range(0, 9).Select(j => j % 2 == 0 ? 0.4 : -0.3)], 0.5);

    /// <summary>Reads a size such as <c>400x4</c>: subjects by coefficients.</summary>
    public static Survey Of(string size, double spread = 0.25)
    {
        int[] parts = Array.ConvertAll(size.Split('x'), int.Parse);
        return new(parts[0], parts[1], spread);
    }
}
