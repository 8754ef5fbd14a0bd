using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace BilateralModels.Tests.Ordinal;

/// <summary>A random study, with its textbook likelihood: differences of four corners, and derivatives by differences.</summary>
internal sealed class GradedStudy
{
    public const string Formula = "x + g + offset(shift)";

    private static readonly string[] Models = ["oddsratio", "gaussian", "independence"];

    public GradedStudy(int seed, int subjects, int grades, string[] links)
    {
        var random = new Random(seed);
        double Draw() => Normal.Sample(random, 0, 1);
        Grades = grades;
        Model = ReferenceCase.ModelOf(Models[seed % 3]);
        Link = ReferenceCase.LinkOf(links[random.Next(links.Length)]);
        bool organLevel = random.Next(2) == 0;
        Organ[] Subject(int id)
        {
            double x = Math.Round(Draw(), 1);
            int g = random.Next(2);
            double shared = Draw();
            int weight = 1 + random.Next(3);
            Organ One(int own) => new(
                id, x, own, 0.1 * (id % 3), weight,
                (int)Math.Clamp(grades / 2.0 + grades * (0.3 * x - 0.4 * (own - 0.5) + 0.7 * shared + 0.7 * Draw()) / 3, 0, grades - 1));
            return [.. Enumerable.Range(0, random.Next(8) == 0 ? 1 : 2).Select(_ => One(organLevel ? random.Next(2) : g))];
        }

        Subjects = [.. Enumerable.Range(0, subjects).Select(Subject)];
    }

    public int Grades { get; }

    public IBilateralModel Model { get; }

    public Link Link { get; }

    public Organ[][] Subjects { get; }

    public Table Table => Table.From(Subjects.SelectMany(organs => organs));

    public GradedData Data => GradedData.FromOrgans(Table, "id", "grade").WithWeights("weight");

    public OrdinalRegression Regression => new(Formula) { Model = Model, Link = Link };

    /// <summary>The slopes, the thresholds and the dependence of a fit, which is 0 if it has none.</summary>
    public static double[] PointOf(OrdinalFit fit) =>
        [.. fit.Coefficients.Concat(fit.Thresholds).Select(item => item.Estimate), fit.Dependence.SingleOrDefault()?.Estimate ?? 0];

    public static Vector<double> Gradient(Func<double[], double> function, double[] point) => Vector<double>.Build.Dense(point.Length, k =>
    {
        double At(double step) => function([.. point.Select((value, j) => j == k ? value + step : value)]);
        return (At(1e-5) - At(-1e-5)) / 2e-5;
    });

    /// <summary>The chance that each organ is at most its grade. Any further entries of the point vary g's slope by threshold.</summary>
    public double AtMost(double[] point, Organ[] organs, int j, int k)
    {
        double Margin(Organ organ, int grade) => grade < 0 ? 0 : grade >= Grades - 1 ? 1 : Link.Evaluate(
            point[2 + grade] - point[0] * organ.X - organ.Shift
                - (point[1] + (grade > 0 ? point.ElementAtOrDefault(Grades + 1 + grade) : 0)) * organ.G).Rate;
        double first = Margin(organs[0], j);
        double second = organs.Length == 1 ? (k < 0 ? 0 : 1) : Margin(organs[1], k);
        return first is 0 or 1 || second is 0 or 1 ? first * second : Model.GetCells(new(first), new(second), point[Grades + 1]).Both;
    }

    public double LogLikelihood(double[] point) => Subjects.Sum(organs => organs[0].Weight * Math.Log(Observed(point, organs)));

    public double Observed(double[] point, Organ[] organs) =>
        Cell(point, organs, organs[0].Grade, organs.Length == 1 ? 0 : organs[1].Grade);

    /// <summary>The inverse of the expected information. A dependence that the model lacks gets a variance of 1.</summary>
    public Matrix<double> Covariance(double[] point)
    {
        Matrix<double> information = Matrix<double>.Build.Dense(point.Length, point.Length);
        information[Grades + 1, Grades + 1] = Model.DependenceName is null ? 1 : 0;
        foreach (Organ[] organs in Subjects)
        {
            for (int cell = 0; cell < (organs.Length == 1 ? Grades : Grades * Grades); cell++)
            {
                double Chance(double[] at) => Cell(at, organs, cell % Grades, cell / Grades);
                double chance = Chance(point);
                Vector<double> slopes = Gradient(Chance, point);

                // Differences of a smaller chance are mostly rounding error, and it adds nothing that counts.
                information += slopes.OuterProduct(slopes) * (chance > 1e-11 ? organs[0].Weight / chance : 0);
            }
        }

        return information.Inverse();
    }

    public double ScoreStatistic(double[] point) => Gradient(LogLikelihood, point) is var score ? score * Covariance(point) * score : 0;

    private double Cell(double[] point, Organ[] organs, int j, int k) => AtMost(point, organs, j, k) - AtMost(point, organs, j - 1, k)
        - AtMost(point, organs, j, k - 1) + AtMost(point, organs, j - 1, k - 1);

    public sealed record Organ(int Id, double X, int G, double Shift, int Weight, int Grade);
}
