namespace BilateralModels.Bayes;

/// <summary>Finds the peaks of a posterior, from the starts that a plain fit uses, and gives each a first shape.</summary>
internal sealed class PosteriorPeaks(BayesianModel model, int threads, CancellationToken cancellation)
{
    private const int MostPeaks = 6, RandomStarts = 16;

    // A peak with e^−15 of the largest one's mass would not be drawn once, even if that first guess were a thousand times too low.
    private const double NegligibleLogShare = -15;

    // In squared standard deviations. Peaks so near are one to a chain.
    private const double Near = 2;

    private readonly PosteriorDensity density = model.NewDensity(threads);
    private readonly BilateralLikelihood likelihood = model.NewLikelihood(threads);
    private readonly List<Peak> found = [];

    private double[] Highest => found.MaxBy(peak => peak.Value)?.Climb.Point ?? model.Starts.Pooled;

    /// <exception cref="ModelException">There is no valid point.</exception>
    public PeakApproximation[] Find()
    {
        double[] pooled = model.Starts.Pooled;
        double[] rates = pooled[..model.Scaled.Width];
        rates = Climb(model.NewIndependentDensity(threads), rates)?.Climb.Point ?? rates;
        Try([pooled]);
        Try(model.Starts.Scatter(model.Kernel, rates, () => Highest, tried => tried >= RandomStarts));
        Try(found.Exists(peak => peak.Convergence.OnBoundary) ? model.Starts.AlongEdge(model.Kernel.Unlinked, Highest) : []);

        List<PeakApproximation> apart = [];
        foreach (PeakApproximation peak in found.OrderByDescending(peak => peak.Value).Select(Approximate))
        {
            if (!apart.Exists(other => other.Shape.SquaredDistance(peak.Shape.Centre) < Near))
            {
                apart.Add(peak);
            }
        }

        double most = apart.Count > 0 ? apart.Max(peak => peak.LogMass) : throw new ModelException(
            $"No coefficients keep every rate between 0 and 1 under the {model.Link.Name} link and leave the data possible. "
            + "Add an intercept, check the offset, or use another link.");
        return [.. apart.Where(peak => peak.LogMass > most + NegligibleLogShare).OrderByDescending(peak => peak.LogMass).Take(MostPeaks)];
    }

    private void Try(IEnumerable<double[]> starts)
    {
        foreach (double[] start in starts)
        {
            if (Climb(density, start) is { } peak && double.IsFinite(peak.Value) && !found.Exists(other =>
                other.Value > peak.Value - Tolerances.Stray
                && Vectors.Norm(Vectors.Plus(other.Climb.Point, -1, peak.Climb.Point)) < PeakSearch.Apart))
            {
                found.Add(peak);
            }
        }
    }

    // One search would list equally high peaks as one, and here both have mass.
    private Peak? Climb(ILikelihood space, double[] start)
    {
        var search = new PeakSearch(space, null);
        search.Try([.. start], NewtonFitter.Default, new(null, cancellation));
        return search.Best;
    }

    private PeakApproximation Approximate(Peak peak)
    {
        // On an edge the expected information is infinite, where the scores' products are not. Across the edge the density falls like an
        // exponential one, whose precision is the square of its slope.
        double[] point = Inside(peak.Climb.Point);
        var here = Evaluation.At(density, point, information: false);
        Matrix precision = likelihood.OuterProducts(point);
        precision.AddOuter(1 / Math.Max(1, peak.Value - here.Value), here.Score);
        Array.ForEach(model.Priors, prior => precision.AddOuter(prior.At(Vectors.Dot(prior.Function, point)).Curvature, prior.Function));
        var shape = new Ellipsoid(point, precision);
        return new(shape, here.Value + shape.LogVolume);
    }

    /// <summary>
    /// A point near a peak with room to move. From the very corner of a region nearly every direction leads out, and where the region
    /// narrows to a thread a peak has height but no mass.
    /// </summary>
    private double[] Inside(double[] peak)
    {
        double room = Math.Min(0.01, 0.3 / density.Subjects);
        double[] moved = [.. peak];
        if (Region.Repair(density, moved, room, [], tries: 60) && Region.Admits(density, moved))
        {
            return moved;
        }

        double[] toward = Vectors.Plus(Region.Enter(density, model.Starts.Pooled) ?? peak, -1, peak);
        return Enumerable.Range(1, 20).Select(step => Vectors.Plus(peak, step / 20.0, toward))
            .FirstOrDefault(point => Region.Repair(density, point, room, [], tries: 3) && Region.Admits(density, point), peak);
    }
}
