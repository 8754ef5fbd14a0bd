using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Fitters;

/// <summary>Marks what has no usual standard error at a maximum: separated coefficients, a dependence at infinity, and corners.</summary>
internal sealed class SolutionMarker(BilateralMaximizer maximizer)
{
    // A climb ends near a corner and not on it, so a variance or an angle this small there is one that would be 0.
    private const double Corner = 1e-3;

    private int Size => maximizer.Size;

    private ScaledDesign Design => maximizer.Design;

    public Solution Mark(Solution solution, Separation? separation)
    {
        if (EndlessDependence.Find(maximizer, solution) is { } endless)
        {
            // What seemed uninformed so far out was judged from rounding error, and is judged again.
            IEnumerable<double[]> known = solution.Uncertainty.Flat?.Axes.SkipLast(solution.Uncertainty.Uninformed?.Rank ?? 0) ?? [];
            solution = AtInfinity(solution, endless, Frame.Of(
                Size, [.. known, .. separation?.Free.Axes ?? [], .. endless.Directions], Tolerances.Stray));
        }

        List<double[]> flat = [.. solution.Uncertainty.Flat?.Axes ?? [], .. separation?.Free.Axes ?? [], .. solution.Ridge?.Axes ?? []];
        if (solution.Convergence.OnBoundary && maximizer.NewLikelihood().EndsNear(solution.Point, Tolerances.Stray).Any())
        {
            // Rates are held just short of a finite end, which leaves a trace of information on a dependence that no pair informs.
            IEnumerable<double[]> idle = Frame.Of(
                Size, [.. Enumerable.Range(0, Design.Width).Select(j => Vectors.Unit(Size, j)), .. maximizer.InformedDependences(solution)])
                    .Complement().Axes;
            bool CanMove(double[] axis, double step) => Region.Admits(maximizer.NewLikelihood(), Vectors.Plus(solution.Point, step, axis));
            flat.AddRange(idle.Where(axis => CanMove(axis, Corner) || CanMove(axis, -Corner)));
            solution =
                solution with { OnCorner = solution.OnCorner || (maximizer.Kernel.HasCuspAtEnds && Design.Matrix.Second is not null) };
        }

        flat.AddRange(HeldByDiscordance(solution));
        return NameSeparated(solution with
        {
            Separated = separation?.Free,
            Uncertainty = solution.Uncertainty with { Flat = flat.Count > 0 ? Frame.Of(Size, flat, Tolerances.Stray) : null },
        });
    }

    /// <summary>
    /// The directions that move only discordant pairs whose rate an edge holds at a half. A level with nothing but such pairs would seem
    /// to prove that rate, however few they are.
    /// </summary>
    private IEnumerable<double[]> HeldByDiscordance(Solution solution)
    {
        DesignMatrix rows = Design.Matrix;
        if (solution.Uncertainty.Fixed is not { } walls || rows.Second is not null)
        {
            return [];
        }

        var others = Frame.Of(Size, Enumerable.Range(Design.Width, Size - Design.Width).Select(k => Vectors.Unit(Size, k)));
        (var x, Frame? all) = (new double[Size], maximizer.Penalty?.Stiffness is null ? null : Frame.Of(Size, others.Axes));
        for (int row = 0; row < rows.Rows && others.Rank < Size; row++)
        {
            Design.Covariates(rows.First, row, x);
            all?.TryAdd(x);
            if (rows.Outcome[row] is not (Outcomes.FirstOnly or Outcomes.SecondOnly)
                || Vectors.Norm(walls.Residual(x)) > Tolerances.Stray * Vectors.Norm(x))
            {
                others.TryAdd(x, Tolerances.Rounding);
            }
        }

        // Under a ridge some directions may move no row at all.
        return (all is null || others.Rank == Size ? others : Frame.Of(Size, [.. others.Axes, .. all.Complement().Axes])).Complement().Axes;
    }

    /// <summary>The solution with some dependences at the end of their range, such as odds ratios of 0 or ∞.</summary>
    private Solution AtInfinity(Solution solution, EndlessDependence endless, Frame undetermined)
    {
        double[] divergence = solution.Divergence ?? new double[Size];
        divergence = Vectors.Plus(divergence, Math.Max(1, Vectors.Norm(divergence)), endless.Divergence);

        // The other parameters' covariance is that with these dependences fixed, however far along the climb left them.
        double[] point = endless.Point;
        BilateralLikelihood likelihood = maximizer.NewLikelihood(solution.Remaining);
        var uncertainty = Uncertainty.At(likelihood, point, Evaluation.At(likelihood, point, information: true), undetermined);

        IEnumerable<double[]> corners = Corners(likelihood, solution.Point, uncertainty.Covariance, undetermined);
        var held = Frame.Of(Size, [.. uncertainty.Fixed?.Axes ?? [], .. corners], Corner);
        return solution with
        {
            Divergence = divergence,
            Uncertainty = uncertainty with { Fixed = held },
            OnCorner = held.Rank > (uncertainty.Fixed?.Rank ?? 0),
            Convergence = solution.Convergence with { OnBoundary = true },
        };
    }

    /// <summary>
    /// The directions across the corners that the cells have at an infinite odds ratio. A maximum on one is fixed across it as by a
    /// wall, so the variance there is next to nothing beside what independent organs would give.
    /// </summary>
    private IEnumerable<double[]> Corners(BilateralLikelihood likelihood, double[] point, Matrix covariance, Frame undetermined)
    {
        var independent = new Evaluation(Size);
        likelihood.Evaluate(point, independent, information: true, new ModelTerms(ModelKernel.Independence));
        var coefficients = Matrix.FromRows([.. Enumerable.Range(0, Design.Width).Select(j => Vectors.Unit(Size, j))], Size);
        (double[] variances, Matrix axes) = Eigen.Of(coefficients.Sandwich(covariance));
        return variances
            .Select((variance, k) => (variance, axis: undetermined.Residual(coefficients.Transpose().Multiply(axes.Row(k)))))
            .Where(entry => Vectors.Norm(entry.axis) > 0.01 && entry.variance * independent.Information.Quadratic(entry.axis) < Corner)
            .Select(entry => entry.axis);
    }

    private Solution NameSeparated(Solution solution)
    {
        IEnumerable<string> names = Design.Matrix.Names.Where((_, j) => solution.IsSeparated(maximizer.Coefficient(j)));
        return solution with { Convergence = solution.Convergence with { Separated = [.. names] } };
    }
}
