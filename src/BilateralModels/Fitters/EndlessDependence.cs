using BilateralModels.Likelihoods;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Fitters;

/// <summary>The part of the dependence that a climb left on its way to an end of its range, which its working scale puts at ±∞.</summary>
/// <param name="Directions">The directions that move only the pairs which are as good as there.</param>
/// <param name="Divergence">One of them that takes all of those pairs further out, or zeros if none does.</param>
/// <param name="Point">The point, with those pairs far enough out to be at their limit and no further.</param>
internal sealed record EndlessDependence(IReadOnlyList<double[]> Directions, double[] Divergence, double[] Point)
{
    // A pair is as good as at its limit this far out, or when its cells move by this share of what they do at 0.
    private const double FarOut = 8, Spent = 1e-5;

    // The standard error of a dependence that nothing holds back.
    private const double Unbounded = 100;

    // Beyond e^±32 the information's terms cancel to rounding error.
    private const double Limit = 32;

    public static EndlessDependence? Find(BilateralMaximizer maximizer, Solution solution)
    {
        if (!maximizer.Kernel.Scale.IsTransformed || !(solution.Uncertainty.IsVague || solution.Uncertainty.Fixed is not null))
        {
            return null;
        }

        BilateralLikelihood likelihood = maximizer.NewLikelihood(solution.Remaining);
        (ModelKernel model, int size, int[] patterns) = (maximizer.Kernel, maximizer.Size, likelihood.Design.Matrix.DependencePatterns());
        Dictionary<int, (double[] Function, double Theta, bool IsSpent)> pairs = [];
        likelihood.VisitPairs(solution.Point, (row, first, second) =>
        {
            double[] function = pairs.TryGetValue(patterns[row], out var known) ? known.Function : likelihood.DependenceOf(row);
            double theta = Vectors.Dot(function, solution.Point);
            bool spent = Math.Abs(theta) > FarOut
                || Math.Abs(model.Terms(first, second, theta).ThetaSlope) < Spent * Math.Abs(model.Terms(first, second, 0).ThetaSlope);
            pairs[patterns[row]] = (function, theta, spent && (known.Function is null || known.IsSpent));
        });

        // A dependence that an edge pins at such an end is there too, though it has no variance.
        bool IsOut((double[] Function, double Theta, bool IsSpent) pair) => pair.IsSpent
            && (solution.Uncertainty.StandardError(pair.Function) > Unbounded || Math.Abs(pair.Theta) > Limit);
        var held = Frame.Of(size, pairs.Values.Where(pair => !IsOut(pair)).Select(pair => pair.Function), Tolerances.Stray);
        (double[] Function, double Theta)[] free =
        [
            .. pairs.Values.Where(IsOut).Select(pair => (Function: held.Residual(pair.Function), pair.Theta))
                .Where(pair => Vectors.Norm(pair.Function) > Tolerances.Stray),
        ];
        if (free.Length == 0)
        {
            return null;
        }

        (Polyhedron outward, double[] divergence, double[] point) = (new(size), new double[size], [.. solution.Point]);
        Array.ForEach(free, pair => outward.Add(Vectors.Plus(new double[size], Math.Sign(pair.Theta), pair.Function), 1));
        bool exists = outward.Project(divergence, Tolerances.Cancellation, out _);
        var directions = Frame.Of(size, free.Select(pair => pair.Function), Tolerances.Stray);
        if (directions.Rank == free.Length)
        {
            // Each can then be set by itself.
            Vectors.AddScaled(point, 1, new Restriction(
                size, free.Select(pair => (pair.Function, Math.CopySign(Limit, pair.Theta) - pair.Theta))).Origin);
        }

        return new(directions.Axes, exists ? divergence : new double[size], point);
    }
}
