namespace BilateralModels.Simulation;

/// <summary>A number of subjects and the power that it gives.</summary>
public sealed record PowerPoint
{
    internal PowerPoint(int subjects, double power, IReadOnlyList<int> perGroup, Caution? remark)
    {
        Subjects = subjects;
        Power = power;
        PerGroup = perGroup;
        Remark = remark;
    }

    /// <summary>The subjects in all groups together.</summary>
    public int Subjects { get; }

    /// <summary>The large-sample power.</summary>
    public double Power { get; }

    /// <summary>The subjects in each group. A regression has one number.</summary>
    public IReadOnlyList<int> PerGroup { get; }

    /// <summary>Why simulation may not bear this power out, as with too few events, or null.</summary>
    public string? Note => Remark?.Message;

    internal Caution? Remark { get; }

    /// <summary>The subjects and the power in one line.</summary>
    public override string ToString() =>
        $"{Messages.Count(Subjects, "subject")}{(PerGroup.Count > 1 ? $" ({StudyLayout.Join(PerGroup)})" : "")}, power {(Cell)Power}"
        + (Note is null ? "" : $". {Note}");
}

/// <summary>
/// Power and sample size from each statistic's mean, variance and skewness under the alternative. The results are for large samples,
/// and warn where events are too few: confirm those with <see cref="Study.Run"/>. It is immutable and safe to share between threads.
/// </summary>
public sealed class StudyPlan : Result
{
    // Below either count, simulation differs from the plan by over 0.015 in some studies. The error grows with the root of the degrees of
    // freedom, and so do the events that are needed. An outcome that a sample may lack puts the dependence on an edge.
    private const double EnoughEvents = 20, EnoughOfEachOutcome = 8;

    // A power this high needs only enough events that a sample seldom has none.
    private const double Certain = 0.999, EventsIfCertain = 5;

    private const double MostSubjects = 1e9;

    // A size is found to this share of a subject, and then rounded up.
    private const double SizeTolerance = 1e-3;

    private static readonly Caution FewEvents = Caution.Of("few-events",
        "Events or non-events are too few, for the parameters, to promise the power within 0.015. Use Run.");

    private static readonly Caution RareOutcome = Caution.Of("rare-outcome",
        "Subjects with none, one or both organs affected are too few to promise the power within 0.015. Use Run.");

    private static readonly Caution OnEdge = Caution.Of("expected-data-on-boundary",
        "The fit to the expected data lies on the edge of the valid region, where a large-sample power may be far off. Use Run.");

    private static readonly Caution WrongModel = Caution.Of("misspecified-model",
        "The fitted model is not the true one, so its tests need not follow a chi-square law or hold their level. Use Run.");

    private static readonly Caution NoLaw = Caution.Of("approximate-power",
        "The spread of a statistic under the alternative could not be found, as with very many parameters, so its power is that of the "
        + "noncentral chi-square and may be off by 0.05 or more. Use Run.");

    private readonly StudyLayout layout;
    private readonly int[] design;
    private readonly Func<int[], double[]> statistics;
    private readonly CautionList cautions;
    private readonly int spent;
    private readonly double rarestShare;
    private readonly StatisticLaw?[]? laws;

    /// <summary>Makes a plan.</summary>
    /// <param name="layout">The study.</param>
    /// <param name="design">Its subjects in each group.</param>
    /// <param name="statistics">The statistics on the expected data of an allocation, as <paramref name="expected"/> has them.</param>
    /// <param name="expected">The expected data of the study's own allocation.</param>
    /// <param name="cautions">What is doubtful about that fit.</param>
    /// <param name="spent">The subjects who add nothing to the power.</param>
    internal StudyPlan(
        StudyLayout layout, int[] design, Func<int[], double[]> statistics, ExpectedOutcomes expected, CautionList cautions, int spent = 0)
    {
        this.layout = layout;
        this.design = design;
        this.statistics = statistics;
        this.cautions = cautions;
        this.spent = spent;
        laws = layout.NullIsTrue ? null : expected.Laws();
        rarestShare = expected.Pairs.Append(double.PositiveInfinity).Min() / ExpectedOutcomes.Subjects;
    }

