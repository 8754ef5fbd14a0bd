namespace BilateralModels.Disposition;

/// <summary>Risks and relative dispositions at a maximum, with limits by the delta method.</summary>
internal sealed class DispositionPredictor(DispositionDesign design, FittedModel model) : Predictor(model)
{
    private const double Step = Tolerances.Difference;
    private const int MostPatterns = 8;
    private static readonly Caution Invalid = Caution.Of("invalid-aggregation", "Some risks are unavailable: the fitted negative "
        + "aggregation is not valid for a family of that size and risk, or gives the relatives' status no chance.");

    private readonly Solution solution = model.Solution;
    private readonly DispositionTerms terms = design.Terms;
    private readonly double[] estimates = design.Coefficients.Multiply(model.Solution.Point);

    public override FormulaPart[] Parts => terms.Parts;

    public override EffectMeasure Measure => !terms.IsWeibull ? new("Odds ratio", IsRatio: true, "the logistic form")
        : new("Coefficient", IsRatio: false, "the Weibull form") { Remedy = "Use the logistic form, or Standardize for ratios of risks." };

    public override TermHypothesis Zero(IReadOnlyList<string> names)
    {
        var found = Require.Terms(names).Select(terms.Find).ToArray();
        int[] tested = [.. found.SelectMany(term => term.Coefficients).Distinct()];
        return new(
            $"no effect of {string.Join(", ", names)}",
            Model.Restrict(Hypothesis.Zero(design.Size, tested)),
            FormulaPart.Conditional(found.SelectMany(term => term.Larger).Where(term => !term.Columns.All(tested.Contains))));
    }

    public override ResultList<Interval> Means(Table table, double level, bool fellows = false)
    {
        ResultList<MemberPrediction> members = Predict(table ?? throw new ArgumentNullException(nameof(table)), null, level);
        return new([.. members.Select(member => member.Risk)], members.ToReport, members.ToPlain);
    }

    public override Func<int, double[]> Expectations(Table table, int[] rows)
    {
        OrganColumns columns = terms.Encode(table, rows).Columns;
        return i => [Math.Min(1, Math.Exp(terms.LogitsOf(columns, i, estimates).LogRisk))];
    }

    /// <summary>The risk of each row of a table: by itself, or given its relatives if the table's families are passed too.</summary>
    public ResultList<MemberPrediction> Predict(Table table, ClusterData? families, double level)
    {
        _ = Tails.Multiplier(level);
        (OrganColumns columns, bool[] missing) = terms.Encode(table, null);
        CautionList cautions = Model.Cautions.And(families?.Layout.Membership.Cautions ?? []);
        Relatives? relatives = null;
        if (families is not null)
        {
            relatives = new(
                terms.Formulas.Arrange(families.Layout.Membership, Arrays.Make(missing.Length, row => row)), families.Status, missing);
            int[] ignored = Arrays.Where(missing.Length, row => missing[row] && families.Status[row] == 0);
            cautions = cautions.And(ignored.Length == 0 ? null : Caution.Of("relatives-ignored",
                $"The risks take no account of {Messages.Count(ignored.Length, "unaffected relative")} with a missing covariate, "
                + $"starting at {table.Place(ignored[0])}.", ("count", ignored.Length)));
        }

        double[] LogRisks(double[] coefficients, bool validate) =>
            relatives?.LogRisks(row => terms.LogitsOf(columns, row, coefficients), validate)
            ?? Arrays.Make(missing.Length, row => terms.LogitsOf(columns, row, coefficients).LogRisk);
        double[] logRisks = LogRisks(estimates, validate: true);
        double[] errors = StandardErrors(coefficients => LogRisks(coefficients, validate: false), missing.Length);
        Func<int, Caution?> far = terms.Extrapolation(table);
        MemberPrediction[] predictions = Arrays.Make(missing.Length, row =>
        {
            string name = table.Place(row);
            Logits logits = terms.LogitsOf(columns, row, estimates);
            return missing[row] ? new(Model.Unknown(name, level, FitCautions.Incomplete), double.NaN, double.NaN, double.NaN)
                : new MemberPrediction(
                    logRisks[row] <= 10 * Constraint.Touching
                        ? Risk(name, Math.Min(logRisks[row], 0), errors[row], level).Noting(far(row))
                        : Model.Unknown(name, level, Invalid),
                    Chance.Of(logits.Member).Some,
                    logits.Outer.Alpha,
                    logits.Inner.Alpha);
        });
        var context = new RowContext(table, [families?.Layout.Membership.Cluster, .. terms.Formulas.ColumnsUsed]);
        string caption = families is null ? "Risks" : "Risks given the relatives";
        return new(
            predictions,
            () => Interval.AddTo(new Report("Predictions"), caption, [.. predictions.Select(row => row.Risk)], context).Warn(cautions),
            () => context.Beside(["Risk"], row => [predictions[row].Risk], cautions));
    }

