namespace BilateralModels.Simulation;

/// <summary>The outcome of <see cref="Study.Run"/>. It is immutable and safe to share between threads.</summary>
public sealed class StudyResult : Result
{
    internal StudyResult(StudyLayout layout, long seed, (long First, long Count)[] ranges, StudyTotals totals)
    {
        Layout = layout;
        Seed = seed;
        Ranges = ranges;
        Totals = totals;
        Replicates = ranges.Sum(range => range.Count);
        Tests = [.. layout.Tests.Select(kind => new TestSummary(kind, Replicates, totals.Test(kind), layout))];
        Parameters = [.. layout.Parameters.Select((item, i) => new ParameterSummary(item.Name, item.Truth, totals.Parameter(i).ToArray()))];
    }

    /// <summary>The seed.</summary>
    public long Seed { get; }

    /// <summary>The number of replicates, those that failed included.</summary>
    public long Replicates { get; }

    /// <summary>The replicates whose likelihood fit was refused or did not converge.</summary>
    public long Failed => (long)Totals[FitCount.Failed];

    /// <summary>The replicates whose maximum lay on the edge of the valid region. They are part of every rate and average.</summary>
    public long OnBoundary => (long)Totals[FitCount.OnBoundary];

    /// <summary>The replicates in which separation left a coefficient without a finite estimate.</summary>
    public long Separated => (long)Totals[FitCount.Separated];

    /// <summary>The tables in which an empty column made the score test add to every cell.</summary>
    public long CellsAdded => (long)Totals[FitCount.CellsAdded];

    /// <summary>The mean number of iterations of the fits that converged, or NaN if none did.</summary>
    public double MeanIterations => Totals[FitCount.Iterations] / (Replicates - Failed);

    /// <summary>Whether the tested hypothesis holds, so that the rejection rates are type I errors and not powers.</summary>
    public bool NullIsTrue => Layout.NullIsTrue;

    /// <summary>Every test that was run.</summary>
    public IReadOnlyList<TestSummary> Tests { get; }

    /// <summary>The likelihood-ratio test.</summary>
    public TestSummary LikelihoodRatio => Find(TestKind.LikelihoodRatio)!;

    /// <summary>The Wald test.</summary>
    public TestSummary Wald => Find(TestKind.Wald)!;

    /// <summary>The score test.</summary>
    public TestSummary Score => Find(TestKind.Score)!;

    /// <summary>The Rosner-type test, or null in a regression and with lone organs.</summary>
    public TestSummary? RosnerType => Find(TestKind.RosnerType);

    /// <summary>The GEE Wald test, or null if <see cref="Study.GeeCovariance"/> is.</summary>
    public TestSummary? Gee => Find(TestKind.Gee);

    /// <summary>The rates or coefficients, and then the dependence, unless the fitted model's dependence has no true value.</summary>
    public IReadOnlyList<ParameterSummary> Parameters { get; }

    /// <summary>Everything to know before quoting the result. The printed summary repeats it.</summary>
    public IReadOnlyList<string> Warnings => new CautionList(Cautions).Messages;

    internal StudyLayout Layout { get; }

    internal StudyTotals Totals { get; }

    /// <summary>The replicates' numbers, in order and without overlap.</summary>
    internal (long First, long Count)[] Ranges { get; }

    /// <summary>
    /// Joins runs of different replicates of one study and seed, in any order. Counts and rates are exactly those of a single run, and
    /// averages agree with it to rounding.
    /// </summary>
    /// <exception cref="ArgumentException">There is no result, the studies or seeds differ, or a replicate is in two of them.</exception>
    public static StudyResult Merge(params IEnumerable<StudyResult> results)
    {
        ArgumentNullException.ThrowIfNull(results);
        StudyResult[] parts = [.. results.OrderBy(part => (part ?? throw new ArgumentNullException(nameof(results))).Ranges[0].First)];
        StudyResult head = parts.Length > 0 ? parts[0] : throw new ArgumentException("Give at least one result to merge.", nameof(results));
        var totals = new StudyTotals(head.Layout);
        foreach (StudyResult part in parts)
        {
            string? why = part.Seed != head.Seed
                ? Invariant($"the seeds are {head.Seed} and {part.Seed}")
                : head.Layout.Difference(part.Layout);
            if (why is not null)
            {
                throw new ArgumentException(
                    $"The results are not of one study: {why}. Run every range with the same settings and seed.", nameof(results));
            }

            totals.Add(part.Totals);
        }

        totals.FirstFailure = parts.Select(part => part.Totals.FirstFailure)
            .Where(failure => failure is not null).MinBy(failure => failure!.Value.Replicate);
        List<(long First, long Count)> ranges = [];
        foreach ((long first, long count) in parts.SelectMany(part => part.Ranges).Order())
        {
            long end = ranges.Count == 0 ? -1 : ranges[^1].First + ranges[^1].Count;
            if (first < end)
            {
                throw new ArgumentException(
                    Invariant($"Replicate {first} is in two of the results, and would count twice. ")
                        + "Give each run its own range with 'first'.",
                    nameof(results));
            }

            if (first == end)
            {
                ranges[^1] = (ranges[^1].First, ranges[^1].Count + count);
            }
            else
            {
                ranges.Add((first, count));
            }
        }

        return new(head.Layout, head.Seed, [.. ranges], totals);
    }

