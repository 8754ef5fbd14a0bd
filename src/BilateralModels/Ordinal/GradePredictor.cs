namespace BilateralModels.Ordinal;

/// <summary>The chances of a grade at most and above some threshold, with the slopes of the second in the solution's point.</summary>
internal readonly record struct SplitChance(double Below, double Above, double[] Gradient, bool Determined);

/// <summary>
/// Everything that a fit of grades predicts. It holds no rows. The coefficients are the formula's without its intercept, and then the
/// thresholds. Grades run from the lowest, and one above the cut is an event.
/// </summary>
internal sealed class GradePredictor(FittedModel model, RowCoding rows, Link link, string[] grades, int cut = 0)
    : FormulaPredictor(model, rows, link, Family.Cumulative)
{
    public static SavedKind Kind { get; } = new("Ordinal", (fit, root) =>
        new GradePredictor(fit.Model, fit.Rows, fit.Link, SavedCoding.Levels(root["grades"])) { PairModel = fit.PairModel });

    public string[] Grades => grades;

    public override int Cut => cut;

    /// <summary>What rates and counts of events refer to.</summary>
    public string Event => $"grade {Messages.Quote(grades[cut + 1])}{(cut + 2 < grades.Length ? " or above" : "")}";

    public override int Slopes => Rows.Encoding.Names.Length - 1;

    public override FormulaPart[] Parts => [new(Rows.Encoding, Shift: -1)];

    public override LinearPredictor Linear => Above[cut];

    public override EffectMeasure Measure => Family.MeasureUnder(Linear.Link, Rows.Encoding.Formula) with
    {
        Scale = $"the cumulative {Link.Name} link",
        Remedy = "Use Link.Logit for odds ratios of a higher grade or Link.LogLog for hazard ratios, or Standardize under any link.",
    };

    private ModelKernel Kernel => field ??= ModelKernel.For(PairModel!);

    /// <summary>For each threshold, the yes/no regression of a grade above it. Its intercept is minus that threshold.</summary>
    public LinearPredictor[] Above => field ??= Arrays.Make(grades.Length - 1, threshold =>
    {
        double[] intercept = Vectors.Plus(new double[Model.Size], -1, Model.FunctionOf(Slopes + threshold));
        var functions = Matrix.FromRows([intercept, .. Enumerable.Range(0, Slopes).Select(Model.FunctionOf)], Model.Size);
        return new LinearPredictor(
            new(Model.Solution, functions, Rows.Encoding.Names, () => Model.Cautions, survey: Model.Survey) { IsPart = true },
            UpperTailLink.Of(Link), Family);
    });

    public GradePredictor At(int threshold) => new(Model, Rows, Link, grades, threshold) { PairModel = PairModel };

    public override TermHypothesis Zero(IReadOnlyList<string> terms) =>
        Require.Terms(terms).Any(term => term.Trim().Equals(Rows.Encoding.Names[0], StringComparison.OrdinalIgnoreCase))
            ? throw new ModelException("With grades there is no intercept to test: the thresholds take its place.") : base.Zero(terms);

    public override ResultList<Interval> Means(Table table, double level, bool fellows = false) => Means(
        table, level, fellows, [], (name, columns, row) => Linear.Mean(name, Linear.Organ(columns, row), level),
        (title, sided) => $"{title} of {Event}{(sided ? ", in the left organs" : "")}");

    public override Func<int, double[]> Expectations(Table table, int[] chosen)
    {
        OrganColumns columns = Rows.Encoding.Encode(table, chosen).Columns;
        return i => Array.ConvertAll(Above, threshold => threshold.Organ(columns, i).Value.Rate);
    }

    public override void Write(Utf8JsonWriter json) => json.WriteTexts("grades", grades);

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

        (Table left, Table right) = fellows is null ? OrganPair.Sides(Rows.Pairs, Rows.Encoding.ColumnsUsed, table) : (table, fellows);
        (OrganColumns Columns, bool[] Missing) first = Rows.Encoding.Encode(left);
        (OrganColumns Columns, bool[] Missing)? second = left == right ? null : Rows.Encoding.Encode(right);
        return new GradeForecast(this, first, second, Context(table, fellows), level, Rows.Extrapolation(left, right)).Rows;
    }

    public SplitChance Split(FittedOrgan organ) => new(
        organ.Value.Complement, organ.Value.Rate, Vectors.Plus(new double[Model.Size], organ.Value.Slope, organ.Function),
        double.IsInfinity(organ.Eta) || !Model.Solution.Uncertainty.IsUndetermined(organ.Function));

    /// <summary>The same for the higher of two organs' grades, which is at most a threshold when both are.</summary>
    public SplitChance Worse(SplitChance first, SplitChance second)
    {
        bool determined = first.Determined && second.Determined;
        if (first.Above == 0 || second.Above == 0 || first.Below == 0 || second.Below == 0)
        {
            return (first.Above > second.Above ? first : second) with { Determined = determined };
        }

        // A dependence at the end of its range is as good as there at the solution's point, and has no error to pass on.
        double[] dependence = Kernel.HasDependence ? Model.FunctionOf(Model.Coefficients.Count) : new double[Model.Size];
        bool endless = double.IsInfinity(Model.Solution.Estimate(dependence));
        CellTerms terms = Kernel.Terms(
            new(first.Below, first.Above), new(second.Below, second.Above), Vectors.Dot(dependence, Model.Solution.Point));
        double[] gradient = Vectors.Plus(new double[Model.Size], endless ? 0 : -terms.ThetaSlope, dependence);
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
            ? Model.Solution.Uncertainty.StandardError(gradient) : double.PositiveInfinity;
        return Model.Chance(name, chance, lower.Below + upper.Above, error, level, gradient);
    }

    /// <summary>The organs' rows, with each covariate in which the fellows differ from them.</summary>
    private RowContext Context(Table table, Table? fellows)
    {
        static string Fellows(string column) => $"fellow's {column}";
        string[] differing = fellows is null ? [] : Array.FindAll(Rows.Encoding.ColumnsUsed, name =>
            Enumerable.Range(0, table.RowCount).Any(row => table.Find(name).Text(row) != fellows.Find(name).Text(row)));
        return new(
            differing.Aggregate(table, (both, name) => both.With(Fellows(name), fellows!.Find(name))),
            [.. Rows.Identifiers, .. differing.Select(Fellows)]);
    }
}