    public override FittedMean Average(Table table, int[] rows, double[] shares)
    {
        OrganColumns columns = terms.Encode(table, rows).Columns;
        double[] Risks(double[] coefficients) => Arrays.Make(rows.Length, i => Math.Exp(terms.LogitsOf(columns, i, coefficients).LogRisk));
        double Mean(int axis, double step) => Vectors.Dot(shares, Array.ConvertAll(
            Risks(design.Coefficients.Multiply(Vectors.Plus(solution.Point, step, Vectors.Unit(Model.Size, axis)))), risk =>
                Math.Min(risk, 1)));
        double[] gradient = Arrays.Make(Model.Size, k => (Mean(k, Step) - Mean(k, -Step)) / (2 * Step));
        return new(Mean(0, 0), gradient, Risks(estimates).Max() <= 1 + 10 * Constraint.Touching, Vectors.Norm(gradient) > 0);
    }

    /// <summary>α for each pattern of cluster covariates and of subgroup covariates, or the lowest, median and highest of many.</summary>
    public ResultList<Interval> RelativeDispositions(Table table)
    {
        List<(string Name, int Member, bool Inner)> chosen = [];
        double LogAlpha(int member, bool inner, double[] coefficients) =>
            terms.LogitsOf(design.Columns, member, coefficients) is var logits && inner ? logits.Inner.Log : logits.Outer.Log;
        void Choose(string unit, int[] starts, string[] names, bool inner)
        {
            string Pattern(int member) =>
                string.Join(", ", names.Select(name => $"{name} = {table.Find(name).Text(design.Nesting.Rows[member])}"));

            // A subgroup whose covariates are all 0 has α = 1 by definition, and would only hide the others.
            int[] members = [.. starts[..^1].Where((_, s) => !inner || design.Subgroups.Row(s)[design.Width..].ContainsAnyExcept(0.0))];
            int[] distinct = names.Length == 0 ? [0] : [.. members.DistinctBy(Pattern).Take(MostPatterns + 1)];
            if (distinct.Length <= MostPatterns)
            {
                chosen.AddRange(distinct.OrderBy(Pattern, StringComparer.Ordinal)
                    .Select(m => (names.Length == 0 ? unit : $"{unit} ({Pattern(m)})", m, inner)));
                return;
            }

            int[] sorted = [.. members.OrderBy(m => LogAlpha(m, inner, estimates))];
            (string Rank, int Member)[] ranked = [("lowest", sorted[0]), ("median", sorted[sorted.Length / 2]), ("highest", sorted[^1])];
            chosen.AddRange(ranked.Select(one => ($"{unit}, {one.Rank} ({Pattern(one.Member)})", one.Member, inner)));
        }

        string[] outer = terms.Formulas.Cluster.ColumnsUsed;
        Choose("cluster", design.Nesting.ClusterStarts, outer, inner: false);
        if (design.IsNested)
        {
            Choose("subgroup", design.Nesting.FirstMember, [.. outer, .. terms.Formulas.Subgroup.ColumnsUsed.Except(outer)], inner: true);
        }

        double[] Logs(double[] coefficients) => [.. chosen.Select(row => LogAlpha(row.Member, row.Inner, coefficients))];
        double[] logs = Logs(estimates);
        double[] errors = StandardErrors(Logs, chosen.Count);
        return Interval.List(
            "Relative dispositions",
            [.. chosen.Select((row, k) =>
                Model.Derived(row.Name, logs[k], errors[k], ParameterScale.Ratio).Interval() with { Remark = null })],
            Model.Cautions);
    }

    private Interval Risk(string name, double logRisk, double logError, double level)
    {
        double risk = Math.Exp(logRisk);
        double complement = -VectorMath.ExpM1(logRisk);
        Interval limits = Model.Chance(name, risk, complement, double.IsFinite(logError) ? risk * logError : logError, level);
        return limits with
        {
            Remark = FitCautions.Unfinished(solution.Convergence)
                ?? (limits.Remark is null ? null : Caution.Of("no-wald-limits",
                    "Some risks have no usable standard error, so their limits run from 0 to 1.")),
        };
    }

    /// <summary>
    /// The standard errors of smooth functions of the coefficients, from central differences along the covariance's axes.
    /// </summary>
    private double[] StandardErrors(Func<double[], double[]> function, int count)
    {
        var variances = new double[count];
        void Add(ReadOnlySpan<double> axis, double variance)
        {
            double[] up = function(design.Coefficients.Multiply(Vectors.Plus(solution.Point, Step, axis)));
            double[] down = function(design.Coefficients.Multiply(Vectors.Plus(solution.Point, -Step, axis)));
            for (int i = 0; i < count; i++)
            {
                double slope = (up[i] - down[i]) / (2 * Step);
                variances[i] += double.IsNaN(slope) ? double.PositiveInfinity
                    : double.IsFinite(variance) || Math.Abs(slope) > Step ? variance * slope * slope
                    : 0;
            }
        }

        (double[] values, Matrix axes) = Eigen.Of(solution.Uncertainty.Covariance);
        foreach (int k in Arrays.Where(
            values.Length, k => values[k] > Tolerances.LastDigit * solution.Uncertainty.Covariance.LargestDiagonal()))
        {
            Add(axes.Row(k), values[k]);
        }

        foreach (double[] axis in solution.Uncertainty.Flat?.Axes ?? [])
        {
            Add(axis, double.PositiveInfinity);
        }

        // What a constraint holds fixed is left with the rounding of the differences.
        return Array.ConvertAll(variances, variance => Math.Sqrt(variance) < Tolerances.Cancellation ? 0 : Math.Sqrt(variance));
    }
}
