namespace BilateralModels.Fitters;

/// <summary>Marks what has no usual standard error at a maximum: separated coefficients, a dependence at infinity, and corners.</summary>
internal sealed class SolutionMarker(BilateralMaximizer maximizer)
{
    private const double Corner = EndlessDependence.Corner;

    private int Size => maximizer.Size;

    private ScaledDesign Design => maximizer.Design;

    public Solution Mark(Solution solution, Separation? separation)
    {
        if (maximizer.Kernel.Scale.IsTransformed && (solution.Uncertainty.IsVague || solution.Uncertainty.Fixed is not null)
            && maximizer.NewLikelihood(solution.Remaining) is var likelihood
            && EndlessDependence.AmongPairs(likelihood, solution) is { } endless)
        {
            solution = endless.Mark(solution, likelihood, separation, Design.Width, point =>
            {
                var independent = new Evaluation(Size);
                likelihood.Evaluate(point, independent, information: true, new ModelTerms(ModelKernel.Independence));
                return independent.Information;
            });
        }

        List<double[]> flat = [.. solution.Uncertainty.Flat?.Axes ?? [], .. separation?.Free.Axes ?? [], .. solution.Ridge?.Axes ?? []];
        if (solution.Convergence.OnBoundary && maximizer.NewLikelihood().EndsNear(solution.Point, Tolerances.Stray).Any())
        {
            // Rates are held just short of a finite end, which leaves a trace of information on a dependence that no pair informs.
            IEnumerable<double[]> idle =
                Subspace.Of(Size, [.. Vectors.Units(Size, ..Design.Width), .. maximizer.InformedDependences(solution)]).Complement().Axes;
            bool CanMove(double[] axis, double step) => Region.Admits(maximizer.NewLikelihood(), Vectors.Plus(solution.Point, step, axis));
            flat.AddRange(idle.Where(axis => CanMove(axis, Corner) || CanMove(axis, -Corner)));
            solution =
                solution with { OnCorner = solution.OnCorner || (maximizer.Kernel.HasCuspAtEnds && Design.Matrix.Second is not null) };
        }

        flat.AddRange(HeldByDiscordance(solution));
        return (solution with
        {
            Separated = separation?.Free,
            Uncertainty = solution.Uncertainty with { Flat = flat.Count > 0 ? Subspace.Of(Size, flat, Tolerances.Stray) : null },
        }).NamingSeparated(Design.Matrix.Names, maximizer.Coefficient);
    }

    /// <summary>
    /// The directions that move only discordant pairs whose rate an edge holds at a half. A level with nothing but such pairs would seem
    /// to prove that rate, however few they are. A ridge leaves no coefficient undetermined.
    /// </summary>
    private IEnumerable<double[]> HeldByDiscordance(Solution solution)
    {
        KernelRows rows = Design.Matrix;
        if (solution.Uncertainty.Fixed is not { } constraints || rows.Second is not null || maximizer.Penalty?.Stiffness is not null)
        {
            return [];
        }

        var others = Subspace.Of(Size, Vectors.Units(Size, Design.Width..));
        var x = new double[Size];
        for (int row = 0; row < rows.Rows && others.Rank < Size; row++)
        {
            Design.Covariates(rows.First, row, x);
            if (rows.Outcome[row] is not (Outcomes.FirstOnly or Outcomes.SecondOnly)
                || Vectors.Norm(constraints.Residual(x)) > Tolerances.Stray * Vectors.Norm(x))
            {
                others.TryAdd(x, Tolerances.Rounding);
            }
        }

        return others.Complement().Axes;
    }
}
