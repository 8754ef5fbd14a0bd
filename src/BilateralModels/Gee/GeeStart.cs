namespace BilateralModels.Gee;

/// <summary>The likelihood fit under independence, from which the equations start, and which finds any separation.</summary>
internal sealed class GeeStart
{
    public GeeStart(GeeRegression regression, KernelRows design, FitMonitor monitor)
    {
        (BilateralMaximizer maximizer, Solution start) =
            new BilateralMaximizer(design, new IndependenceModel(), regression.Link, null, regression.MaxThreads).Fit(null, monitor.Silent);
        Regression = regression;
        Design = maximizer.Design;
        Rows = maximizer.NewLikelihood(start.Remaining);

        // A link with ends holds some separated organs at a finite predictor. Those stay in the equations, which then have no solution.
        Endless = start.Remaining is null ? null : Rows.Guard.HasEnds
            ? Separation.Find(maximizer.NewLikelihood(), null)?.Free : start.Separated;
        Solution = start.Convergence.OnBoundary && Region.Enter(Rows, start.Point) is { } inside ? start with { Point = inside } : start;
        if (IsPoisson)
        {
            // A rate of 1 is no limit under this variance, so only what runs to infinity is separated.
            Rows = new(Rows.Design, Rows.Model, new PoissonLink(regression.Link), Rows.DependenceScale, regression.MaxThreads);
            string[] separated = [.. design.Names.Where((_, j) => Endless?.Moves(maximizer.Coefficient(j)) == true)];
            Solution = Solution with { Separated = Endless, Convergence = start.Convergence with { Separated = separated } };
        }
    }

    public GeeRegression Regression { get; }

    public bool IsPoisson => Regression.Variance == WorkingVariance.Poisson;

    public ScaledDesign Design { get; }

    /// <summary>The rows that are not separated, under the working variance.</summary>
    public BilateralLikelihood Rows { get; }

    /// <summary>The fit, at a point inside the link's domain.</summary>
    public Solution Solution { get; }

    /// <summary>The directions that separation takes to infinity, or null.</summary>
    public Subspace? Endless { get; }

    /// <summary>The number of the other directions.</summary>
    public int Free => Design.Width - (Endless?.Rank ?? 0);
}
