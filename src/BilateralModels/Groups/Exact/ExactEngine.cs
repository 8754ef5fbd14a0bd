namespace BilateralModels.Groups;

/// <summary>An exact p-value, a bound on how far the true one can lie above it, and the law at which it was reached.</summary>
internal readonly record struct ExactValue(double PValue, double ErrorBound, CellPoint? At);

/// <summary>Computes the p-value of one table by each exact method. The table is given by its column totals and its statistic.</summary>
internal sealed class ExactEngine(ExactProblem problem, Trinomial totals, double statistic, ExactOptions options)
{
    /// <summary>E p-values within this factor of each other are tied.</summary>
    public const double TieFactor = 1 + Tolerances.Cancellation;

    public const string Remedy = "Use TestMonteCarlo, which estimates the conditional or the E p-value of a table of any size";

    // The E test leaves out totals only if together they could add no more than this share of the conditional p-value.
    private const double Skipped = 1e-10;

    private readonly double threshold = TableStatistic.Threshold(statistic);

    public ExactValue Run(ExactMethod method, ProgressRange run)
    {
        ExactValue value = threshold <= 0 ? new(1, 0, method == ExactMethod.Conditional ? null : totals.Shares) : method switch
        {
            ExactMethod.Conditional => new(Conditional(run), 0, null),
            ExactMethod.Estimated => Estimated(run),
            ExactMethod.Maximized => Maximized(CellBox.Whole, 0, run),
            ExactMethod.BergerBoos => Maximized(CellBox.Around(totals, options.Epsilon), options.Epsilon, run),
            _ => EstimatedMaximized(run),
        };
        run.Finish();
        return value with { PValue = Math.Min(1, value.PValue) };
    }

    private double Conditional(ProgressRange run)
    {
        options.RequireWork(problem.TailWork(totals), Remedy);
        var pieces = new double[problem.Tail().Prepare(totals)];
        run.For(pieces.Length, Prepared, (tail, i) => pieces[i] = tail.Piece(i, threshold));
        return pieces.Sum();

        IConditionalTail Prepared()
        {
            IConditionalTail tail = problem.Tail();
            tail.Prepare(totals);
            return tail;
        }
    }

    private ExactValue Estimated(ProgressRange run)
    {
        double all = Trinomial.Count(totals.Size);
        TotalsAbove(Skipped / all);
        double least = Math.Max(Skipped * Conditional(run.Part(0, 0.01)) / all, Tolerances.Least);
        List<(Trinomial Totals, double Probability)> likely = TotalsAbove(least);
        double[] tails = Tails([.. likely.Select(term => term.Totals)], run.Part(0.01, 1));
        return new(Vectors.Dot(tails, [.. likely.Select(term => term.Probability)]), (all - likely.Count) * least, totals.Shares);
    }

    private List<(Trinomial Totals, double Probability)> TotalsAbove(double least)
    {
        List<(Trinomial Totals, double Probability)> likely = [];
        double work = 0;
        foreach ((Trinomial Totals, double Probability) term in LikelyTotals.Around(totals, least))
        {
            work += problem.TailWork(term.Totals);
            options.RequireWork(work, Remedy);
            likely.Add(term);
        }

        return likely;
    }

    private ExactValue Maximized(CellBox box, double added, ProgressRange run)
    {
        options.RequireWork(problem.AllTailsWork + problem.SupremumWork, Remedy);
        return Highest(Tails(Trinomial.All(totals.Size), run.Part(0, 0.95)), box, added, run);
    }

    private ExactValue EstimatedMaximized(ProgressRange run)
    {
        options.RequireWork(problem.ListingWork + problem.SupremumWork, Remedy);
        var listing = new TableListing(problem, problem.Statistic, run.Part(0, 0.6));
        double[] cutoffs = listing.EstimatedCutoffs(listing.EstimatedPValue(totals, threshold) * TieFactor, run.Part(0.6, 0.95));
        return Highest(listing.Tails(cutoffs), CellBox.Whole, 0, run);
    }

    private ExactValue Highest(double[] tails, CellBox box, double added, ProgressRange run)
    {
        var supremum = new Supremum(totals.Size, tails, box, null, run.Cancellation).From(totals.Shares);
        return new(supremum.Value + added, supremum.Gap, supremum.At);
    }

    private double[] Tails(Trinomial[] each, ProgressRange run)
    {
        var tails = new double[each.Length];
        run.For(each.Length, problem.Tail, (tail, s) =>
        {
            for (int piece = tail.Prepare(each[s]) - 1; piece >= 0; piece--)
            {
                tails[s] += tail.Piece(piece, threshold);
            }
        });
        return tails;
    }
}
