using BilateralModels.Regression;

namespace BilateralModels.Simulation;

/// <summary>Makes the random and the expected data of a regression study. Threads may share it.</summary>
internal sealed class RegressionSampler
{
    private const string Left = "left", Right = "right";
    private const int CheckedRows = 4096, PlannedRows = 50_000;

    private readonly TrueModel truth;
    private readonly Covariates covariates;
    private readonly Table shared;
    private readonly TrueSubject[]? sharedSubjects;

    public RegressionSampler(
        BilateralRegression regression, IReadOnlyList<double> coefficients, IReadOnlyList<double> dependence, int subjects,
        Covariates covariates)
    {
        RequireMemory(subjects, coefficients?.Count ?? 0, covariates, replicates: 1);
        this.covariates = covariates;
        shared = covariates.Shared(subjects);
        Table reference = covariates.Vary ? covariates.Population(subjects, CheckedRows) : shared;
        Design = regression.Unmerged(WithPairs(new(reference, new double[reference.RowCount])));
        Coefficients = ValidRegion.Finite(coefficients!, nameof(coefficients));
        Dependence = ValidRegion.Dependence(regression.Model, dependence, Design.StratumNames.Length, "level of DependenceBy");
        if (Coefficients.Length != Design.Encoding.Names.Length)
        {
            throw new ArgumentException(
                Invariant($"Give a coefficient for each of {Messages.List(Design.Encoding.Names)}, in that order: ")
                    + Invariant($"got {Coefficients.Length}."),
                nameof(coefficients));
        }

        RequireAllowed(regression.Model);
        if (covariates.Vary && Array.Exists(Design.Encoding.Formula.Variables, variable => variable.Kind == VariableKind.Spline))
        {
            throw new ModelException("A spline's knots follow the data, so its coefficients have no true value when each replicate draws "
                + "its own covariates. Use HeldFixed or a table of fixed covariates.");
        }

        truth = new(regression.Model, regression.Link, Coefficients, Dependence);
        TrueSubject[] checkedSubjects = Subjects(reference);
        sharedSubjects = covariates.Vary ? null : checkedSubjects;
        MeanCells = Invariant(
            $"{checkedSubjects.Average(item => item.Cells.None):G7} none, {checkedSubjects.Average(item => item.Cells.Both):G7} both");
    }

    /// <summary>The formula on the covariates, which names the coefficients and strata.</summary>
    public PairFrame Design { get; }

    public double[] Coefficients { get; }

    public double[] Dependence { get; }

    /// <summary>The mean chances, which also tell apart two studies whose own code for a covariate, link or model differs.</summary>
    public string MeanCells { get; }

    /// <summary>Refuses a study unless so many of its replicates fit in memory at once.</summary>
    public static void RequireMemory(int subjects, int coefficients, Covariates covariates, int replicates)
    {
        // A subject's true chances, outcome and place in the fit, beside its covariates and each organ's row of the design.
        const int OtherNumbers = 12;
        double numbers = OtherNumbers + (covariates.Pairs.Length > 0 ? 2 : 1) * (covariates.ColumnCount + coefficients);
        MemoryLimit.Require(
            sizeof(double) * numbers * subjects * replicates,
            $"A study of {Messages.Count(subjects, "subject")}",
            replicates > 1 ? "Lower MaxThreads, simulate fewer subjects" : "Simulate fewer subjects");
    }

    public void RequireAllowed(IBilateralModel model)
    {
        if (Design.OrganLevelCovariate is { } covariate && !model.AllowsUnequalRates)
        {
            throw new ModelException($"The {model.Name} model needs one rate for both organs, but {Messages.Quote(covariate)} differs "
                + "between them. Use DonnerModel, RosnerModel or OddsRatioModel.");
        }
    }

    /// <summary>One replicate. With <paramref name="showResponses"/> its table has them in the columns left and right.</summary>
    /// <remarks>A buffer with a place for each subject spares a run of replicates its largest allocation.</remarks>
    public BilateralData Draw(SeededRandom random, double loneShare, bool showResponses, TrueSubject[]? buffer = null)
    {
        Table table = covariates.Draw(shared, random);
        TrueSubject[] subjects = sharedSubjects ?? Subjects(table, buffer);
        var outcomes = new double[subjects.Length];
        bool[]? onRight = loneShare > 0 ? new bool[subjects.Length] : null;
        for (int i = 0; i < outcomes.Length; i++)
        {
            ref readonly TrueSubject subject = ref subjects[i];
            double u = random.NextDouble();
            if (onRight is not null && random.NextDouble() is var side && side < loneShare)
            {
                onRight[i] = side < loneShare / 2;
                outcomes[i] = u < (onRight[i] ? subject.Second : subject.First) ? Outcomes.LoneAffected : Outcomes.LoneUnaffected;
            }
            else
            {
                double upToFirst = subject.Cells.None + subject.Cells.FirstOnly;
                outcomes[i] = (u >= subject.Cells.None ? 1 : 0) + (u >= upToFirst ? 1 : 0)
                    + (u >= upToFirst + subject.Cells.SecondOnly ? 1 : 0);
            }
        }

        bool sidesMatter = showResponses || (onRight is not null && covariates.Pairs.Length > 0);
        return sidesMatter ? Sided(table, outcomes, onRight) : WithPairs(new(table, outcomes));
    }

