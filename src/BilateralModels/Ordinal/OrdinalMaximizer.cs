using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Ordinal;

/// <summary>The highest point of the likelihood of grades. Separated directions are held so far out that they are at their limit.</summary>
internal sealed class OrdinalMaximizer : IMaximizer
{
    // A working dependence that is usual for two organs, and two that lead to any peak near an end of its range.
    private const double Usual = 1, Strong = 3, Negative = -1.5;

    // With a standard error above this, in scaled coordinates, the data are few enough for the likelihood to have another peak.
    private const double Wide = 0.5;

    private readonly OrdinalDesign design;
    private readonly Link link;
    private readonly NewtonFitter fitter;
    private readonly int threads;
    private readonly Separation? separation;

    // The thresholds that fit the grades' shares, with no slopes.
    private readonly double[] pooled;

    public OrdinalMaximizer(OrdinalDesign design, OrdinalRegression regression, FitMonitor monitor)
    {
        (this.design, Kernel, link) = (design, ModelKernel.For(regression.Model), regression.Link);
        (fitter, threads) = (regression.Fitter, regression.MaxThreads);
        (double[] organs, double offset) = (design.Counts.Organs, design.Rows.First.Offset?.Average() ?? 0);
        pooled =
        [
            .. new double[design.Slopes],
            .. Enumerable.Range(1, design.Thresholds).Select(cut => offset + link.Predictor(organs[..cut].Sum() / organs.Sum())),
        ];
        separation = design.Separate(Size, null);
        Full = Climb(null, null, separation, monitor) ?? throw new ModelException(
            "The likelihood underflows at every start, so the model cannot be fitted. Check the offset, and rescale extreme covariates.");
        Matrix functions = design.Functions(Size);
        string[] separated = [.. design.Names.Where((_, j) => Full.IsSeparated(functions.Row(j)))];
        Full = Full with { Convergence = Full.Convergence with { Separated = separated } };
    }

    public ModelKernel Kernel { get; }

    public Solution Full { get; }

    public int Size => design.Width + (Kernel.HasDependence ? 1 : 0);

    /// <summary>The point at which the likelihood has the full solution's value: that with any separated directions far out.</summary>
    public double[] Summit => Vectors.Plus(Full.Point, 1, Push(separation));

    /// <summary>Whether some organ's own grade has next to no chance in the full solution.</summary>
    public bool HasOutlier { get; private set; }

    public OrdinalLikelihood NewLikelihood(OrganColumns[]? varying = null) => new(design, Kernel, link, threads, varying);

    public Solution? Maximize(Restriction? restriction, double[]? near, CancellationToken cancellation) => restriction is null ? Full
        : Climb(restriction, near, separation is null ? null : design.Separate(Size, restriction), new(null, cancellation));

    private double[] Push(Separation? limit) => Vectors.Plus(new double[Size], LimitApproach.FarOut(link), limit?.Direction);

    private double[] Start(double theta) => Kernel.HasDependence ? [.. pooled, theta] : pooled;

    private Solution? Climb(Restriction? restriction, double[]? near, Separation? limit, FitMonitor monitor)
    {
        // So far out, a predictor is a difference of large numbers.
        double[] push = Push(limit);
        var likelihood = new OrdinalLikelihood(design, Kernel, link, threads)
        {
            Inexactness = Tolerances.LastDigit * Vectors.Norm(push) * design.Design.Tally.Subjects,
        };
        var search = new PeakSearch(
            likelihood, limit is null ? restriction : Restriction.Join(restriction, Size, limit.Free.Axes.Select(axis => (axis, Vectors.Dot(axis, push)))));
        search.Try(search.Reduce(near ?? Start(Usual)), fitter, monitor);
        if (search.Best is not { Convergence.Converged: true } best || best.Uncertainty.IsVague
            || best.Uncertainty.Covariance.LargestDiagonal() > Wide * Wide)
        {
            double[] others = search.Best?.Convergence.Reason == StopReason.IterationLimit && fitter != NewtonFitter.Default ? []
                : Kernel.HasDependence ? [0, Strong, Negative] : near is null ? [] : [0];
            Array.ForEach(others, theta => search.Try(search.Reduce(Start(theta)), fitter, monitor.Silent));
        }

        if (search.Solution(limit?.Unidentified) is not { } solution)
        {
            return null;
        }

        if (restriction is null)
        {
            Evaluation.At(likelihood, solution.Point, information: false);
            HasOutlier = likelihood.MetOutlier;
        }

        solution = solution with { Divergence = limit?.Direction, Separated = limit?.Free };
        if (Kernel.HasDependence && EndlessDependence.Find(likelihood, solution) is { } endless)
        {
            solution = endless.Mark(solution, likelihood, limit, design.Width, IndependentInformation);
        }

        return solution with { Point = Vectors.Plus(solution.Point, -1, push), Uncertainty = solution.Uncertainty.Without(solution.Ridge) };
    }

    private Matrix IndependentInformation(double[] point) =>
        Evaluation.At(NewLikelihood(), [.. point[..design.Width], Kernel.Neutral], information: true).Information;
}