    /// <summary>Reads the text that <see cref="Serialize"/> wrote.</summary>
    /// <exception cref="BilateralDataException">
    /// The text is not a saved result, is damaged, or has a version that this release cannot read.
    /// </exception>
    public static StudyResult Deserialize(string text) => StudyFormat.Read(text ?? throw new ArgumentNullException(nameof(text)));

    /// <summary>The settings and sums as versioned JSON, from which <see cref="Deserialize"/> restores the result exactly.</summary>
    public string Serialize() => StudyFormat.Write(this);

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = Layout.Describe(Layout.Title).Fact("Seed", Seed).Fact("Replicates", Replicates);
        if (Ranges is not [(0, _)])
        {
            report.Fact(
                "Numbered", StudyLayout.Join(Ranges.Select(range => Invariant($"{range.First} to {range.First + range.Count - 1}"))));
        }

        static Cell[] Both(MonteCarloValue value) => [value.Value, value.MonteCarloError];
        return report.Fact("Failed", Failed).Fact("On the boundary", OnBoundary).Fact("Separated", Separated)
            .Table(
                Invariant($"{(NullIsTrue ? "Type I error" : "Power")} at the {100 * Layout.Alpha:0.######}% level, over all replicates"),
                ["", "Rate", "MC error", "Rejected", "Failed", "Unavailable", .. NullIsTrue ? ["Verdict"] : Array.Empty<string>()],
                Tests.Select(test => test.Row()))
            .Table(
                "Estimates",
                ["", "True", "Estimates", "Bias", "MC error", "MSE", "MC error"],
                Parameters.Select(
                    Cell[] (row) => [row.Name, row.TrueValue, row.Estimates, .. Both(row.Bias), .. Both(row.MeanSquaredError)]))
            .Table(
                Invariant($"Standard errors and {100 * Layout.Level:0.###}% intervals"),
                ["", "Mean std. error", "MC error", "Intervals", "Coverage", "MC error", "Width", "MC error"],
                Parameters.Select(Cell[] (row) =>
                    [row.Name, .. Both(row.AverageStandardError), row.Intervals, .. Both(row.Coverage), .. Both(row.IntervalWidth)]))
            .Warn(Cautions());
    }

    private TestSummary? Find(TestKind kind) => Tests.FirstOrDefault(test => test.Kind == kind);

    private IEnumerable<Caution?> Cautions()
    {
        string Of(long count) => Invariant($"{count} of {Messages.Count(Replicates, "replicate")}");
        if (Totals.FirstFailure is var (replicate, reason))
        {
            yield return Caution.Of("failed-replicates", Invariant($"The fit failed in {Of(Failed)}. The first is number {replicate}, ")
                + Invariant($"which Draw gives again: {reason}"), ("count", Failed), ("replicates", Replicates), ("first", replicate));
        }

        foreach (TestSummary test in Tests.Where(test => test.Failed + test.Unavailable > 0))
        {
            yield return Caution.Of("replicates-without-test",
                $"{TestSummary.NameOf(test.Kind)}: no result in {Of(test.Failed + test.Unavailable)}, which count as not rejecting.",
                ("count", test.Failed + test.Unavailable), ("replicates", Replicates));
        }

        if (CellsAdded > 0)
        {
            yield return Caution.Of("replicates-with-cells-added", "An empty column made the score test add to every cell in "
                + $"{Of(CellsAdded)}.", ("count", CellsAdded), ("replicates", Replicates));
        }

        var partial = Parameters.Where(row => Math.Min(row.Estimates, row.Intervals) < Replicates);
        yield return Caution.About("replicates-without-estimate", partial.Select(row => row.Name), names =>
            $"Some replicates gave no finite estimate or no interval for {names}. The averages are over the rest, whose numbers are "
            + "shown, and so may flatter the method.");

        if (Ranges.Length > 1)
        {
            yield return Caution.Of("gap-in-replicates",
                "The merged ranges leave a gap. The rates are still valid, unless a range is missing because of its outcome.");
        }
    }
}
