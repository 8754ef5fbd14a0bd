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
            new BilateralMaximizer(frame.Matrix, new IndependenceModel(), regression.Link, null, regression.MaxThreads)
                .Fit(null, monitor.Silent);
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

    /// <summary>The start of a measurement or a count, which is the maximum of its quasi-likelihood.</summary>
    public static GeeStart OfMeans(GeeRegression regression, ModelFrame frame, Family family, FitMonitor monitor)
    {
        KernelRows all = frame.Matrix;
        (double mean, double variance) = Moments(frame, regression.Link);
        frame.RequireFewerCoefficients();

        // Under the identity a unit step moves a typical predictor by a standard deviation, so no result depends on the units.
        ScaledDesign design =
            ScaledDesign.Of(all, regression.MaxThreads).Stretched(regression.Link == Link.Identity ? Math.Sqrt(variance) : 1);
        Separation? limit = family.Kind == ResponseKind.Count && regression.Link == Link.Log ? Separation.OfZeros(design) : null;
        double[] level = design.Nearest(regression.Link.Predictor(mean), regression.MaxThreads);
        design = limit is null ? design
            : design with { Matrix = all.Regrouped(Arrays.Make(all.Rows, row => limit.Separated[row] ? 0 : all.Weight?[row] ?? 1)) };
        var crude = new QuasiLikelihood(
            design, new(family, regression.Link, 0, variance / family.Variance.At(mean)), regression.MaxThreads);
        var search = new PeakSearch(crude, limit is null ? null : new(design.Width, limit.Free.Axes.Select(axis => (axis, 0.0))));
        search.Try(search.Reduce(level), NewtonFitter.Default, monitor.Silent);
        Solution start = search.Solution(limit?.Unidentified) ?? throw new ModelException(
            "The means overflow at every start, so the model cannot be fitted. Check the offset, and rescale extreme covariates.");
        start = start with { Divergence = limit?.Direction, Separated = limit?.Free, Remaining = limit is null ? null : design.Matrix };

        // The residuals set the scale, so that the equations are solved to a fraction of a standard error.
        crude.Evaluate(start.Point, new(design.Width), information: false);
        double scale = crude.Means.Unit * crude.Moments[1] / design.Matrix.Headcount.Organs;
        if (!(scale * family.Variance.At(mean) > Tolerances.Rounding * Tolerances.Rounding * (mean * mean + variance)))
        {
            throw new ModelException(
                $"The formula \"{frame.Encoding.Formula.Text}\" fits every response exactly, which leaves nothing to measure an error by. "
                + "Check that no term is the response itself, or use fewer terms.");
        }

        var rows = new QuasiLikelihood(design, crude.Means with { Unit = scale }, regression.MaxThreads);
        return new(regression, rows, start.NamingSeparated(all.Names, j => design.Coefficients.Row(j).ToArray()), limit?.Free);
    }

    private static (double Mean, double Variance) Moments(ModelFrame frame, Link link)
    {
        double[] values = frame.Matrix.Outcome;
        if (!values.ContainsAnyExcept(values[0]))
        {
            throw Response.AllEqual(
                $"every one of the {Messages.Count(frame.Counts.Responses, frame.Layout.Names.Member)} has the value {(Cell)values[0]}",
                "");
        }

        double mean = values.Average();
        double variance = values.Average(value => (value - mean) * (value - mean));
        return mean > 0 || link != Link.Log ? (mean, variance) : throw new ModelException(
            $"The log link needs means above 0, but the responses have a mean of {(Cell)mean}. Use Link.Identity.");
    }
}
