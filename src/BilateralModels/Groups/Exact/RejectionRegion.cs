namespace BilateralModels.Groups;

/// <summary>The tables on which a test rejects equal rates, with its exact size and power.</summary>
public sealed class RejectionRegion : Result
{
    private const string Remedy = "Estimate size and power by simulation, with HomogeneityStudy";

    private readonly ExactProblem problem;
    private readonly double[] cutoffs;

    internal RejectionRegion(ExactDesign design, ProgressRange run)
    {
        Design = design;
        design.Options.RequireWork(ExactProblem.LeastWork(design.Subjects.Count), Remedy);
        problem = new(ClassicModels.ForExactTest(design.Model), design.Options.Statistic, design.Subjects, null, run.Cancellation);
        design.Options.RequireWork(RejectionCutoffs.Work(design, problem), Remedy);
        var listing = new TableListing(problem, Statistic, run.Part(0, 0.4));
        cutoffs = new RejectionCutoffs(design, listing, run.Part(0.4, 0.95)).Find();
        var supremum = new Supremum(listing.Size, listing.Tails(cutoffs), CellBox.Whole, null, run.Cancellation)
            .From(listing.Totals[0].Shares);
        Size = supremum.Value;
        SizeAt = supremum.At;
        run.Finish();
    }

    /// <summary>The design and its test.</summary>
    public ExactDesign Design { get; }

    /// <summary>The greatest chance of rejecting when all groups share one law, to within 2e-8.</summary>
    public double Size { get; }

    /// <summary>The law at which <see cref="Size"/> is reached.</summary>
    public CellPoint SizeAt { get; }

    /// <summary>The exact chance of rejecting. With equal rates and one dependence it is the type I error there.</summary>
    /// <param name="rates">The true rate in each group.</param>
    /// <param name="dependence">The true dependence under the design's model: one value, or one for each group.</param>
    /// <param name="progress">Told the share of the work that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="ArgumentException">A list has the wrong length.</exception>
    /// <exception cref="ModelException">A rate and its dependence lie outside the valid region, or there are too many tables.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public double Power(
        IReadOnlyList<double> rates,
        IReadOnlyList<double> dependence,
        IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(dependence);
        int size = Design.Subjects.Count;
        double[] margins = Require.OneEach(rates, size);
        double[] values = Require.OneEach(dependence, dependence.Count == 1 ? 1 : size);
        double[][] laws = [.. Enumerable.Range(0, size).OrderBy(i => Design.Subjects[i])
            .Select(i => Law(margins[i], values[i % values.Length]).Law(Design.Subjects[i]))];
        Design.Options.RequireWork(problem.Tables.All * problem.WorkPerTable, Remedy);

        Trinomial[] totals = Trinomial.All(problem.Subjects);
        var sums = new double[totals.Length];
        var run = new ProgressRange(progress, cancellationToken);
        (TableWalker Walker, TableStatistic Statistic) Tools() => (new(problem.Sizes, merge: false, cancellationToken), Statistic());
        run.For(sums.Length, Tools, (tools, s) =>
            tools.Walker.Walk(totals[s], _ =>
            {
                double chance = TableListing.IsBeyond(tools.Statistic.Of(tools.Walker.Rows), cutoffs[s]) ? 1 : 0;
                for (int i = 0; i < size && chance > 0; i++)
                {
                    chance *= laws[i][Trinomial.Of(tools.Walker.Rows[i]).Index];
                }

                sums[s] += chance;
            }));
        run.Finish();
        return Math.Min(1, sums.Sum());
    }

    /// <inheritdoc/>
    public override Report ToReport() => SizeAt.AddTo(
        new Report($"Exact size of a test of equal rates, {Design.Model.Name} model")
            .Fact("Subjects", string.Join(", ", Design.Subjects))
            .Fact("Ordered by", ExactTest.Describe(Design.Options.Statistic))
            .Fact("Method", Design.Method is { } method ? ExactTest.Describe(method, Design.Options) : "asymptotic chi-square")
            .Fact("Nominal level", Design.Alpha)
            .Fact("Size", Size),
        "Null law at which the size is reached");

    private TableStatistic Statistic() => new(problem.Model, problem.Kind, problem.Sizes.Length, limits: Design.Method is not null);

    private CellPoint Law(double rate, double dependence)
    {
        var cells = Design.Model.GetCells(new(rate), new(rate), dependence);
        return rate is >= 0 and <= 1 && cells.Least >= -Tolerances.Rounding
            ? new(Math.Max(0, cells.None), Math.Max(0, cells.One), Math.Max(0, cells.Both))
            : throw new ModelException(
                Invariant($"A rate of {rate} with {Design.Model.DependenceName} = {dependence} is outside the valid region of the ")
                + $"{Design.Model.Name} model. Choose values that leave no cell probability below 0.");
    }
}
