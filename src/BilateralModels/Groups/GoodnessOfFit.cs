namespace BilateralModels.Groups;

/// <summary>
/// Tests of a model against the table's own proportions. Their degrees of freedom are the free cells less the parameters.
/// </summary>
public sealed class GoodnessOfFit : Result
{
    private readonly string note;

    private GoodnessOfFit(double deviance, double pearson, int freedom, bool sparse, CautionList cautions)
    {
        Deviance = new("Deviance", Math.Max(0, deviance), freedom) { Inherited = cautions };
        Pearson = new("Pearson", pearson, freedom) { Inherited = cautions };
        note = sparse ? "Over a fifth of the expected counts are below 5, so the goodness-of-fit p-values are rough." : "";
    }

    /// <summary>Twice the log-likelihood by which the model falls short.</summary>
    public TestResult Deviance { get; }

    /// <summary>The sum over cells of (observed − expected)² / expected.</summary>
    public TestResult Pearson { get; }

    /// <inheritdoc/>
    public override Report ToReport() => AddTo(new Report("Goodness of fit")).Warn(Deviance.Inherited);

    /// <summary>The tests, or null where the model has a parameter for every free cell.</summary>
    internal static GoodnessOfFit? Of(Tally[] groups, GroupSolver fit, int parameters, CautionList cautions)
    {
        double deviance = 0;
        double pearson = 0;
        int freedom = -parameters;
        int cells = 0;
        int sparse = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            Tally counts = groups[i];
            CellPoint chances = fit.Law(i, groups[i]);

            // A rate of 0 or 1 leaves nothing else in its group free.
            freedom += GroupCells.IsUniform(counts) ? 1 : (counts.Pairs > 0 ? 2 : 0) + (counts.Lone > 0 ? 1 : 0);
            Add(counts.None, counts.Pairs, chances.None);
            Add(counts.One, counts.Pairs, chances.One);
            Add(counts.Both, counts.Pairs, chances.Both);
            Add(counts.LoneAffected, counts.Lone, chances.Rate);
            Add(counts.LoneUnaffected, counts.Lone, chances.None + chances.One / 2);
        }

        return freedom > 0 ? new(deviance, pearson, freedom, 5 * sparse > cells, cautions) : null;

        void Add(double observed, double subjects, double chance)
        {
            double expected = subjects * chance;
            deviance += observed > 0 ? 2 * observed * Math.Log(observed / expected) : 0;
            pearson += expected > 0 ? (observed - expected) * (observed - expected) / expected : 0;
            cells += subjects > 0 ? 1 : 0;
            sparse += subjects > 0 && expected < 5 ? 1 : 0;
        }
    }

    internal Report AddTo(Report report) => TestResult.AddTo(report, "Goodness of fit", [Deviance, Pearson]).Note(note);
}
