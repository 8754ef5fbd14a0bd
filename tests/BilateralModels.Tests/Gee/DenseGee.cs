using BilateralModels.Gee;
using MathNet.Numerics.LinearAlgebra;

namespace BilateralModels.Tests.Gee;

internal sealed record Visit(int Id, int Eye, int Time, double X, int Y);

/// <summary>GEE at a given solution as the textbooks write it, with every subject's matrices in full.</summary>
internal sealed class DenseGee
{
    private readonly (Matrix<double> D, Matrix<double> V, Vector<double> R)[] subjects;

    /// <summary>For the formula <c>X + Time</c>, under the logit link or, with the Poisson variance, the log link.</summary>
    public DenseGee(Visit[] visits, WorkingCorrelation kind, bool poisson, double[] beta)
    {
        double Rate(Visit v) => Math.Exp(beta[0] + beta[1] * v.X + beta[2] * v.Time) is var odds && poisson ? odds : odds / (1 + odds);
        double Variance(Visit v) => poisson ? Rate(v) : Rate(v) * (1 - Rate(v));
        double Pearson(Visit v) => (v.Y - Rate(v)) / Math.Sqrt(Variance(v));
        static Vector<double> Row(Visit v) => Vector<double>.Build.Dense([1, v.X, v.Time]);
        int? Class(Visit a, Visit b) => kind switch
        {
            WorkingCorrelation.Exchangeable => 0,
            WorkingCorrelation.Nested => a.Eye == b.Eye ? 0 : 1,
            WorkingCorrelation.Autoregressive => a.Eye == b.Eye && Math.Abs(a.Time - b.Time) == 1 ? 0 : a.Time == b.Time ? 1 : null,
            WorkingCorrelation.Unstructured => 100 * (10 * a.Eye + a.Time) + 10 * b.Eye + b.Time,
            _ => null,
        };

        Visit[][] groups = [.. visits.GroupBy(v => v.Id).Select(rows => rows.OrderBy(v => v.Eye).ThenBy(v => v.Time).ToArray())];
        double scale = visits.Sum(v => Pearson(v) * Pearson(v)) / (visits.Length - 3);
        var alpha = groups.SelectMany(
            rows => rows.SelectMany((a, i) => rows.Skip(i + 1).Select(b => (Class: Class(a, b), Product: Pearson(a) * Pearson(b)))))
            .Where(pair => pair.Class is not null).GroupBy(pair => pair.Class!.Value, pair => pair.Product)
            .ToDictionary(pairs => pairs.Key, pairs => pairs.Sum() / ((pairs.Count() - 3) * scale));
        double Correlation(Visit a, Visit b) => a == b ? 1
            : kind == WorkingCorrelation.Autoregressive ? Math.Pow(alpha[0], Math.Abs(a.Time - b.Time)) * (a.Eye == b.Eye ? 1 : alpha[1])
            : Class(a, b) is { } k ? alpha[k] : 0;
        Correlations = [.. alpha.OrderBy(entry => entry.Key).Select(entry => entry.Value)];
        subjects = Array.ConvertAll(groups, rows => (
            Matrix<double>.Build.Dense(rows.Length, 3, (i, j) => Variance(rows[i]) * Row(rows[i])[j]),
            Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) =>
                Math.Sqrt(Variance(rows[i]) * Variance(rows[j])) * Correlation(rows[Math.Min(i, j)], rows[Math.Max(i, j)])),
            Vector<double>.Build.Dense(rows.Length, i => rows[i].Y - Rate(rows[i]))));
        ModelBased = subjects.Select(s => s.D.Transpose() * s.V.Solve(s.D)).Aggregate((a, b) => a + b).Inverse();

        var independent = visits.Select(v => Variance(v) * Row(v).OuterProduct(Row(v)))
            .Aggregate((a, b) => a + b);
        double quasi = visits.Sum(v => poisson ? v.Y * Math.Log(Rate(v)) - Rate(v) : Math.Log(v.Y == 1 ? Rate(v) : 1 - Rate(v)));
        Qic = 2 * ((independent * Sandwich(corrected: false)).Trace() - quasi);
    }

    public double[] Correlations { get; }

    public Matrix<double> ModelBased { get; }

    public double Qic { get; }

    /// <summary>The next scoring step, which is 0 at a solution.</summary>
    public Vector<double> Step => ModelBased * subjects.Select(s => s.D.Transpose() * s.V.Solve(s.R)).Aggregate((a, b) => a + b);

    public Matrix<double> Sandwich(bool corrected) => ModelBased * subjects.Select(s =>
    {
        Matrix<double> hat = s.D * ModelBased * s.D.Transpose() * s.V.Inverse();
        Vector<double> score =
            s.D.Transpose() * s.V.Solve(corrected ? (Matrix<double>.Build.DenseIdentity(s.R.Count) - hat).Solve(s.R) : s.R);
        return score.OuterProduct(score);
    }).Aggregate((a, b) => a + b) * ModelBased;
}
