namespace BilateralModels.Groups;

/// <summary>Finds, for each set of column totals, the cutoff beyond which a test rejects.</summary>
internal sealed class RejectionCutoffs(ExactDesign design, TableListing listing, ProgressRange run)
{
    private const int Bisections = 44;

    // A p-value that equals the level, such as 1/20, must not be lost to rounding.
    private readonly double alpha = design.Alpha * (1 + Tolerances.Rounding);

    public static double Work(ExactDesign design, ExactProblem problem) => problem.ListingWork + problem.SupremumWork + design.Method switch
    {
        ExactMethod.Maximized => 10 * problem.SupremumWork,
        ExactMethod.EstimatedMaximized => Bisections * problem.CutoffsWork + 10 * problem.SupremumWork,
        ExactMethod.BergerBoos => Trinomial.Count(problem.Subjects) * problem.SupremumWork / 4,
        _ => 0,
    };

    public double[] Find() => design.Method switch
    {
        ExactMethod.Conditional => listing.ConditionalCutoffs(alpha),
        ExactMethod.Estimated => listing.EstimatedCutoffs(alpha, run),
        ExactMethod.Maximized => Everywhere(HighestCutoff(CellBox.Whole, listing.Totals[0], alpha)),
        ExactMethod.EstimatedMaximized => EstimatedMaximized(),
        ExactMethod.BergerBoos => BergerBoos(),
        _ => Everywhere(TableStatistic.Threshold(Tails.ChiSquareCritical(alpha, design.Subjects.Count - 1))),
    };

    private double[] Everywhere(double cutoff) => [.. listing.Totals.Select(_ => cutoff)];

    private bool Keeps(double level, double[] tails, CellBox box, Trinomial start) =>
        new Supremum(listing.Size, tails, box, level, run.Cancellation).From(start.Shares).Value <= level;

    private double HighestCutoff(CellBox box, Trinomial start, double level) =>
        listing.Cutoff(TableListing.Last(listing.Count, count => Keeps(level, listing.Tails(count), box, start)));

    private double[] BergerBoos()
    {
        double epsilon = design.Options.Epsilon;
        var cutoffs = new double[listing.Totals.Length];
        run.For(cutoffs.Length, () => listing.Totals, (totals, s) =>
            cutoffs[s] = HighestCutoff(CellBox.Around(totals[s], epsilon), totals[s], alpha - epsilon));
        return cutoffs;
    }

    // Bisects for the greatest E p-value whose region still keeps the level.
    private double[] EstimatedMaximized()
    {
        (double Level, double[] Cutoffs) low = (0, []);
        (double Level, double[] Cutoffs) high = (1, []);
        for (int i = 0; i < Bisections; i++)
        {
            double level = (low.Level + high.Level) / 2;
            double[] cutoffs = listing.EstimatedCutoffs(level, run.Part(i / (Bisections + 1.0), (i + 1) / (Bisections + 1.0)));
            bool keeps = cutoffs.SequenceEqual(low.Cutoffs)
                || (!cutoffs.SequenceEqual(high.Cutoffs) && Keeps(alpha, listing.Tails(cutoffs), CellBox.Whole, listing.Totals[0]));
            low = keeps ? (level, cutoffs) : low;
            high = keeps ? high : (level, cutoffs);
        }

        return listing.EstimatedCutoffs(low.Level / ExactEngine.TieFactor, run.Part(Bisections / (Bisections + 1.0), 1));
    }
}
