namespace BilateralModels.Fitters;

/// <summary>The end of a climb.</summary>
internal sealed record Peak(Climb Climb, Convergence Convergence)
{
    public double Value => Climb.Here.Value;

    /// <summary>The uncertainty in the climb's own coordinates.</summary>
    public Uncertainty Uncertainty => field ??= Uncertainty.At(Climb.Likelihood, Climb.Point, Climb.WithInformation());
}

/// <summary>
/// The one search for the highest peak of any likelihood under a restriction. An analysis supplies the starts. The search climbs from
/// each, keeps the best, and remembers the others, since they can tie with it or hold a second piece of an interval.
/// </summary>
internal sealed class PeakSearch(ILikelihood whole, Restriction? restriction)
{
    /// <summary>Equally high points further apart than this, in scaled coordinates, are different answers.</summary>
    public const double Apart = 10 * Distinct;

    // Climbs that end closer than this, in height or in scaled coordinates, are taken to have reached one peak.
    private const double Distinct = 1e-3;

    private readonly List<Peak> peaks = [];
    private bool searched;

    /// <summary>The likelihood within the restriction, whose coordinates the climbs use.</summary>
    public ILikelihood Space { get; } = restriction is null ? whole : new RestrictedLikelihood(whole, restriction);

    /// <summary>Whether the likelihood levels out at infinity in ways that only a climb can find. See <see cref="Plateau"/>.</summary>
    public bool HasPlateaus { get; init; }

    /// <summary>Set when a screen has shown that no rival comes near the best peak.</summary>
    public bool StandsAlone { get; set; }

    public Peak? Best { get; private set; }

    /// <summary>One climb for each peak that was reached, the highest first.</summary>
    public IEnumerable<Peak> Peaks
    {
        get
        {
            double last = double.PositiveInfinity;
            foreach (Peak peak in Best is null ? [] : peaks.OrderByDescending(peak => peak.Value).Prepend(Best))
            {
                if (peak.Value < last - Distinct)
                {
                    last = peak.Value;
                    yield return peak;
                }
            }
        }
    }

    /// <summary>Whether a second peak has been met, which makes a third more likely.</summary>
    public bool HasSeveralPeaks => peaks.Exists(peak => peak.Convergence.Converged && peak.Value < Best!.Value - Distinct);

    public double[] Reduce(double[] point) => (Space as RestrictedLikelihood)?.Reduce(point) ?? point;

    public double[] Expand(double[] point) => Space is RestrictedLikelihood restricted ? [.. restricted.Expand(point)] : point;

    /// <summary>Climbs from a start in <see cref="Space"/>, or from a valid point near it if there is one.</summary>
    /// <remarks>It is abandoned once four times the gain that it still expects would leave it below the given value.</remarks>
    public void Try(double[] start, Fitter fitter, FitMonitor monitor, double abandonBelow = double.NegativeInfinity)
    {
        Peak? From(double[] point)
        {
            Climb? climb = new(Space, point);
            if (!double.IsFinite(climb.Here.Value) || (!climb.Here.Interior && !Region.Admits(Space, point)))
            {
                climb = Region.Enter(Space, point) is { } inside ? new(Space, inside) : null;
            }

            bool dropped = false;
            int steps = 0;
            bool CanStop(double distance) => dropped = NearsKnownPeak(climb, distance)
                || (steps++ > 0 && climb.Here.Value + 2 * distance * distance < abandonBelow);
            Convergence? end = climb is null ? null : Ascent.Run(climb, fitter, monitor, CanStop);
            return end is null || dropped ? null : new(climb!, end);
        }

        searched |= Best is not null;
        if (From(start) is { } peak)
        {
            Offer(HasPlateaus ? Plateau.Settle(peak, From) : peak);
        }
    }

    /// <summary>Enters a climb that has ended. Between two climbs to one peak the first wins, unless only the second finished.</summary>
    public void Offer(Peak peak, bool replace = false)
    {
        double tie = Tolerances.SameHeight + 1000 * peak.Climb.Noise;
        bool finished = peak.Convergence.Converged;
        peaks.Add(peak);
        Best = replace || Best is null
            || peak.Value - Best.Value > (finished == Best.Convergence.Converged ? tie : finished ? -100 * tie : 100 * tie) ? peak : Best;
    }

    /// <summary>The best peak with the score and uncertainty of the unrestricted likelihood, or null if no start was valid.</summary>
    /// <param name="unidentified">Directions in which the likelihood is known to be constant.</param>
    /// <param name="pinned">The normals of touching constraints that the likelihood itself does not know.</param>
    public Solution? Solution(Subspace? unidentified = null, double[][]? pinned = null)
    {
        if (Best is not ({ } climb, { } convergence))
        {
            return null;
        }

        double[] point = [.. climb.WholePoint];
        Evaluation at = restriction is null && climb.Here.HasInformation ? climb.Here : Evaluation.At(whole, point, information: true);
        var solution = new Solution(point, at.Value, at.Score, Uncertainty.At(whole, point, at, unidentified, pinned), convergence);
        if (!searched)
        {
            return StandsAlone ? solution with { StandsAlone = true } : solution;
        }

        ILookup<bool, double[]> level = peaks
            .Where(peak => peak.Value > Best.Value - 10 * Tolerances.SameHeight)
            .Select(peak => Vectors.Plus(peak.Climb.Point, -1, climb.Point))
            .Where(gap => Vectors.Norm(gap) > Apart).OrderByDescending(gap => Vectors.Norm(gap)).ToLookup(IsLevel);
        return solution with
        {
            Rivals = [.. Peaks.Skip(1).Select(peak => Expand(peak.Climb.Point))],
            StandsAlone = StandsAlone,
            IsTied = level[false].Any(),
            Ridge = restriction is null && !solution.Uncertainty.IsVague && level[true].Any()
                ? Subspace.Of(point.Length, level[true], Distinct) : null,
        };
    }

    // Most starts lead to one peak, and the last steps there would be a third of the work. The gain left is half the squared distance.
    // Along an edge two peaks can lie close together, so there the climb must come much nearer.
    private bool NearsKnownPeak(Climb climb, double distance) => distance < 0.5 && peaks.Exists(peak => peak.Convergence.Converged
        && (distance < 0.02 || !peak.Convergence.OnBoundary)
        && Math.Abs(peak.Value - climb.Here.Value - distance * distance / 2) < distance * distance / 8
        && Vectors.Norm(Vectors.Plus(climb.Point, -1, peak.Climb.Point)) < Math.Min(0.15, distance));

    // Equally high points with nothing lower between them lie on one ridge. Otherwise they are two peaks.
    private bool IsLevel(double[] gap)
    {
        double[] middle = Vectors.Plus(Best!.Climb.Point, 0.5, gap);
        return Evaluation.At(Space, middle, information: false).Value > Best.Value - 100 * Tolerances.SameHeight
            && Region.Admits(Space, middle);
    }
}
