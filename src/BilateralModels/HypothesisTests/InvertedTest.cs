namespace BilateralModels.HypothesisTests;

/// <summary>The likelihood-ratio or score test of each value of one parameter, and the one search for the limits that invert it.</summary>
/// <remarks>The test takes a working value, and is null where no valid fit has that value.</remarks>
internal sealed record InvertedTest(Parameter Parameter, IntervalMethod Method, Func<double, TestResult?> Test)
{
    // A limit further than this, in units or in standard errors, is taken as infinite.
    private const double Horizon = 2000;

    // No data can bound a ratio beyond e^60. A search that got so far was stopped by rounding.
    private const double GreatestLog = 60;

    // The values tried beyond each limit when a second piece is possible, half the first piece's width apart.
    private const int SweepSteps = 6;

    /// <summary>A change in the working value that moves a typical linear predictor by about 1.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>The working values at the likelihood's other peaks, or null if it can have none.</summary>
    public IEnumerable<double>? Rivals { get; init; }

    /// <summary>Whether to look beyond the limits at even steps too, since the statistic can fall again where there is no peak.</summary>
    public bool Sweeps { get; init; }

    /// <summary>The root of the statistic for a natural value, with the sign of the estimate less that value.</summary>
    public (double Z, TestResult? Test) SignedRoot(double value)
    {
        TestResult? test = Test(Parameter.Scale.ToWorking(value));
        return (Math.Sign(Parameter.Estimate - value) * Math.Sqrt(test?.Statistic ?? double.PositiveInfinity), test);
    }

    /// <summary>
    /// The least and greatest values that the test accepts. A limit is infinite where it never rejects, and the valid region's end where
    /// that comes first.
    /// </summary>
    public Interval Interval(double level)
    {
        Tails.Multiplier(level);
        return AtAnyLevel(level);
    }

    /// <summary>The limits at a level that a search chose, and no user, so that it may be low.</summary>
    public Interval AtAnyLevel(double level)
    {
        ParameterScale scale = Parameter.Scale;
        double z = Tails.AnyMultiplier(level);
        double estimate = Parameter.WorkingEstimate;
        double error = Parameter.WorkingError;
        double step = Parameter.HasSpread ? Math.Min(z * error, Unit) : Unit / 8;
        double farthest = scale.Horizon ?? (scale.IsTransformed ? GreatestLog : Horizon * Math.Max(Unit, Parameter.HasSpread ? error : 0));
        Caution? note = null;
        double Excess(double value)
        {
            TestResult? test = Test(value);

            // At the very end of its range a parameter can leave the data all but impossible. That rejection needs no remark.
            bool atEnd = scale.ToNatural(value) == scale.Lower || scale.ToNatural(value) == scale.Upper;
            note ??= atEnd && test?.Statistic > 10 * z * z ? null : test?.Remark;

            // The root of the statistic is nearly linear in the value, which suits the root finder.
            return test is null ? double.PositiveInfinity : (test.IsAvailable ? Math.Sqrt(test.Statistic) : 0) - z;
        }

        double Limit((double Value, double Excess) inside, int side)
        {
            double end = scale.ToWorking(side < 0 ? scale.Lower : scale.Upper);
            double from = inside.Value;
            bool open = side * estimate < double.PositiveInfinity;
            for (double reach = step; open && reach < farthest && side * (end - inside.Value) > 0; reach *= 2)
            {
                double value = side < 0 ? Math.Max(end, from - reach) : Math.Min(end, from + reach);
                double excess = Excess(value);
                if (excess >= 0)
                {
                    return Roots.Find(Excess, inside.Value, inside.Excess, value, excess, Tolerances.Cancellation * step);
                }

                inside = (value, excess);
            }

            return end;
        }

        (double Value, double Excess) start = double.IsFinite(estimate) ? (estimate, -z) : (0, Excess(0));
        for (double reach = Unit; start.Excess >= 0 && reach < farthest; reach *= 2)
        {
            start = (Math.CopySign(reach, estimate), Excess(Math.CopySign(reach, estimate)));
        }

        double[] limits = start.Excess < 0 ? [Limit(start, -1), Limit(start, 1)] : [double.NegativeInfinity, double.PositiveInfinity];
        note ??= start.Excess < 0 ? null : Caution.Of("all-values-rejected",
            $"The test rejects every finite value of {Parameter.Name}, so it sets no limits.").Naming(Parameter.Name);

        // The null value is among those tried, so that the limits never contradict the test of it.
        double width = limits[1] - limits[0];
        IEnumerable<double> sweep =
            Enumerable.Range(1, Sweeps ? SweepSteps : 0).SelectMany(k => new[] { limits[0] - k * width / 2, limits[1] + k * width / 2 });
        double[] others = Rivals is null && Method == IntervalMethod.Profile
            ? [] : [.. Rivals ?? [], .. sweep, scale.ToWorking(Parameter.NullValue)];
        bool split = false;
        foreach (double value in others.Where(
            value => double.IsFinite(value) && value > scale.ToWorking(scale.Lower) && value < scale.ToWorking(scale.Upper)))
        {
            int side = value < limits[0] - Tolerances.Stray * step ? 0 : value > limits[1] + Tolerances.Stray * step ? 1 : -1;
            Caution? before = note;
            if (side >= 0 && Excess(value) is < 0 and var excess)
            {
                limits[side] = Limit((value, excess), 2 * side - 1);
                split = true;
            }
            else
            {
                note = before;
            }
        }

        // A score statistic can also rise and fall again between the limits.
        double none = scale.ToWorking(Parameter.NullValue);
        Caution? earlier = note;
        split |= Method == IntervalMethod.Score && none > limits[0] && none < limits[1] && Excess(none) > Tolerances.Stray;
        return Parameter.Interval(level) with
        {
            Method = Method,
            Lower = Math.Min(Parameter.Estimate, scale.ToNatural(limits[0])),
            Upper = Math.Max(Parameter.Estimate, scale.ToNatural(limits[1])),
            Remark = !split ? earlier : Caution.Join(
                Caution.Of("disjoint-interval", $"The test accepts values of {Parameter.Name} in separate pieces. "
                    + "The limits span them all, and so hold some that it rejects.").Naming(Parameter.Name),
                note),
        };
    }
}
