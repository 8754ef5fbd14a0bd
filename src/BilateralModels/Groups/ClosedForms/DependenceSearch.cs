namespace BilateralModels.Groups;

/// <summary>Finds the highest peak of the profile log-likelihood of a dependence that several groups share.</summary>
/// <remarks>
/// Each group's own profile rises to its own estimate, its mode, and then falls. So the maximum lies between the least and the
/// greatest mode, and the ends of a gap bound the values within it. A gap that this bound cannot exclude is halved until the
/// groups' curvatures show that it is concave, or too low.
/// </remarks>
internal sealed class DependenceSearch(ClassicModel model, int capacity)
{
    private const int MaxDepth = 100;

    private readonly Member[] members = new Member[capacity];
    private readonly double[] latestRates = new double[capacity];
    private readonly double[] bestRates = new double[capacity];
    private GroupProfile[] profiles = new GroupProfile[8 * capacity];
    private int count;

    // A group without events or with only events can give the profile a cusp, at which a node holds the slope to the right.
    private double cusp;
    private double noise;
    private double finest;
    private Node best;

    /// <summary>How many values of the dependence the last search tried.</summary>
    public int Evaluations { get; private set; }

    /// <summary>False if the last search found no finite value, or left a gap unsettled at its limit of depth.</summary>
    public bool Converged { get; private set; }

    /// <summary>Writes the rates and returns the dependence, or NaN when no group says anything of it.</summary>
    public double Maximize(ReadOnlySpan<Tally> groups, Span<double> rates)
    {
        (double low, double high, double start) = Gather(groups, rates);
        Evaluations = 0;
        Converged = true;
        if (count == 0 || low == high)
        {
            return count == 0 ? double.NaN : low;
        }

        best = new(start, 0, double.NegativeInfinity, 0, 0);
        Explore(low, start, high);
        Converged &= double.IsFinite(best.Value);
        for (int i = 0; i < count; i++)
        {
            rates[members[i].Index] = bestRates[i];
        }

        return best.At;
    }

    /// <summary>Whether a dependence well apart from the best one fits as well.</summary>
    public bool IsTied(ReadOnlySpan<Tally> groups)
    {
        var rates = new double[groups.Length];
        double found = Maximize(groups, rates);
        double apart = 0.01 * Math.Max(1, Math.Abs(found));
        (double low, double high, _) = Gather(groups, rates);
        best = best with { Value = best.Value - 10 * Tolerances.SameHeight };
        foreach ((double from, double to) in (ReadOnlySpan<(double, double)>)[(low, found - apart), (found + apart, high)])
        {
            if (from < to)
            {
                Explore(from, (from + to) / 2, to);
            }
        }

        return Evaluations > 0 && best.At != found;
    }

    private void Explore(double low, double start, double high)
    {
        Node middle = Visit(low < cusp && cusp < high ? cusp : start, 0);
        Halves(Visit(low, 1), middle, Visit(high, 2), 3);
    }

    private (double Low, double High, double Start) Gather(ReadOnlySpan<Tally> groups, Span<double> rates)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        double sum = 0;
        double weights = 0;
        double heights = 0;
        count = 0;
        cusp = double.NaN;
        finest = 1;
        bool deferred = false;

        // Under Donner's model a uniform group fits perfectly at any ρ ≥ 0, so it joins only if another group draws ρ below that.
        for (int pass = 0; pass == 0 || (pass == 1 && deferred && low < 0); pass++)
        {
            for (int i = 0; i < groups.Length; i++)
            {
                ref readonly Tally counts = ref groups[i];
                bool uniform = GroupCells.IsUniform(counts);
                bool late = uniform && model == ClassicModel.Donner;
                double rate = pass == 0 ? SharedRate.Fit(groups.Slice(i, 1)) : rates[i];
                rates[i] = rate;
                deferred |= late;
                if (GroupCells.IgnoresDependence(model, counts) || late != (pass == 1))
                {
                    continue;
                }

                CellPoint cells = SharedRate.Cells(counts, rate);
                double mode = GroupCells.DependenceOf(model, cells);
                double weight = counts.Pairs * rate * (model == ClassicModel.Rosner ? rate * rate : 1);
                latestRates[count] = rate;
                members[count] = new(counts, i, mode, GroupCells.LogLikelihood(counts, rate, cells));
                heights += counts.Subjects - members[count++].Height;
                low = Math.Min(low, mode);
                high = Math.Max(high, mode);
                sum += weight * mode;
                weights += weight;
                finest = rate < 1 ? Math.Min(finest, (1 - rate) * (1 - rate)) : finest;
                cusp = uniform && model != ClassicModel.Dallal ? mode : cusp;
            }
        }

