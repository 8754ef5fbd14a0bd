namespace BilateralModels.Likelihoods;

/// <summary>Condenses a study to a few dozen rows whose one covariate is a fitted predictor.</summary>
internal static unsafe class BinnedPredictor
{
    // Within so narrow a part of the predictors' range, a row at their mean stands in well for them all.
    private const int Bins = 10;

    /// <summary>
    /// A row for each outcome in each bin. The least and greatest predictors of each segment have bins of their own, so the valid region
    /// stays as it was.
    /// </summary>
    public static KernelRows Of(BilateralLikelihood likelihood, double[] point)
    {
        KernelRows design = likelihood.Design.Matrix;
        (double Least, double Most)[] ranges = Arrays.Make(design.Segments.Length, _ => (double.PositiveInfinity, double.NegativeInfinity));
        void Visit(Action<Block, int> visitor)
        {
            int segment = -1;
            likelihood.VisitPredictors(point, block => visitor(block, segment += block.Start == block.Segment.Start ? 1 : 0));
        }

        Visit((block, s) =>
        {
            (double least, double most) = Extremes.Of(block.First.Eta, block.Count);
            ranges[s] = (Math.Min(least, ranges[s].Least), Math.Max(most, ranges[s].Most));
        });

        const int Codes = (int)Outcomes.LoneAffected + 1;
        const int PerSegment = (Bins + 2) * Codes;
        double[] weights = new double[ranges.Length * PerSegment];
        double[] sums = new double[ranges.Length * PerSegment];
        Visit((block, s) =>
        {
            (double least, double most) = ranges[s];
            double perUnit = Bins / (most - least);
            for (int i = 0; i < block.Rows; i++)
            {
                double eta = block.First.Eta[i];
                double weight = design.Weight?[block.Start + i] ?? 1;
                int bin = eta == most ? Bins + 1 : eta == least ? 0 : 1 + (int)((eta - least) * perUnit);
                int cell = s * PerSegment + bin * Codes + (int)design.Outcome[block.Start + i];
                weights[cell] += weight;
                sums[cell] += weight * eta;
            }
        });

        return KernelRows.Arrange(
            ["(Intercept)", "predictor"],
            new([null, Arrays.Make(sums.Length, cell => sums[cell] / weights[cell])], null),
            null,
            Arrays.Make(sums.Length, cell => (double)(cell % Codes)),
            weights,
            Arrays.Make(sums.Length, cell => design.Segments[cell / PerSegment].Stratum),
            design.Strata);
    }
}
