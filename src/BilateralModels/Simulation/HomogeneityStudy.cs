using BilateralModels.Groups;

namespace BilateralModels.Simulation;

/// <summary>A study of the tests that some groups have equal rates.</summary>
public sealed record HomogeneityStudy : Study
{
    private const int MostSubjects = 1_000_000_000, ChunkGroups = 1000;

    private readonly int[] subjects;

    /// <summary>Describes a study.</summary>
    /// <param name="model">The model that the tables are drawn from.</param>
    /// <param name="rates">The true rate of each of two or more groups.</param>
    /// <param name="dependence">One true value, one for each group, or none under independence.</param>
    /// <param name="subjects">The subjects in each group. Their proportions are the allocation that a plan keeps.</param>
    /// <exception cref="ArgumentException">A list has the wrong length, a rate is not between 0 and 1, or a group is empty.</exception>
    /// <exception cref="ModelException">The dependence is outside the valid region, which the message gives.</exception>
    public HomogeneityStudy(
        IBilateralModel model, IReadOnlyList<double> rates, IReadOnlyList<double> dependence, IReadOnlyList<int> subjects)
        : base(model)
    {
        ArgumentNullException.ThrowIfNull(subjects);
        Model = model;
        Rates = ValidRegion.Finite(rates, nameof(rates)).AsReadOnly();
        this.subjects = [.. subjects];
        if (Rates.Count < 2 || subjects.Count != Rates.Count)
        {
            throw new ArgumentException(
                "Give two or more groups a rate and a number of subjects each: "
                    + Invariant($"got {Rates.Count} rates and {subjects.Count} numbers."),
                Rates.Count < 2 ? nameof(rates) : nameof(subjects));
        }

        if (Rates.Any(rate => rate is < 0 or > 1))
        {
            throw new ArgumentOutOfRangeException(nameof(rates), $"The valid range of a rate is 0 to 1: got {StudyLayout.Join(Rates)}.");
        }

        if (subjects.Min() < 1 || subjects.Sum(size => (long)size) > MostSubjects)
        {
            throw new ArgumentOutOfRangeException(
                nameof(subjects),
                $"Each group needs at least 1 subject, and all together at most a billion: got {StudyLayout.Join(subjects)}.");
        }

        Dependence = ValidRegion.Dependence(model, dependence, Rates.Count, "group").AsReadOnly();
        Scope = Dependence.Count > 1 ? DependenceScope.PerGroup : DependenceScope.Common;
        for (int i = 0; i < Dependence.Count; i++)
        {
            (Margin, Margin)[] sharing =
            [
                .. (Dependence.Count == 1 ? Rates : [Rates[i]]).Select(rate => (new Margin(rate), new Margin(rate))),
            ];
            if (!ValidRegion.Admits(ModelKernel.For(model), Dependence[i], sharing))
            {
                throw ValidRegion.Refusal(model, Dependence[i], sharing, Dependence.Count == 1
                    ? $"at the rates {StudyLayout.Join(Rates)}"
                    : Invariant($"in group {i + 1}, at the rate {Rates[i]}"));
            }
        }
    }

    /// <summary>The model that the tables are drawn from.</summary>
    public IBilateralModel Model { get; }

    /// <summary>The true rates.</summary>
    public IReadOnlyList<double> Rates { get; }

    /// <summary>The true dependence.</summary>
    public IReadOnlyList<double> Dependence { get; }

    /// <summary>The subjects in each group.</summary>
    public IReadOnlyList<int> Subjects => subjects.AsReadOnly();

