namespace BilateralModels.Regression;

/// <summary>Predicts each part of the subjects from the others, under each of some ridges.</summary>
internal sealed class CrossValidation
{
    // A held-out response that the fit calls impossible, as the log and identity links can, counts as this unlikely.
    private const double LeastChance = 1e-12;

    // With more coefficients a search for other peaks at every scale takes minutes, so each fit climbs on from the last scale's.
    private const int MostSearched = 25;

    private readonly BilateralRegression regression;
    private readonly KernelRows rows;
    private readonly int folds;

    // A row's subjects take consecutive places in a queue that is dealt to the folds, so a row of counts is spread over them.
    private readonly long[] firstPlace;

    public CrossValidation(BilateralRegression regression, KernelRows rows, int folds, long seed)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(folds, 2);
        this.regression = regression;
        this.rows = rows;
        this.folds = folds;
        firstPlace = new long[rows.Rows];
        int[] order = Arrays.Make(rows.Rows, row => row);
        new SeededRandom(seed).Shuffle(order);

        // Like outcomes stand together, so that every fold gets its share of a rare one.
        long subjects = 0;
        foreach (int row in order.OrderBy(row => AffectedShare(rows.Outcome[row])))
        {
            firstPlace[row] = subjects;
            subjects = subjects + SubjectsIn(row);
        }

        long Lacking(double share) => order.Where(row => AffectedShare(rows.Outcome[row]) != share).Sum(SubjectsIn);
        if (subjects < folds || Math.Min(Lacking(0), Lacking(1)) < 2)
        {
            throw new BilateralDataException(subjects < folds
                ? Invariant($"There are only {subjects} subjects for {folds} folds. Pass a smaller number as folds.")
                : "Cross-validation needs two subjects with an affected organ, and two with an unaffected one. Use Penalty.Ridge(2.5).");
        }
    }

    public RidgeTrial[] Deviances(Penalty[] ridges, CancellationToken cancellation)
    {
        double[] scales = ColumnScales.Of(rows).Scales;
        var results = new (double Deviance, double Organs, bool Converged)[folds][];
        new ChunkRunner(fold => results[fold] = Predict(fold, ridges, scales, cancellation)).Run(folds, regression.MaxThreads);
        double organs = rows.Tally.Organs;
        return Arrays.Make(ridges.Length, k =>
        {
            double mean = results.Sum(fold => fold[k].Deviance) / organs;
            double variance = results.Sum(fold => fold[k].Organs * Math.Pow(fold[k].Deviance / fold[k].Organs - mean, 2)) / organs;
            return new RidgeTrial(ridges[k].Scale!.Value, mean, Math.Sqrt(variance / (folds - 1)), results.All(fold => fold[k].Converged));
        });
    }

    /// <summary>The weight of a row that a fold holds out.</summary>
    public double HeldOut(int row, int fold)
    {
        long Dealt(long places) => (places + folds - 1 - fold) / folds;
        return (Dealt(firstPlace[row] + SubjectsIn(row)) - Dealt(firstPlace[row])) * (WeightOf(row) / SubjectsIn(row));
    }

    private static double AffectedShare(double outcome) => Outcomes.IsLone(outcome) ? outcome - Outcomes.LoneUnaffected
        : outcome == Outcomes.None ? 0 : outcome == Outcomes.Both ? 1 : 0.5;

    private double WeightOf(int row) => rows.Weight?[row] ?? 1;

    // A weight that is no count belongs to one subject.
    private long SubjectsIn(int row) => double.IsInteger(WeightOf(row)) ? (long)WeightOf(row) : 1;

    private (double Deviance, double Organs, bool Converged)[] Predict(int fold, Penalty[] ridges, double[] scales, CancellationToken token)
    {
        double[] held = Arrays.Make(rows.Rows, row => HeldOut(row, fold));
        KernelRows training = rows.Regrouped(Arrays.Make(rows.Rows, row => WeightOf(row) - held[row]));
        double[]? coefficients = null;
        double[] last = [];
        return Array.ConvertAll(ridges, ridge =>
        {
            var maximizer = new BilateralMaximizer(
                training, regression.Model, regression.Link, regression.Fitter, penalty: RidgePenalty.Of(scales, ridge.Scale!.Value))
            {
                TrustsStart = true,
            };
            double[]? start = coefficients is null || rows.Width <= MostSearched ? null
                : [.. maximizer.Design.Coordinates(coefficients, rows.Width), .. last[rows.Width..]];
            (maximizer, Solution solution) = maximizer.Fit(start, new(null, token));
            coefficients = maximizer.Design.Coefficients.Multiply(solution.Point.AsSpan(0, rows.Width));
            last = solution.Point;
            (double deviance, double organs) = Loss(coefficients, held);
            return (deviance, organs, solution.Convergence.Converged);
        });
    }

    /// <summary>Each organ is scored by its own rate, since a new pair can lie outside the valid region of the model's cells.</summary>
    private (double Deviance, double Organs) Loss(double[] coefficients, double[] held)
    {
        double deviance = 0;
        double organs = 0;
        Link link = regression.Link;
        void Add(OrganColumns organ, int row, bool affected)
        {
            double eta = (organ.Offset?[row] ?? 0) + coefficients.Select((coefficient, j) => coefficient * organ[row, j]).Sum();
            LinkValue value = link.Evaluate(Math.Clamp(eta, link.Domain.Lower, link.Domain.Upper));
            deviance -= 2 * held[row] * Math.Log(Math.Max(affected ? value.Rate : value.Complement, LeastChance));
            organs += held[row];
        }

        foreach (int row in Arrays.Where(rows.Rows, row => held[row] > 0))
        {
            Add(rows.First, row, Outcomes.FirstAffected(rows.Outcome[row]));
            if (!Outcomes.IsLone(rows.Outcome[row]))
            {
                Add(rows.Second ?? rows.First, row, Outcomes.SecondAffected(rows.Outcome[row]));
            }
        }

        return (deviance, organs);
    }
}
