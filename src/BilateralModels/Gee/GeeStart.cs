namespace BilateralModels.Gee;

/// <summary>The fit under independence, from which the equations start, and which finds any separation.</summary>
/// <param name="Regression">The description.</param>
/// <param name="Rows">The rows that are not separated.</param>
/// <param name="Solution">The fit, at a point inside the link's domain.</param>
/// <param name="Endless">The directions that separation takes to infinity, or null.</param>
internal sealed record GeeStart(GeeRegression Regression, QuasiLikelihood Rows, Solution Solution, Subspace? Endless)
{
    public ScaledDesign Design => Rows.Design;

    public MeanModel Means => Rows.Means;

    /// <summary>The number of directions that are not endless.</summary>
    public int Free => Design.Width - (Endless?.Rank ?? 0);

    /// <summary>The start of a yes/no response, which is the maximum of its likelihood.</summary>
    public static GeeStart OfChances(GeeRegression regression, ModelFrame frame, Family family, FitMonitor monitor)
    {
        frame.RequireEvents();
        frame.RequireFewerCoefficients();
        (BilateralMaximizer maximizer, Solution start) =
            new BilateralMaximizer(frame.Matrix, new IndependenceModel(), regression.Link, null, regression.MaxThreads).Fit(null, monitor.Silent);
        BilateralLikelihood rest = maximizer.NewLikelihood(start.Remaining);

        // A link with ends holds some separated organs at a finite predictor. Those stay in the equations, which then have no solution.
        Subspace? endless = start.Remaining is null ? null
            : rest.Guard.HasEnds ? Separation.Find(maximizer.NewLikelihood(), null)?.Free : start.Separated;
        start = start.Convergence.OnBoundary && Region.Enter(rest, start.Point) is { } inside ? start with { Point = inside } : start;
        var means = new MeanModel(family, regression.Link, frame.Data.Response.LoneCode);
        var rows = new QuasiLikelihood(rest.Design, means, regression.MaxThreads) { Region = means.IsBinomial ? rest : null };

        // A rate of 1 is no limit under the Poisson variance, so there only what runs to infinity is separated.
        start = means.IsBinomial ? start : (start with { Separated = endless }).NamingSeparated(frame.Matrix.Names, maximizer.Coefficient);
        return new(regression, rows, start, endless);
    }
}