    /// <summary>
    /// Everything to know before relying on <see cref="Power"/>. The printed summary repeats it. A study of another size has its own
    /// <see cref="PowerPoint.Note"/>.
    /// </summary>
    public IReadOnlyList<string> Warnings => field ??= [.. CautionsAt(OwnPoints()).Select(caution => caution.Message)];

    /// <summary>The power with the study's own subjects.</summary>
    /// <param name="test">The test.</param>
    /// <exception cref="ModelException">The study does not run that test, or the test is unavailable on the expected data.</exception>
    public double Power(TestKind test = TestKind.LikelihoodRatio) => Point(design, test).Power;

    /// <summary>The power at each of some total numbers of subjects, shared among the groups as the study's are.</summary>
    /// <param name="subjects">The totals.</param>
    /// <param name="test">The test.</param>
    /// <exception cref="ArgumentOutOfRangeException">A total leaves a group empty.</exception>
    /// <exception cref="ModelException">The study does not run that test, or the test is unavailable on the expected data.</exception>
    public ResultList<PowerPoint> PowerCurve(IEnumerable<int> subjects, TestKind test = TestKind.LikelihoodRatio)
    {
        ArgumentNullException.ThrowIfNull(subjects);
        PowerPoint[] points = [.. subjects.Select(total => Share(total) is var sizes && sizes.Min() > 0 ? Point(sizes, test)
            : throw new ArgumentOutOfRangeException(nameof(subjects), total, "Each total must give every group at least one subject."))];
        return new(points, () => new Report("Power curve")
            .Fact("Test", TestSummary.NameOf(test))
            .Fact("Significance level", layout.Alpha)
            .Table("", ["Subjects", "Power"], points.Select(Cell[] (point) => [point.Subjects, point.Power]))
            .Warn(CautionsAt(points)));
    }

    /// <summary>The fewest subjects that give a power, in the study's allocation, with each group rounded up.</summary>
    /// <param name="power">The power that is wanted.</param>
    /// <param name="test">The test.</param>
    /// <exception cref="ArgumentOutOfRangeException">The power is not between the significance level and 1.</exception>
    /// <exception cref="ModelException">The hypothesis is true or nearly so, or the test is not run or is unavailable.</exception>
    public PowerPoint SampleSize(double power = 0.8, TestKind test = TestKind.LikelihoodRatio)
    {
        if (!(power > layout.Alpha && power < 1))
        {
            throw new ArgumentOutOfRangeException(
                nameof(power), power, "The power lies between the significance level and 1, such as 0.8.");
        }

        return Find(power, test) ?? throw new ModelException(layout.NullIsTrue
            ? "The tested hypothesis is true in this study, so no number of subjects gives it power. Set the effect that is to be detected."
            : "The effect is so small that the study would need over a billion subjects. Check the rates or coefficients and their units.");
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        List<PowerPoint> needed = [];
        Cell[] Row(TestKind test) => double.IsNaN(Noncentrality(design, test)) ? [TestSummary.NameOf(test), double.NaN]
            : [TestSummary.NameOf(test), Noncentrality(design, test), Power(test), Needed(0.8, test), Needed(0.9, test)];
        Cell Needed(double power, TestKind test)
        {
            PowerPoint? point = power > layout.Alpha ? Find(power, test) : null;
            needed.AddRange(point is null ? [] : [point]);
            return point?.Subjects ?? (Cell)double.NaN;
        }

        return layout.Describe("Study plan")
            .Table(
                Invariant($"Tests on {layout.DegreesOfFreedom} df at the {100 * layout.Alpha:0.######}% level"),
                ["", "Noncentrality", "Power", "Subjects for 80%", "Subjects for 90%"],
                [.. layout.Tests.Select(Row)])
            .Warn(CautionsAt(needed.Concat(OwnPoints())))
            .Note("These are large-sample values, and the subjects are those of all groups together. Confirm a small study with Run.");
    }

