namespace BilateralModels.Groups;

/// <summary>A group as rows of a regression: its counts, its covariates and its dependence stratum.</summary>
internal readonly record struct GroupRow(Tally Counts, double[] Covariates, int Stratum);

/// <summary>The regression's likelihood and fitters, applied to groups. It makes the fitted model for any question about them.</summary>
internal sealed class GroupRegression
{
    public GroupRegression(GroupRow[] rows, IBilateralModel model, EffectScale scale, IDependenceTerm? others = null)
    {
        T[] Spread<T>(Func<GroupRow, T> value) => [.. rows.SelectMany(row => Enumerable.Repeat(value(row), Codes.Length))];
        IEnumerable<int> columns = Enumerable.Range(0, rows[0].Covariates.Length);
        var design = KernelRows.Arrange(
            [.. columns.Select(j => Invariant($"column {j + 1}"))],
            new([.. columns.Select(j => Spread(row => row.Covariates[j]))], null),
            null,
            [.. rows.SelectMany(_ => Codes)],
            [.. rows.SelectMany(row => Weights(row.Counts))],
            Spread(row => row.Stratum),
            rows.Max(row => row.Stratum) + 1);

        // The search for other peaks is cheap with few groups, so it is then always made for a model that is prone to them.
        bool search = (ModelKernel.For(model).PeaksInOneRate && rows.Length <= 10) || rows.Any(row => row.Counts.Subjects < 30);
        Maximizer = new(design, model, scale.Link()) { HasSmallLevel = search, Others = others };
    }

    /// <summary>The outcomes of a group's five rows.</summary>
    public static double[] Codes { get; } =
        [Outcomes.None, Outcomes.FirstOnly, Outcomes.Both, Outcomes.LoneUnaffected, Outcomes.LoneAffected];

    public BilateralMaximizer Maximizer { get; }

    public static double[] Weights(Tally counts) => [counts.None, counts.One, counts.Both, counts.LoneUnaffected, counts.LoneAffected];

    /// <summary>A regression with a coefficient for each group.</summary>
    public static GroupRegression Saturated(
        IReadOnlyList<(Tally Counts, int Stratum)> groups, IBilateralModel model, EffectScale scale, IDependenceTerm? others = null) =>
        new([.. groups.Select((group, i) => new GroupRow(group.Counts, Vectors.Unit(groups.Count, i), group.Stratum))], model, scale,
            others);

    /// <summary>
    /// The unrestricted fit, ready for tests and intervals. It has the cautions of the fit that it answers for, and takes any coefficients
    /// that the closed forms have found. Cancellation stops its refits too.
    /// </summary>
    public Inference Fit(CautionList cautions, CancellationToken cancellation, double[]? coefficients = null, string[]? strata = null)
    {
        Solution? found = Maximizer.Maximize(null, null, cancellation);
        if (coefficients is not null)
        {
            // The closed forms have searched every peak, so the climb is repeated from theirs if that is higher.
            IEnumerable<(double[], double)> held = coefficients.Index().Where(entry => double.IsFinite(entry.Item))
                .Select(entry => (Maximizer.Coefficient(entry.Index), entry.Item));
            Solution? known = Maximizer.Maximize(new(Maximizer.Size, held), null, cancellation);
            bool higher = known is not null && !(found?.LogLikelihood >= known.LogLikelihood - 10 * Tolerances.SameHeight);
            found = higher ? Maximizer.Maximize(null, known!.Point, cancellation) : found;
        }

        Solution solution = found ?? throw new ModelException(
            $"No valid parameters of the {Maximizer.Model.Name} model make these counts possible. "
            + "Check its GetCells, or use another model.");
        var model = new FittedModel(solution, Maximizer.Functions(), Maximizer.Design.Matrix.Names, () => cautions, Maximizer.Model, strata)
        {
            IsPart = true,
        };
        return new(model, Maximizer, cancellation);
    }
}
