namespace BilateralModels.HypothesisTests;

/// <summary>The mean fitted rates of each subgroup at each level of a column, and the delta method for comparing them.</summary>
internal sealed class Standardization
{
    private readonly FormulaFit fit;
    private readonly StandardSample standard;

    // By subgroup and then by level.
    private readonly FittedMean[][] means;

    public Standardization(FormulaFit fit, string column, IReadOnlyList<string>? levels, string? by)
    {
        standard = new(fit.Sample, [.. fit.Predictor.Parts.Select(part => part.Coding)], column, levels, by);
        this.fit = fit;
        Column = standard.Column;
        By = by;
        Levels = standard.Levels;
        Subgroups = standard.Subgroups;
        means = Arrays.Make(Subgroups.Length, g =>
        {
            (int[] rows, double[] shares) = standard.RowsOf(g);
            return Array.ConvertAll(standard.Tables, table => fit.Predictor.Average(table, rows, shares));
        });
        Cautions = CautionList.Of(
        [
            .. fit.Model.Cautions.And(fit.DeltaMethodDoubt),
            .. standard.Cautions,
            .. Levels.Where((_, k) => means.Any(rates => !rates[k].InDomain)).Select(
                level => Caution.Of("rate-out-of-range", $"At {Messages.Quote(level)} the link gives some organs a {Family.OutOfRange}. "
                    + "They count at the nearer end.").Naming(level)),
        ]);
    }

    public string Column { get; }

    /// <summary>By level, each member's fitted mean, if the errors allow for the sampling of the covariates. Otherwise null.</summary>
    public double[][]? Fitted { get; private set; }

    public string? By { get; }

    public string[] Levels { get; }

    /// <summary>The subgroups, or one without a name.</summary>
    public string[] Subgroups { get; }

    public CautionList Cautions { get; }

    /// <summary>Why a test between subgroups has little or no meaning, or null if the model lets the effect differ between them.</summary>
    public Caution? Uniformity => HasTerm(columns => columns.Contains(By, StringComparer.OrdinalIgnoreCase)) ? null
        : Caution.Of("no-interaction", $"The formula has no interaction of '{Column}' with '{By}', so the model does not let the effect "
            + $"depend on '{By}' itself. The subgroups differ only through their baseline{(Family.IsChance ? " risk" : "")} and other "
            + $"covariates. Add {Column} * {By} "
            + "to ask whether it does.").Naming(Column, By!);

    public string DesignNote => fit.Model.Survey is { } survey ? $"These {Family.Mean}s follow the survey design: {survey}." : "";

    public bool HasOtherCovariates => fit.Columns.Count > 1;

    public Family Family => fit.Predictor.Family;

    /// <summary>Whether every mean is above 0, or may be 0 only at the end of its range, so that their ratios mean something.</summary>
    public bool HasRatios => Family.Range.Lower == 0 || means.All(own => own.All(mean => mean.Value > 0));

    private FittedModel Model => fit.Model;

    /// <summary>The same means, with errors that allow for the sampling of the covariates.</summary>
    public Standardization Sampled()
    {
        var copy = (Standardization)MemberwiseClone();
        copy.Fitted = [.. standard.Tables.Select(table => fit.Predictor.Expectations(table, fit.Sample.Rows))
            .Select(expected => Arrays.Make(fit.Sample.Count, m => expected(m)[fit.Predictor.Cut]))];
        return copy;
    }

    public Interval Mean(int subgroup, int k, double level)
    {
        FittedMean mean = means[subgroup][k];
        double error = Error(mean.Determined, mean.Gradient, subgroup, (k, 1));
        ParameterScale range = Family.Range;
        return Family.IsChance ? Model.Chance(Levels[k], mean.Value, 1 - mean.Value, error, level, mean.Gradient)
            : Model.Derived(Levels[k], range.ToWorking(mean.Value), error / range.Slope(mean.Value), range, gradient: mean.Gradient)
                .Interval(level).WithoutAdvice();
    }

