namespace BilateralModels.Likelihoods;

/// <summary>
/// Keeps rates off 0 and 1 without changing the likelihood. A tail below the floor is held there, and the row's log-likelihood is
/// then corrected along its slope. That is exact in a far tail, where every cell is a power of the tail, so an outlier at a rate
/// of e^−2000 still pulls on the fit as it should.
/// </summary>
internal sealed unsafe class TailGuard(Link link)
{
    // Its square, the least cell that follows from it, is still a normal number.
    private const double FarFloor = 1e-100;

    // For a link that reaches 0 or 1 at a finite predictor.
    private const double EndFloor = 1e-10;

    // Takes the root of a held rate's information from 1e5 to a size that still dwarfs the others.
    private const double Muted = 0.01;

    private readonly bool endsBelow = double.IsFinite(link.Domain.Lower);
    private readonly bool endsAbove = double.IsFinite(link.Domain.Upper);

    public Link Link => link;

    public bool HasEnds => endsBelow || endsAbove;

    /// <summary>Fills an organ's rates. Returns whether any was held, in which case <see cref="Correct"/> must follow.</summary>
    public bool Fill(OrganStrip organ, int count, Lookahead ahead)
    {
        if (!link.Fill(organ, count, HasEnds ? EndFloor : FarFloor, ahead))
        {
            return false;
        }

        for (int i = 0; i < count; i++)
        {
            (organ.Rate[i], organ.Complement[i], organ.Slope[i]) =
                Hold(organ.Eta[i], new(organ.Rate[i], organ.Complement[i], organ.Slope[i]), out organ.Shift[i]);
        }

        return true;
    }

    /// <summary>
    /// Two unlike organs' cells depend on the ratio of their tails, which holding both at one floor would lose. This lowers the more
    /// extreme one again. Both must have been filled, with a held row in at least one, and both then need correcting.
    /// </summary>
    public void KeepRatios(OrganStrip first, bool firstHeld, OrganStrip second, bool secondHeld, int count)
    {
        new Span<double>(firstHeld ? second.Shift : first.Shift, firstHeld && secondHeld ? 0 : count).Clear();
        for (int i = 0; i < count; i++)
        {
            LinkValue a = new(first.Rate[i], first.Complement[i], first.Slope[i]);
            LinkValue b = new(second.Rate[i], second.Complement[i], second.Slope[i]);
            KeepRatio(ref a, ref first.Shift[i], ref b, ref second.Shift[i]);
            (first.Rate[i], first.Complement[i], first.Slope[i]) = a;
            (second.Rate[i], second.Complement[i], second.Slope[i]) = b;
        }
    }

    public void Correct(Block block, OrganStrip organ, double* score, double* information, double* cross)
    {
        for (int i = 0; i < block.Rows; i++)
        {
            double correction = score[i] * organ.Shift[i];
            if (organ.Shift[i] != 0 && EndsAt(organ.Rate[i] < 0.5))
            {
                block.Sums.OnEdge = true;

                // The constraint fixes this predictor, and its all but infinite information would leave rounding error in the rest.
                information[i] = information[i] * Muted * Muted;
                cross[i] = cross[i] * Muted;
                block.Terms.W12[i] *= Muted;

                // So steep a fall means that what was observed has no chance at this rate.
                correction = correction < -0.5 * block.Terms.Weight[i] ? double.NegativeInfinity : correction;
            }

            block.Sums.Value += correction;
        }
    }

    /// <summary>The margins that a pass uses at a subject's two predictors.</summary>
    public (Margin First, Margin Second) MarginsAt(double first, double second)
    {
        LinkValue a = Hold(first, link.Evaluate(first), out double shiftA);
        LinkValue b = a;
        if (first != second)
        {
            b = Hold(second, link.Evaluate(second), out double shiftB);
            KeepRatio(ref a, ref shiftA, ref b, ref shiftB);
        }

        return (new(a.Rate, a.Complement), new(b.Rate, b.Complement));
    }

    /// <summary>Where to take differences in a predictor: a start within the link's domain, and a step toward the middle.</summary>
    public (double From, double Step) Stencil(double eta)
    {
        LinkValue held = Hold(eta, link.Evaluate(eta), out double shift);
        bool low = held.Rate < held.Complement;
        double step = low ? Tolerances.Difference : -Tolerances.Difference;
        return EndsAt(low) ? (eta - shift, step * Math.Max(Math.Min(held.Rate, held.Complement), 0.01)) : (eta, step);
    }

    private bool EndsAt(bool low) => low ? endsBelow : endsAbove;

    private void KeepRatio(ref LinkValue a, ref double shiftA, ref LinkValue b, ref double shiftB)
    {
        double Depth(LinkValue held, double shift) => shift == 0 || EndsAt(held.Rate < 0.5) ? 0 : Math.Abs(shift) * held.Slope / FarFloor;
        double gap = Depth(a, shiftA) - Depth(b, shiftB);
        if (Math.Abs(gap) > 0)
        {
            ref LinkValue deeper = ref gap > 0 ? ref a : ref b;
            ref double shift = ref gap > 0 ? ref shiftA : ref shiftB;

            // Past this ratio the cells are powers of each tail on its own.
            double drop = Math.Min(Math.Abs(gap), 70);
            double factor = Math.Exp(-drop);
            shift -= Math.CopySign(drop * FarFloor / deeper.Slope, shift);
            deeper = deeper.Rate < 0.5
                ? new(FarFloor * factor, 1, deeper.Slope * factor)
                : new(1, FarFloor * factor, deeper.Slope * factor);
        }
    }

    private LinkValue Hold(double eta, LinkValue value, out double shift)
    {
        bool low = value.Rate < value.Complement;
        double tail = low ? value.Rate : value.Complement;
        double floor = EndsAt(low) ? EndFloor : FarFloor;
        double slope = value.Slope;
        shift = 0;
        if (!(tail < floor))
        {
            return value;
        }

        if (EndsAt(low))
        {
            shift = (tail - floor) / Math.Max(slope, EndFloor * EndFloor * EndFloor);
        }
        else if (tail < 0)
        {
            // A user's link has left [0, 1] without declaring a domain.
            return new(double.NaN, double.NaN, double.NaN);
        }
        else
        {
            (double log, double hazard) = link.FarTail(eta);
            shift = Math.Max(log - Math.Log(FarFloor), -1e30) / hazard;
            slope = floor * hazard;
        }

        shift = low ? shift : -shift;
        return low ? new(floor, 1 - floor, slope) : new(1 - floor, floor, slope);
    }
}
