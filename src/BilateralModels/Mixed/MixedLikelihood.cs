using System.Collections.Concurrent;

namespace BilateralModels.Mixed;

/// <summary>
/// The likelihood with its random intercepts integrated out. A point is the design's z, any working dependence, and each level's standard
/// deviation, the outer first. The likelihood is even in a standard deviation, so 0 needs no constraint. Its information is observed.
/// </summary>
internal sealed class MixedLikelihood(NestedRows rows, ModelKernel model, Link link, int nodes, int threads) : ILikelihood
{
    /// <summary>A climb stops at this standard deviation, where every unit's rate is as good as 0 or 1.</summary>
    public const double GreatestDeviation = 40;

    private readonly ConcurrentStack<(AdaptiveQuadrature Quadrature, LouisSums Sums)> idle = [];
    private (double[] Point, Evaluation Result)? last;

    public int Size => FirstDeviation + (rows.IsNested ? 2 : 1);

    public int FirstDeviation => rows.Width + (model.HasDependence ? 1 : 0);

    public int Nodes => nodes;

    public double Subjects => rows.Subjects;

    public bool IsTall => true;

    // The nodes follow the point, which the value feels and the score does not. Short steps are therefore judged by their scores.
    public double Inexactness => 0.01 + 0.002 * Subjects;

    // A lower and an upper constraint for each standard deviation, and for a dependence with edges.
    private IEnumerable<int> Constraints => Enumerable.Sequence(2 * (model.HasEdges ? rows.Width : FirstDeviation), 2 * Size - 1, 1);

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        // A climb asks for the curvature at the point that it has just evaluated.
        if (last?.Point.AsSpan().SequenceEqual(point) != true)
        {
            last = ([.. point], Sum(point));
        }

        Evaluation found = last.Value.Result;
        result.Value = found.Value;
        result.HasInformation = true;
        result.Interior = Constraints.All(constraint => Slack(constraint, point) > Constraint.Touching);
        found.Score.CopyTo(result.Score, 0);
        found.Information.Values.CopyTo(result.Information.Values, 0);
    }

    public Matrix? Curvature(double[] point, IEnumerable<(long Constraint, double Multiplier)> constraints) =>
        Evaluation.At(this, point, information: true).Information;

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        found.AddRange(Constraints.Select(constraint => new Constraint(constraint, Slack(constraint, point)))
            .Where(constraint => constraint.Slack < below));

    public double Slack(long constraint, double[] point, double[] gradient)
    {
        Array.Clear(gradient);
        gradient[constraint / 2] = constraint % 2 == 0 ? 1 : -1;
        return Slack((int)constraint, point);
    }

    /// <summary>Shows each outer unit, with a quadrature that is set to a point, to a visitor on any thread.</summary>
    public void Visit(double[] point, Action<AdaptiveQuadrature, int> visit) =>
        Run(point, (_, unit, worker) => visit(worker.Quadrature, unit));

    private double Slack(int constraint, double[] point)
    {
        (double lower, double upper) =
            constraint / 2 < FirstDeviation ? (model.Neutral, model.Scale.Upper) : (-GreatestDeviation, GreatestDeviation);
        return constraint % 2 == 0 ? point[constraint / 2] - lower : upper - point[constraint / 2];
    }

    private Evaluation Sum(double[] point)
    {
        Evaluation[] parts = Arrays.Make(rows.Chunks.Length - 1, _ => new Evaluation(Size));
        Run(point, (chunk, unit, worker) => parts[chunk].Value += worker.Sums.Add(unit, parts[chunk].Score, parts[chunk].Information));
        var total = new Evaluation(Size);
        foreach (Evaluation part in parts)
        {
            total.Value += part.Value;
            Vectors.AddScaled(total.Score, 1, part.Score);
            Vectors.AddScaled(total.Information.Values, 0.5, Vectors.Plus(part.Information.Values, 1, part.Information.Transpose().Values));
        }

        return total;
    }

    private void Run(double[] point, Action<int, int, (AdaptiveQuadrature Quadrature, LouisSums Sums)> work)
    {
        double[][] predictors = Arrays.Make(rows.Covariates.Length, organ =>
        {
            double[] eta = rows.Covariates[organ].Multiply(point.AsSpan(0, rows.Width));
            Vectors.AddScaled(eta, 1, rows.Offsets[organ]);
            return eta;
        });
        double theta = !model.HasDependence ? 0
            : model.HasEdges ? Math.Clamp(point[rows.Width], model.Neutral, model.Scale.Upper) : point[rows.Width];
        var at = new MixedPoint(predictors, theta, rows.IsNested ? point[^2] : 0, point[^1]);
        new ChunkRunner(chunk =>
        {
            if (!idle.TryPop(out (AdaptiveQuadrature Quadrature, LouisSums Sums) worker))
            {
                var quadrature = new AdaptiveQuadrature(rows, new Integrand(rows, model, link), nodes);
                worker = (quadrature, new(rows, quadrature, model.HasDependence));
            }

            worker.Quadrature.Integrand.Point = at;
            for (int unit = rows.Chunks[chunk]; unit < rows.Chunks[chunk + 1]; unit++)
            {
                work(chunk, unit, worker);
            }

            idle.Push(worker);
        }).Run(rows.Chunks.Length - 1, threads);
    }
}
