namespace BilateralModels.Ordinal;

/// <summary>The chances of a grade at most and above some threshold, with the slopes of the second in the solution's point.</summary>
internal readonly record struct SplitChance(double Below, double Above, double[] Gradient, bool Determined);

/// <summary>Everything that a fit of grades predicts. It holds no rows.</summary>
/// <param name="model">The fit, whose coefficients are the formula's without its intercept, and then the thresholds.</param>
/// <param name="rows">The formula's coding.</param>
/// <param name="link">The link.</param>
/// <param name="pairModel">The model.</param>
/// <param name="grades">The grades, from the lowest.</param>
internal sealed class GradePredictor(FittedModel model, RowCoding rows, Link link, IBilateralModel pairModel, string[] grades)
{
    private readonly ModelKernel kernel = ModelKernel.For(pairModel);
    private readonly FormulaEncoding coding = rows.Encoding;

    public FittedModel Model => model;

    public string[] Grades => grades;

    /// <summary>For each threshold, the yes/no regression of a grade above it. Its intercept is minus that threshold.</summary>
    public LinearPredictor[] Above => field ??= Arrays.Make(grades.Length - 1, threshold =>
    {
        int slopes = coding.Names.Length - 1;
        double[] intercept = Vectors.Plus(new double[model.Size], -1, model.FunctionOf(slopes + threshold));
        var functions = Matrix.FromRows([intercept, .. Enumerable.Range(0, slopes).Select(model.FunctionOf)], model.Size);
        return new LinearPredictor(
            new(model.Solution, functions, coding.Names, () => model.Cautions, survey: model.Survey) { IsPart = true },
            coding, UpperTailLink.Of(link));
    });

    /// <summary>The coefficients after the slopes, which have no test.</summary>
    public static ParameterList ThresholdsOf(FittedModel model, int slopes) => new(
        "Thresholds",
        [.. model.Coefficients.Skip(slopes).Select(
            (item, k) => model.Estimate(item.Name, model.FunctionOf(slopes + k), null, double.NaN))]);

    /// <inheritdoc cref="LinearPredictor.Zero"/>
    public (string Description, Likelihoods.Restriction Restriction, Caution? Caution) Zero(IReadOnlyList<string> terms) =>
        Require.Terms(terms).Any(term => term.Trim().Equals(coding.Names[0], StringComparison.OrdinalIgnoreCase))
            ? throw new ModelException("With grades there is no intercept to test: the thresholds take its place.") : Above[0].Zero(terms);

    /// <summary>A prediction for each row. Without fellows, a row stands for both organs or has left and right columns.</summary>
    public ResultList<GradePrediction> Predict(Table table, Table? fellows, double level)
    {
        ArgumentNullException.ThrowIfNull(table);
        Tails.Multiplier(level);
        if (fellows is not null && fellows.RowCount != table.RowCount)
        {
            throw new ArgumentException(
                Invariant($"There are {table.RowCount} organs but {fellows.RowCount} fellows. Give a row for each, in the same order."),
                nameof(fellows));
        }

        (Table left, Table right) = fellows is null ? OrganPair.Sides(rows.Pairs, coding.ColumnsUsed, table) : (table, fellows);
        (OrganColumns Columns, bool[] Missing) first = coding.Encode(left);
        (OrganColumns Columns, bool[] Missing)? second = left == right ? null : coding.Encode(right);
        return new GradeForecast(this, first, second, Context(table, fellows), level).Rows;
    }

    public SplitChance Split(FittedOrgan organ) => new(
        organ.Value.Complement, organ.Value.Rate, Vectors.Plus(new double[model.Size], organ.Value.Slope, organ.Function),
        double.IsInfinity(organ.Eta) || !model.Solution.Uncertainty.IsUndetermined(organ.Function));

    /// <summary>The same for the higher of two organs' grades, which is at most a threshold when both are.</summary>
    public SplitChance Worse(SplitChance first, SplitChance second)
    {
        bool determined = first.Determined && second.Determined;
        if (first.Above == 0 || second.Above == 0 || first.Below == 0 || second.Below == 0)
        {
            return (first.Above > second.Above ? first : second) with { Determined = determined };
        }

        // A dependence at the end of its range is as good as there at the solution's point, and has no error to pass on.
        double[] dependence = kernel.HasDependence ? model.FunctionOf(model.Coefficients.Count) : new double[model.Size];
        bool endless = double.IsInfinity(model.Solution.Estimate(dependence));
        CellTerms terms = kernel.Terms(
            new(first.Below, first.Above), new(second.Below, second.Above), Vectors.Dot(dependence, model.Solution.Point));
        double[] gradient = Vectors.Plus(new double[model.Size], endless ? 0 : -terms.ThetaSlope, dependence);
        Vectors.AddScaled(gradient, terms.BothSlope1, first.Gradient);
        Vectors.AddScaled(gradient, terms.BothSlope2, second.Gradient);
        return new(terms.Cells.Both, Math.Min(1, terms.Cells.None + terms.Cells.One), gradient, determined);
    }

    /// <summary>The chance of a grade above one threshold and at most another.</summary>
    public Interval Between(string name, SplitChance lower, SplitChance upper, double level)
    {
        double chance = Math.Max(0, upper.Below < lower.Above ? upper.Below - lower.Below : lower.Above - upper.Above);
        double[] gradient = Vectors.Plus(lower.Gradient, -1, upper.Gradient);
        double error = lower.Determined && upper.Determined && Vectors.Norm(gradient) > 0
            ? model.Solution.Uncertainty.StandardError(gradient) : double.PositiveInfinity;
        return model.Chance(name, chance, lower.Below + upper.Above, error, level);
    }

    /// <summary>The organs' rows, with each covariate in which the fellows differ from them.</summary>
    private RowContext Context(Table table, Table? fellows)
    {
        static string Fellows(string column) => $"fellow's {column}";
        string[] differing = fellows is null ? [] : Array.FindAll(coding.ColumnsUsed, name =>
            Enumerable.Range(0, table.RowCount).Any(row => table.Find(name).Text(row) != fellows.Find(name).Text(row)));
        return new(
            differing.Aggregate(table, (both, name) => both.With(Fellows(name), fellows!.Find(name))),
            [.. rows.Identifiers, .. differing.Select(Fellows)]);
    }
}
