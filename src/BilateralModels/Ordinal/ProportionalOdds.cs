namespace BilateralModels.Ordinal;

/// <summary>The score tests of giving a term its own coefficients at each threshold. They need no refit.</summary>
internal sealed class ProportionalOdds(OrdinalDesign design, OrdinalMaximizer maximizer, FittedModel model)
{
    // A pass keeps a square of sums of this side for each chunk of rows.
    private const int MostDegrees = 400;

    // With fewer organs of some grade than this for each column that is tested, the statistic is far from its χ² distribution.
    private const int FewOrgans = 5;

    // With more degrees of freedom than this the tests take longer than the fit, so they wait to be asked for.
    private const int MostRoutineDegrees = 60;

    // The chance that a fit whose assumption holds is warned about, which is shared among its terms.
    private const double FalseAlarms = 0.025;

    private TestResult[]? byTerm;

    /// <summary>Whether the model allows any test.</summary>
    public bool Applies => Degrees > 0 && model.HasLikelihood && model.Convergence.Converged;

    /// <summary>Whether the tests are quick enough for every summary and list of warnings.</summary>
    public bool IsRoutine => Applies && Degrees <= MostRoutineDegrees;

    private int Degrees => design.Slopes * (design.Thresholds - 1);

    private IReadOnlyList<Term> Terms => design.Design.Encoding.Terms;

    /// <summary>A test for each term, and with several terms one of them all.</summary>
    public TestResult[] Tests(CancellationToken cancellation) => Terms.Count == 1 ? [.. ByTerm(cancellation)]
        : [.. ByTerm(cancellation), Named(new("All terms", [.. Terms.SelectMany(term => term.Columns)]), cancellation)];

    /// <summary>The warning that names the terms that fail their tests, or null.</summary>
    public Caution? Doubt(CancellationToken cancellation) => Caution.About(
        "non-proportional-odds", ByTerm(cancellation).Where(test => test.PValue < FalseAlarms / Terms.Count).Select(test => test.Name),
        names => $"The effect of {names} seems to differ between thresholds (TestProportionalOdds), so its one coefficient is a kind of "
            + "average, which can hide opposite effects. To see them, cut the grades at each threshold and fit a BilateralRegression.");

    private TestResult[] ByTerm(CancellationToken cancellation) => byTerm ??= [.. Terms.Select(term => Named(term, cancellation))];

    private TestResult Named(Term term, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        return Test(term) with { Name = term.Name, Inherited = model.Cautions };
    }

    private TestResult Test(Term term)
    {
        Solution full = maximizer.Full;
        int size = maximizer.Size;
        int added = term.Columns.Length * (design.Thresholds - 1);
        string? obstacle = !model.HasLikelihood ? "A score test needs a likelihood, and a survey design has none"
            : added > MostDegrees ? Invariant($"A test can have at most {MostDegrees} degrees of freedom")
            : !full.Convergence.Converged ? "The fit did not converge"
            : full.OnCorner ? "The maximum lies on a corner of the likelihood, where the score is not unique"
            : null;
        if (obstacle is not null)
        {
            return TestResult.Unavailable(
                term.Name, added, Caution.Of("proportional-odds-untested",
                    $"{obstacle}. To judge proportional odds, compare yes/no fits of the grades cut at each threshold."));
        }

        OrdinalLikelihood wider = maximizer.NewLikelihood(Varying(term));
        double[] Padded(double[] own) => [.. own, .. new double[added]];
        double[] point = Padded(maximizer.LimitPoint);
        var at = Evaluation.At(wider, point, information: true);
        Subspace? flat = full.Uncertainty.Flat;
        var uncertainty = Uncertainty.At(wider, point, at, flat is null ? null : Subspace.Of(wider.Size, flat.Axes.Select(Padded)));

        // Separated organs say nothing at some thresholds, which leaves those coefficients without a degree of freedom.
        int degrees = added - ((uncertainty.Flat?.Rank ?? 0) - (flat?.Rank ?? 0));
        TestResult test = ScoreTest.Of(
            full.Convergence, new(point, at.Value, at.Score, uncertainty, full.Convergence),
            new(wider.Size, Enumerable.Range(size, added).Select(k => (Vectors.Unit(wider.Size, k), 0.0))));
        return degrees == 0
            ? TestResult.Unavailable(term.Name, added, Caution.Of("nothing-to-test",
                $"The data say nothing of how {Messages.Quote(term.Name)} acts at each threshold.").Naming(term.Name))
            : new(term.Name, test.Statistic, degrees, test.Remark ?? Sparseness(term));
    }

    private Caution? Sparseness(Term term) => design.Counts.Organs.Min() is var fewest && fewest >= FewOrgans * (term.Columns.Length + 1)
        ? null
        : Caution.Of("sparse-grade", $"The grade {Messages.Quote(design.Counts.Names[Array.IndexOf(design.Counts.Organs, fewest)])} has "
            + $"only {Messages.Count(fewest, "organ")}, so the tests of proportional odds can reject too often. Consider merging it with "
            + "its neighbour.", ("count", fewest));

    /// <summary>Each organ's intercept and columns of a term, in coordinates of unit size.</summary>
    private OrganColumns[] Varying(Term term)
    {
        KernelRows rows = design.Sorted;
        int[] chosen = [0, .. term.Columns];
        OrganColumns Chosen(OrganColumns organ) => new(Arrays.Gather(organ.Columns, chosen), null);
        OrganColumns? fellow = rows.Second is null ? null : Chosen(rows.Second);
        ScaledDesign scaled = ScaledDesign.Of(
            rows with { Names = Arrays.Gather(rows.Names, chosen), First = Chosen(rows.First), Second = fellow }, threads: 1);
        OrganColumns Scaled(OrganColumns organ) => new(
            Arrays.Make(chosen.Length, k =>
            {
                double[]? column = k == 0 ? null : Arrays.Make(rows.Rows, _ => scaled.Basis[k, 0]);
                for (int j = 1; j <= k; j++)
                {
                    Vectors.AddScaled(column, scaled.Basis[k, j], organ.Stored[j]);
                }

                return column;
            }),
            null);
        return scaled.Matrix.Second is { } second ? [Scaled(scaled.Matrix.First), Scaled(second)] : [Scaled(scaled.Matrix.First)];
    }
}