    /// <summary>Whether the fits share one dependence. The default is that they do when the study was given one value.</summary>
    public DependenceScope Scope
    {
        get;
        init =>
            field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Scope), value, "Use Common or PerGroup.");
    }

    /// <summary>The table of one replicate of <see cref="Study.Run"/>. Its groups are named 1, 2 and so on.</summary>
    /// <param name="seed">The seed.</param>
    /// <param name="replicate">The replicate's number, from 0.</param>
    public GroupTable Draw(long seed, long replicate = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(replicate);
        var random = new Numerics.SeededRandom(seed, replicate);
        return new([.. Samplers().Select((sampler, i) => GroupCounts.Of(Invariant($"{i + 1}"), sampler.Draw(random)))]);
    }

    /// <inheritdoc/>
    public override StudyPlan Plan() => MakePlan(default);

    internal override StudyPlan MakePlan(CancellationToken cancellationToken)
    {
        // A group's outcomes are none, one and both, and then a lone organ that is spared or affected.
        const int Kinds = 5;
        StudyLayout layout = Describe(LoneShare > 0);
        double[] Counts(int[] sizes) => [.. sizes.SelectMany(IEnumerable<double> (size, i) =>
        {
            double scaled = size * ExpectedOutcomes.Subjects / sizes.Sum();
            double pairs = scaled * (1 - LoneShare);
            double lone = scaled * LoneShare;
            double Count(double cell) => cell > 10 * Tolerances.LastDigit * Rates[i] ? pairs * cell : 0;
            Cells cells = CellsOf(i);
            return [Count(cells.None), Count(cells.One), Count(cells.Both), lone * (1 - Rates[i]), lone * Rates[i]];
        })];
        static Tally[] Tallies(double[] counts) => [.. counts.Chunk(Kinds).Select(n => new Tally(n[0], n[1], n[2], n[3], n[4]))];
        IEnumerable<double[]> ByGroup(Func<double, Cells, double[]> scores) => Rates.Select(double[] (rate, i) =>
            [.. new double[Kinds * i], .. scores(rate, CellsOf(i)), .. new double[Kinds * (Rates.Count - i - 1)]]);

        double[] own = Counts(subjects);
        var analysis = new GroupAnalysis(this, layout, cancellationToken);
        var expected = new ExpectedOutcomes(
            own,
            ByGroup((rate, _) => [-2 * rate, 1 - 2 * rate, 2 - 2 * rate, -rate, 1 - rate]),
            ByGroup((_, cells) => [-cells.One, 1 - cells.One, -cells.One, 0, 0]).Concat(ByGroup((rate, _) => [0, 0, 0, -rate, 1 - rate])),
            counts => analysis.Statistics(Tallies(counts)),
            Arrays.Make(FittedModel.DependenceName is null ? 0 : 3, affected => own.Chunk(Kinds).Sum(group => group[affected])));
        bool onEdge = analysis.Fit(Tallies(own)).Convergence.OnBoundary;
        bool wrongModel = !FittedModel.Equals(Model) || (Scope == DependenceScope.Common && Dependence.Distinct().Count() > 1);
        double[] Statistics(int[] sizes) => new GroupAnalysis(this, layout, default).Statistics(Tallies(Counts(sizes)));
        return new(layout, subjects, Statistics, expected, StudyPlan.CautionsOf(onEdge, wrongModel));
    }

    internal override StudyRunner Prepare(CancellationToken cancellationToken)
    {
        StudyLayout layout = Describe(subjects.Any(size => Lone(size) > 0));
        GroupSampler[] samplers = Samplers();
        int chunk = GroupSolver.For(FittedModel, Scope, samplers.Length) is GroupWorkspace && GeeCovariance is null
            ? ChunkGroups : ChunkGroups / 50;
        return new(layout, Math.Max(1, chunk / samplers.Length), () =>
        {
            var analysis = new GroupAnalysis(this, layout, cancellationToken);
            var table = new Tally[samplers.Length];
            return (index, random, totals) =>
            {
                for (int i = 0; i < table.Length; i++)
                {
                    table[i] = samplers[i].Draw(random);
                }

                analysis.Record(index, table, totals);
            };
        });
    }

    private int Lone(int size) => (int)Math.Round(size * LoneShare, MidpointRounding.AwayFromZero);

    private double DependenceOf(int group) => Dependence.Count == 0 ? 0 : Dependence[Dependence.Count > 1 ? group : 0];

    private Cells CellsOf(int group) => ModelKernel.For(Model).CellsAt(new(Rates[group]), new(Rates[group]), DependenceOf(group));

    private GroupSampler[] Samplers() =>
        Arrays.Make(subjects.Length, i => new GroupSampler(subjects[i] - Lone(subjects[i]), Lone(subjects[i]), Rates[i], CellsOf(i)));

    private StudyLayout Describe(bool loneOrgans)
    {
        IEnumerable<int> groups = Enumerable.Range(0, Rates.Count);
        IEnumerable<(string, double)> dependence = Dependence.Count == 0 || !FittedModel.Equals(Model) ? []
            : Scope == DependenceScope.PerGroup ? groups.Select(i => (Invariant($"{Model.DependenceName}[{i + 1}]"), DependenceOf(i)))
            : Dependence.Distinct().Count() == 1 ? [(Model.DependenceName!, Dependence[0])]
            : [];
        (string, string)[] settings =
        [
            .. CommonSettings(Model), ("Rates", StudyLayout.Join(Rates)),
            ("Dependence", Dependence.Count == 0 ? "none" : StudyLayout.Join(Dependence)),
            ("Subjects", StudyLayout.Join(subjects)), ("Fitted dependence", Scope == DependenceScope.Common ? "common" : "per group"),
        ];
        TestKind[] tests = [.. Enum.GetValues<TestKind>().Where(kind => kind switch
        {
            TestKind.RosnerType => !loneOrgans,
            TestKind.Gee => GeeCovariance is not null,
            _ => true,
        })];
        (string, double)[] parameters = [.. groups.Select(i => (Invariant($"rate[{i + 1}]"), Rates[i])), .. dependence];
        return new("Homogeneity study", settings, Alpha, Level, Rates.Count - 1, Rates.Distinct().Count() == 1, tests, parameters);
    }
}
