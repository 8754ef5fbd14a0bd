namespace BilateralModels.Groups;

/// <summary>A group's log-likelihood at its best rate for a given dependence, with two derivatives in that dependence.</summary>
internal readonly record struct GroupProfile(double Rate, double Value, double Slope, double Curvature, bool OnEdge = false)
{
    private const int Inside = -1;

    /// <summary>The profile of a group that bears on the dependence. The search for its rate begins at <paramref name="start"/>.</summary>
    public static GroupProfile At(ClassicModel model, in Tally counts, double dependence, double start)
    {
        if (IsImpossible(model, counts, dependence))
        {
            return new(start, double.NegativeInfinity, dependence > 0 ? double.NegativeInfinity : double.PositiveInfinity, double.NaN);
        }

        if (model == ClassicModel.Donner && GroupCells.IsUniform(counts))
        {
            return OfUniform(counts, dependence);
        }

        (double rate, int edge) = model == ClassicModel.Rosner && dependence >= 1
            ? BestOfPeaks(counts, dependence, start)
            : OnlyPeak(model, counts, dependence, start);
        return Describe(model, counts, dependence, rate, edge);
    }

    private static bool IsImpossible(ClassicModel model, in Tally counts, double dependence) => model switch
    {
        ClassicModel.Donner => (dependence == 1 && counts.One > 0) || (dependence == -1 && counts.None + counts.Both > 0),
        ClassicModel.Rosner => dependence == 0 && counts.Both > 0,
        _ => (dependence == 1 && counts.One > 0) || (dependence == 0 && counts.Both > 0),
    };

    // A rate of 0 or 1 needs ρ ≥ 0. Below that the rate stays as near to it as the region allows, at −ρ/(1 − ρ) from its end.
    private static GroupProfile OfUniform(in Tally counts, double rho)
    {
        double gap = rho < 0 ? -rho / (1 - rho) : 0;
        double rate = counts.Affected == 0 ? gap : 1 - gap;
        double pairs = counts.Pairs / (1 + rho);
        double subjects = counts.Subjects / (1 - rho);
        return rho >= 0 ? new(rate, 0, 0, 0, true) : new(
            rate,
            counts.Pairs * VectorMath.LogP1(rho) - counts.Subjects * VectorMath.LogP1(-rho),
            pairs + subjects,
            subjects / (1 - rho) - pairs / (1 + rho),
            true);
    }

    // The log-likelihood is concave in the rate here. An edge is named by the cell that vanishes on it.
    private static (double Rate, int Edge) OnlyPeak(ClassicModel model, in Tally counts, double dependence, double start)
    {
        (double low, double high) = model switch
        {
            ClassicModel.Donner => dependence < 0 ? (-dependence / (1 - dependence), 1 / (1 - dependence)) : (0, 1),
            ClassicModel.Rosner => (0, 1 / (1 + Math.Sqrt(1 - dependence))),
            _ => (0, 1 / (2 - dependence)),
        };
        if (counts.None == 0 && (GroupCells.HasOnlyEvents(counts) || (high < 1 && RateSlope(model, counts, dependence, high).First >= 0)))
        {
            return (high, 0);
        }

        return counts.Both == 0 && low > 0 && RateSlope(model, counts, dependence, low).First <= 0
            ? (low, 2)
            : (Climb(model, counts, dependence, low, high, start), Inside);
    }

    // From R = 1 up, Rosner's log-likelihood can have two peaks in the rate, and a third candidate on the edge Rπ = 1.
    private static (double Rate, int Edge) BestOfPeaks(in Tally counts, double dependence, double start)
    {
        const ClassicModel Rosner = ClassicModel.Rosner;
        double top = 1 / dependence;
        if (GroupCells.HasOnlyEvents(counts))
        {
            return (top, 1);
        }

        bool risesAtTop = counts.One == 0 && top < 1 && RateSlope(Rosner, counts, dependence, top).First >= 0;
        Turns cuts = default;
        int count = RosnerTurns.Find(counts, dependence, cuts);
        cuts[count++] = top;
        (double Rate, int Edge) best = risesAtTop ? (top, 1) : (double.NaN, Inside);
        double low = 0;
        bool rising = true;
        for (int i = 0; i < count; i++)
        {
            bool risingNext = i == count - 1 ? risesAtTop : RateSlope(Rosner, counts, dependence, cuts[i]).First > 0;
            if (rising && !risingNext)
            {
                double peak = Climb(Rosner, counts, dependence, low, cuts[i], start);
                if (double.IsNaN(best.Rate) || Height(counts, dependence, peak) > Height(counts, dependence, best.Rate))
                {
                    best = (peak, Inside);
                }
            }

            low = cuts[i];
            rising = risingNext;
        }

        return best;
    }

    private static double Height(in Tally counts, double dependence, double rate) =>
        GroupCells.At(ClassicModel.Rosner, rate, dependence).LogLikelihood(counts, rate);

    private static double Climb(ClassicModel model, in Tally counts, double dependence, double low, double high, double start)
    {
        var equation = new RateEquation(model, in counts, dependence, low, high);
        return Roots.Find(ref equation, low, high, start);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double First, double Second) RateSlope(ClassicModel model, in Tally counts, double dependence, double rate)
    {
        GroupCells cells = GroupCells.At(model, rate, dependence);
        (double a, double b, double c) = Reciprocals(counts, cells);
        double u = a * cells.NoneByRate;
        double v = b * cells.OneByRate;
        double w = c * cells.ByRate;
        double first = counts.None * u + counts.One * v + counts.Both * w;
        double second = (counts.None * a - 2 * counts.One * b + counts.Both * c) * cells.ByRateTwice
            - counts.None * u * u - counts.One * v * v - counts.Both * w * w;
        if (counts.Lone > 0)
        {
            double affected = GroupCells.Over(counts.LoneAffected, rate);
            double unaffected = GroupCells.Over(counts.LoneUnaffected, 1 - rate);
            first += affected - unaffected;
            second -= GroupCells.Over(affected, rate) + GroupCells.Over(unaffected, 1 - rate);
        }

        return (first, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double None, double One, double Both) Reciprocals(in Tally counts, in GroupCells cells) =>
        (counts.None > 0 ? 1 / cells.None : 0, counts.One > 0 ? 1 / cells.One : 0, counts.Both > 0 ? 1 / cells.Both : 0);

    private static GroupProfile Describe(ClassicModel model, in Tally counts, double dependence, double rate, int edge)
    {
        GroupCells cells = GroupCells.At(model, rate, dependence);
        (double a, double b, double c) = Reciprocals(counts, cells);
        (double byRate, double byRateTwice) = RateSlope(model, counts, dependence, rate);
        double byBoth = counts.None * a - 2 * counts.One * b + counts.Both * c;
        double e = cells.ByDependence;
        double wa = counts.None * a * a;
        double wb = counts.One * b * b;
        double wc = counts.Both * c * c;
        double mixed = byBoth * cells.ByRateAndDependence - e * (wa * cells.NoneByRate - 2 * wb * cells.OneByRate + wc * cells.ByRate);
        double slope = byBoth * e;
        double curvature = -e * e * (wa + 4 * wb + wc);
        if (edge == Inside)
        {
            curvature -= mixed * mixed / byRateTwice;
        }
        else
        {
            // The rate follows the edge as the dependence moves.
            double across = cells.ByRate + edge - 2;
            double follow = -e / across;
            double bend = -follow * (cells.ByRateTwice * follow + 2 * cells.ByRateAndDependence) / across;
            slope += byRate * follow;
            curvature += follow * (2 * mixed + byRateTwice * follow) + byRate * bend;
        }

        return new(rate, cells.LogLikelihood(counts, rate), slope, curvature, edge != Inside);
    }

    // Newton's guesses for the slope times (π − low)(high − π), which cancels the poles at the ends and is nearly straight.
    private readonly ref struct RateEquation(ClassicModel model, ref readonly Tally counts, double dependence, double low, double high)
        : IRootGuesser
    {
        private readonly ref readonly Tally counts = ref counts;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (double Value, double Next, bool Arrived) At(double x)
        {
            (double slope, double curvature) = RateSlope(model, counts, dependence, x);
            double below = x - low;
            double above = high - x;
            double width = below * above;
            double close = Tolerances.LastStep * width;
            double step = -slope * width / (curvature * width + slope * (above - below));
            return (slope, x + step, Math.Abs(step) <= close && Math.Abs(slope) <= -10 * close * curvature);
        }
    }

    [InlineArray(4)]
    private struct Turns
    {
        private double first;
    }
}