        noise = 4 * Tolerances.LastDigit * heights;
        double start = sum / weights;
        return (low, high, start > low && start < high ? start : (low + high) / 2);
    }

    private void Halves(in Node left, in Node middle, in Node right, int slot)
    {
        if (middle.Slope > 0)
        {
            Search(middle, right, slot);
            Search(left, middle, slot);
        }
        else
        {
            Search(left, middle, slot);
            Search(middle, right, slot);
        }
    }

    private void Search(in Node left, in Node right, int slot)
    {
        double width = right.At - left.At;
        bool bracketsPeak = left.Slope > 0 && right.Slope <= 0;
        if (UpperBound(left, right) < best.Value + (bracketsPeak ? -noise : noise))
        {
            return;
        }

        double curvature = GreatestCurvature(left, right);
        double bound = curvature < 0 ? double.PositiveInfinity : ParabolicBound(left, right, curvature);
        if (curvature < 0 || bound < best.Value + noise + Tolerances.SameHeight || slot == MaxDepth
            || width <= Tolerances.Rounding * Math.Max(1, right.At))
        {
            Converged &= slot < MaxDepth;
            if (bracketsPeak && bound >= best.Value - noise && right.At != cusp)
            {
                Refine(left, right, slot);
            }

            return;
        }

        double middle = left.At >= 1 ? Math.Sqrt(left.At * right.At) : left.At + width / 2;
        Halves(left, Visit(middle, slot), right, slot + 1);
    }

    private double UpperBound(in Node left, in Node right)
    {
        double sum = 0;
        for (int i = 0; i < count; i++)
        {
            double mode = members[i].Mode;
            sum += mode <= left.At ? Profile(left, i).Value : mode >= right.At ? Profile(right, i).Value : members[i].Height;
        }

        return sum;
    }

    // For each group, the greatest curvature at the ends or on the cubic through their values and slopes.
    private double GreatestCurvature(in Node left, in Node right)
    {
        if (double.IsInfinity(left.Value + right.Value) || right.At == cusp || IsTooWide(left.At, right.At))
        {
            return double.PositiveInfinity;
        }

        double sum = 0;
        double per = 1 / (right.At - left.At);
        for (int i = 0; i < count; i++)
        {
            ref readonly GroupProfile a = ref Profile(left, i);
            ref readonly GroupProfile b = ref Profile(right, i);

            // The ends tell nothing of the middle if the rate meets an edge there, or may have jumped to another peak.
            if (a.OnEdge != b.OnEdge || (model == ClassicModel.Rosner && Math.Abs(b.Rate * right.At - a.Rate * left.At) > 0.15))
            {
                return double.PositiveInfinity;
            }

            double secant = (b.Value - a.Value) * per;
            double mean = (b.Slope - a.Slope) * per;
            double skew = Math.Max(0, Math.Abs(2 * secant - a.Slope - b.Slope) - noise * per) * per;
            sum += Math.Max(Math.Max(a.Curvature, b.Curvature), mean + 3 * skew);
        }

        return double.IsNaN(sum) ? double.PositiveInfinity : sum;
    }

    // Where a rate is high, Rosner's profile has features near R = 1 on the scale of the distance from it.
    private bool IsTooWide(double left, double right) =>
        model == ClassicModel.Rosner && right - left > Math.Max(0, Math.Max(left - 1, 1 - right)) + finest;

    // A parabola from each end lies above the profile. The lower of the two is highest at an end or where they cross.
    private static double ParabolicBound(in Node left, in Node right, double curvature)
    {
        double width = right.At - left.At;
        double lead = right.Value - left.Value - width * (right.Slope - curvature * width / 2);
        double crossing = Math.Clamp(lead / (left.Slope - right.Slope + curvature * width), 0, width);
        double height = left.Value + crossing * (left.Slope + curvature * crossing / 2);
        return double.IsFinite(height) ? Math.Max(height, Math.Max(left.Value, right.Value)) : double.PositiveInfinity;
    }

    private void Refine(in Node left, in Node right, int slot)
    {
        var equation = new SlopeEquation(this, left.At, right.At, slot);
        (_, double start, bool arrived) = equation.Guess(left.Value > right.Value ? left : right);
        Node node = Evaluate(arrived ? start : Roots.Find(ref equation, left.At, right.At, start), slot);
        if (node.Value >= best.Value - noise)
        {
            Keep(node);
        }
    }

    // The distance over which the profile keeps its shape.
    private double LocalScale(double dependence) =>
        Math.Min(Math.Abs(1 - dependence), model == ClassicModel.Donner ? 1 + dependence : dependence);

    private Node Visit(double dependence, int slot)
    {
        Node node = Evaluate(dependence, slot);
        if (node.Value > best.Value + noise)
        {
            Keep(node);
        }

        return node;
    }

    private Node Evaluate(double dependence, int slot)
    {
        if ((slot + 1) * count > profiles.Length)
        {
            Array.Resize(ref profiles, 2 * profiles.Length);
        }

        double value = 0;
        double slope = 0;
        double curvature = 0;
        for (int i = 0; i < count; i++)
        {
            var profile = GroupProfile.At(model, members[i].Counts, dependence, latestRates[i]);
            profiles[slot * count + i] = profile;
            latestRates[i] = profile.Rate;
            value += profile.Value;
            slope += profile.Slope;
            curvature += profile.Curvature;
        }

        Evaluations++;
        return new(dependence, slot, value, slope, curvature);
    }

    private void Keep(in Node node)
    {
        best = node;
        latestRates.AsSpan(0, count).CopyTo(bestRates);
    }

    private ref readonly GroupProfile Profile(in Node node, int member) => ref profiles[node.Slot * count + member];

    private readonly struct SlopeEquation(DependenceSearch search, double low, double high, int slot) : IRootGuesser
    {
        public (double Value, double Next, bool Arrived) At(double x) => Guess(search.Evaluate(x, slot));

        public (double Value, double Next, bool Arrived) Guess(in Node node)
        {
            const double Rounding = 10 * Tolerances.LastDigit;
            double step = Math.Abs(node.Slope) * (1 + node.At * node.At) < search.noise / 16 ? 0 : -node.Slope / node.Curvature;
            double next = node.At + step;
            bool arrived = step == 0
                || (node.Curvature < 0 && Math.Abs(step) <= Tolerances.LastStep * search.LocalScale(node.At) + Rounding);

            // A peak within rounding of a node is put on it, so that an estimate on the edge is exactly there.
            return (node.Slope, arrived && !(next > low && next < high && Math.Abs(step) > Rounding) ? node.At : next, arrived);
        }
    }

    private readonly record struct Member(Tally Counts, int Index, double Mode, double Height);

    private readonly record struct Node(double At, int Slot, double Value, double Slope, double Curvature);
}