    internal static CautionList CautionsOf(bool onBoundary, bool wrongModel) =>
        CautionList.Of(onBoundary ? OnEdge : null, wrongModel ? WrongModel : null);

    // One warning for each kind of note, at the largest size that has it. A caution about the whole study says all that they would.
    private IEnumerable<Caution> CautionsAt(IEnumerable<PowerPoint> points) => cautions.Count > 0 ? cautions : points
        .Where(point => point.Remark is not null)
        .GroupBy(point => point.Remark, (remark, alike) =>
            remark!.After(Invariant($"At {alike.Max(point => point.Subjects)} subjects or fewer: ")));

    private IEnumerable<PowerPoint> OwnPoints() =>
        layout.Tests.Where(test => !double.IsNaN(Noncentrality(design, test))).Select(test => Point(design, test));

    // The subjects less those spent, in a form that stays positive.
    private double Kept(double subjects) => subjects * subjects / (subjects + spent);

    private StatisticLaw LawOf(TestKind test) => laws?[(int)test] ?? StatisticLaw.NoncentralChiSquare(layout.DegreesOfFreedom);

    private double Noncentrality(int[] sizes, TestKind test) =>
        layout.NullIsTrue ? 0 : statistics(sizes)[(int)test] * Kept(sizes.Sum()) / ExpectedOutcomes.Subjects;

    private double Usable(int[] sizes, TestKind test) => !layout.Tests.Contains(test)
        ? throw new ModelException(
            $"The study does not run the test {test}. Use one of {StudyLayout.Join(layout.Tests)}; GeeCovariance adds Gee.")
        : Noncentrality(sizes, test) is var value && !double.IsNaN(value) ? value
        : throw new ModelException(
            $"The test {test} is unavailable on the expected data, as on an edge of the valid region. Use another test, or Run.");

    private PowerPoint Point(int[] sizes, TestKind test)
    {
        double noncentrality = Usable(sizes, test);
        StatisticLaw law = LawOf(test);
        int total = sizes.Sum();
        double power = law.Tail(layout.Critical, layout.DegreesOfFreedom, noncentrality, total);
        double enough = power > Certain ? EventsIfCertain : EnoughEvents * Math.Sqrt(layout.DegreesOfFreedom);
        Caution? note = cautions.Count > 0 ? Caution.Join(cautions)
            : layout.NullIsTrue ? null
            : double.IsNaN(law.EventShare) ? NoLaw
            : total * law.EventShare < enough ? FewEvents
            : total * rarestShare < EnoughOfEachOutcome ? RareOutcome
            : null;
        return new(total, power, [.. sizes], note);
    }

    private PowerPoint? Find(double power, TestKind test)
    {
        double each = Usable(design, test) / Kept(design.Sum());
        double Gap(double total) => LawOf(test).Tail(layout.Critical, layout.DegreesOfFreedom, each * Kept(total), total) - power;
        if (!(Gap(MostSubjects) >= 0))
        {
            return null;
        }

        double factor = (Gap(1) >= 0 ? 1 : Roots.Find(Gap, 1, Gap(1), MostSubjects, Gap(MostSubjects), SizeTolerance)) / design.Sum();

        // Rounding up moves the allocation a little, and with it the statistics that weigh the groups.
        int[] sizes = Array.ConvertAll(design, size => Math.Max(1, (int)Math.Ceiling(factor * size)));
        PowerPoint point = Point(sizes, test);
        for (; point.Power < power; point = Point(sizes, test))
        {
            sizes[Enumerable.Range(0, sizes.Length).MinBy(i => (double)sizes[i] / design[i])]++;
        }

        return point;
    }

    // The largest remainders get the subjects that are left over.
    private int[] Share(int total)
    {
        int whole = design.Sum();
        int[] sizes = Array.ConvertAll(design, size => (int)((long)size * total / whole));
        foreach (int i in Enumerable.Range(0, sizes.Length).OrderByDescending(i => (long)design[i] * total % whole)
            .Take(total - sizes.Sum()))
        {
            sizes[i]++;
        }

        return sizes;
    }
}