    /// <summary>Every outcome of every kind of subject, weighted by its chance.</summary>
    public BilateralData Expected(double loneShare)
    {
        Table table = covariates.Population(shared.RowCount, PlannedRows, even: true);
        (double[] counts, Func<double[], BilateralData> weighted) = EveryOutcome(table, Subjects(table), loneShare);
        return weighted(counts);
    }

    /// <summary>The same for a smaller sample of random covariates, which will do for the spread of a statistic.</summary>
    public ExpectedOutcomes Departures(BilateralRegression regression, double loneShare, Func<BilateralData, double[]> statistics)
    {
        Table table = covariates.Population(shared.RowCount, CheckedRows, even: true);
        TrueSubject[] subjects = Subjects(table);
        (double[] counts, Func<double[], BilateralData> weighted) = EveryOutcome(table, subjects, loneShare);
        int kinds = counts.Length / subjects.Length;
        var scores = new RegressionScores(regression, Coefficients, Dependence, subjects, Design.NewRows.Encode(table), kinds);
        double Total(int kind) => counts.Chunk(kinds).Sum(subject => subject[kind]);
        double[] pairs = [Total(0), Total(1) + Total(2), Total(3)];
        return new(counts, scores.Residuals, scores.Scores, weights => statistics(weighted(weights)), pairs, covariates.Vary ? kinds : 0);
    }

    private (double[] Counts, Func<double[], BilateralData> Weighted) EveryOutcome(Table table, TrueSubject[] subjects, double loneShare)
    {
        double each = ExpectedOutcomes.Subjects / subjects.Length;
        double pair = (1 - loneShare) * each;
        double lone = loneShare / 2 * each;
        int kinds = loneShare > 0 ? 8 : 4;
        double Weight(TrueSubject subject, int kind)
        {
            double rate = kind < 6 ? subject.First : subject.Second;
            return kind < 4 ? pair * Math.Max(0, subject.Cells[kind]) : lone * (kind % 2 == 1 ? rate : 1 - rate);
        }

        int count = kinds * subjects.Length;
        table = table.Take(Arrays.Make(count, i => i / kinds));
        Table unswapped = table;
        foreach (OrganPair organs in covariates.Pairs)
        {
            // A lone organ reads the left column, so a lone right one has its value moved there.
            var both = Column.Stack(unswapped.Find(organs.Left), unswapped.Find(organs.Right));
            table = table.With(FirstOf(organs), both.Take(Arrays.Make(count, i => i % kinds < 6 ? i : count + i)));
        }

        double[] outcomes = Arrays.Make(count, i => i % kinds < 6 ? i % kinds : i % kinds - 2.0);
        BilateralData Weighted(double[] weights) => covariates.Pairs.Aggregate(
            new BilateralData(table, outcomes, weights), (all, two) => all.WithOrganCovariate(two.Name, FirstOf(two), two.Right));
        return (Arrays.Make(count, i => Weight(subjects[i / kinds], i % kinds)), Weighted);
    }

    private static string FirstOf(OrganPair organs) => $"{organs.Name} (first)";

    private BilateralData WithPairs(BilateralData data) =>
        covariates.Pairs.Aggregate(data, (all, pair) => all.WithOrganCovariate(pair.Name, pair.Left, pair.Right));

    private BilateralData Sided(Table table, double[] outcomes, bool[]? onRight)
    {
        Column Side(bool right) => new(Arrays.Make(outcomes.Length, i =>
            Outcomes.IsLone(outcomes[i]) ? onRight![i] == right ? outcomes[i] - Outcomes.LoneUnaffected : double.NaN
            : (right ? Outcomes.SecondAffected(outcomes[i]) : Outcomes.FirstAffected(outcomes[i])) ? 1 : 0));
        string left = Left;
        string right = Right;
        while (table.Has(left) || table.Has(right))
        {
            left = left + "_";
            right = right + "_";
        }

        return WithPairs(BilateralData.FromPairs(table.With(left, Side(false)).With(right, Side(true)), left, right));
    }

    private TrueSubject[] Subjects(Table table, TrueSubject[]? buffer = null)
    {
        (OrganColumns first, OrganColumns? second, int[]? stratum, bool[] missing) = Design.NewRows.Encode(table);
        if (Array.IndexOf(missing, true) is >= 0 and var absent)
        {
            throw new BilateralDataException(
                $"A covariate is missing in {table.Place(absent)}. A simulated subject needs every value that the formula uses.");
        }

        return truth.Subjects(first, second, stratum, buffer ?? new TrueSubject[missing.Length]);
    }
}