    /// <summary>The difference or the ratio of level k to an earlier one.</summary>
    public Interval Compare(int subgroup, int k, int earlier, bool ratio, double level)
    {
        (double estimate, double[] gradient, bool determined) = Effect(subgroup, k, earlier, ratio);
        string name = $"{Levels[k]} {(ratio ? '/' : '-')} {Levels[earlier]}";
        double Slope(int at) => ratio ? 1 / means[subgroup][at].Value : 1;
        double error = Error(determined, gradient, subgroup, (k, Slope(k)), (earlier, -Slope(earlier)));
        Parameter effect = Model.Derived(name, estimate, error, ratio ? ParameterScale.Ratio : Family.Differences, ratio ? 1 : 0, gradient);
        Interval wald = effect.Tested(level).WithoutAdvice();
        return ratio || !Family.IsChance || !effect.HasSpread ? wald
            : RateDifference.Combine(wald, Mean(subgroup, k, level), Mean(subgroup, earlier, level), effect.Law);
    }

    /// <summary>The Wald test that every subgroup has the same differences, or ratios, against the first level.</summary>
    public TestResult TestEqual(bool ratio)
    {
        string name = ratio ? "Equal ratios" : "Equal differences";
        List<(double[] Row, double Value)> equations = [];
        var span = new Subspace(Model.Size);
        bool determined = true;
        foreach ((int g, int k) in Enumerable.Range(1, Subgroups.Length - 1).SelectMany(g => Levels.Skip(1).Select((_, k) => (g, k + 1))))
        {
            var own = Effect(g, k, 0, ratio);
            var first = Effect(0, k, 0, ratio);
            double[] gradient = Vectors.Plus(own.Gradient, -1, first.Gradient);
            determined &= own.Determined && first.Determined && double.IsFinite(own.Estimate - first.Estimate);

            // Many values of a number are set by a few coefficients, and add no degrees of freedom.
            if (determined && span.TryAdd(gradient, Tolerances.Stray))
            {
                equations.Add((gradient, Vectors.Dot(gradient, Model.Solution.Point) - (own.Estimate - first.Estimate)));
            }
        }

        int degrees = (Subgroups.Length - 1) * (Levels.Length - 1);
        TestResult test = !HasTerm(_ => true) ? TestResult.Unavailable(name, degrees, Uniformity!)
            : !determined || equations.Count == 0 ? TestResult.Unavailable(
                name, degrees, Caution.Of("wald-unavailable",
                    "Some subgroup's effect has no standard error. Use the likelihood-ratio test of the interaction instead."))
            : Model.Wald(new Restriction(Model.Size, equations));
        return test with { Name = name, Remark = test.Remark ?? Uniformity, Inherited = Cautions };
    }

    private (double Estimate, double[] Gradient, bool Determined) Effect(int subgroup, int k, int earlier, bool ratio)
    {
        FittedMean a = means[subgroup][k];
        FittedMean b = means[subgroup][earlier];
        double[] gradient = Vectors.Plus(a.Gradient, ratio ? -a.Value / b.Value : -1, b.Gradient);
        Vectors.Scale(gradient, ratio ? 1 / a.Value : 1);
        return (ratio ? Math.Log(a.Value / b.Value) : a.Value - b.Value, gradient, a.Determined && b.Determined);
    }

    /// <summary>The standard error of a function of some levels' means, from its slopes in the point and in those means.</summary>
    private double Error(bool determined, double[] gradient, int subgroup, params (int Level, double Slope)[] slopes)
    {
        double error = determined ? Model.Solution.Uncertainty.StandardError(gradient) : double.PositiveInfinity;
        if (Fitted is not { } fitted || error is not (> 0 and < double.PositiveInfinity))
        {
            return error;
        }

        // Where the model of the means holds, the estimates are uncorrelated with the covariates, and the two variances add.
        int[] members = standard.MembersOf(subgroup);
        double total = members.Sum(fit.Sample.WeightOf);
        double variance = fit.Sample.VarianceOfTotal(
            members, m => slopes.Sum(one => one.Slope * (fitted[one.Level][m] - means[subgroup][one.Level].Value)) / total);
        return double.IsNaN(variance) ? double.PositiveInfinity : Math.Sqrt(error * error + variance);
    }

    /// <summary>Whether some term has the column together with others that pass a test.</summary>
    private bool HasTerm(Func<string[], bool> others) => fit.Predictor.Parts.Select(part => part.Coding.Formula)
        .SelectMany(formula =>
            formula.Terms.Select(term => term.SelectMany(v => formula.Variables[v].Columns).Select(fit.Used).ToHashSet()))
        .Any(columns => columns.Remove(Column) && columns.Count > 0 && others([.. columns]));
}
