namespace BilateralModels.HypothesisTests;

/// <summary>The predictor of an analysis with one formula for its means. It holds no rows, so it is what a saved model is.</summary>
internal class FormulaPredictor(FittedModel model, RowCoding rows, Link link, Family family) : Predictor(model)
{
    public RowCoding Rows => rows;

    public Link Link { get; } = link;

    /// <summary>The model of a subject's organs, if the analysis has one.</summary>
    public IBilateralModel? PairModel { get; init; }

    public override Family Family { get; } = family;

    public virtual LinearPredictor Linear => field ??= new(Model, Link, Family);

    public override FormulaPart[] Parts => [new(rows.Encoding)];

    public override IEnumerable<FormulaEncoding> Codings => rows.Dependence is null ? [rows.Encoding] : [rows.Encoding, rows.Dependence];

    public override EffectMeasure Measure => Family.MeasureUnder(Link, rows.Encoding.Formula);

    public override TermHypothesis Zero(IReadOnlyList<string> terms) =>
        Parts[0].Zero(Model, terms, rows.Dependence is null ? null : "For a term of the DependenceFormula, use TestDependence.");

    public override ResultList<Interval> Means(Table table, double level, bool fellows = false) => Means(
        table, level, fellows, [], (name, columns, row) => Linear.Mean(name, Linear.Organ(columns, row), level), (title, sided) => title
            + (!sided ? "" : fellows ? " of the right organs" : " of the left organs (PredictFellows gives the right)"));

    public override FittedMean Average(Table table, int[] chosen, double[] shares)
    {
        OrganColumns columns = rows.Encoding.Encode(table, chosen).Columns;
        var gradient = new double[Model.Size];
        double mean = 0;
        bool inDomain = true;
        bool determined = true;
        for (int i = 0; i < chosen.Length; i++)
        {
            FittedOrgan organ = Marginal(Linear.Organ(columns, i));
            mean += shares[i] * organ.Value.Rate;
            Vectors.AddScaled(gradient, organ.InDomain ? shares[i] * organ.Value.Slope : 0, organ.Function);
            inDomain &= organ.InDomain;
            determined &= double.IsInfinity(organ.Eta) || !Model.Solution.Uncertainty.IsUndetermined(organ.Function);
        }

        return new(Math.Min(mean, Family.Range.Upper), gradient, inDomain, determined && Vectors.Norm(gradient) > 0);
    }

    public override Func<int, double[]> Expectations(Table table, int[] chosen)
    {
        OrganColumns columns = rows.Encoding.Encode(table, chosen).Columns;
        return i => [Marginal(Linear.Organ(columns, i)).Value.Rate];
    }

    /// <summary>Writes the fields of a saved model that only this kind of predictor has.</summary>
    public virtual void Write(Utf8JsonWriter json)
    {
    }

    /// <summary>An organ as the population sees it, which differs from its predictor's own mean only under random effects.</summary>
    protected virtual FittedOrgan Marginal(FittedOrgan organ) => organ;

    /// <summary>A mean for each row of a table that has every value. Each is worked out when it is read.</summary>
    /// <param name="table">The new rows.</param>
    /// <param name="level">The confidence level.</param>
    /// <param name="fellows">Whether the means are of the right organs, if the table has left and right columns.</param>
    /// <param name="shown">Columns to print before the usual ones.</param>
    /// <param name="mean">Gives the mean of a name at a row of some columns.</param>
    /// <param name="title">Completes the title, knowing whether the table has left and right columns.</param>
    protected ResultList<Interval> Means(
        Table table, double level, bool fellows, string[] shown, Func<string, OrganColumns, int, Interval> mean,
        Func<string, bool, string> title)
    {
        Tails.Multiplier(level);
        (OrganColumns left, OrganColumns? right, _, bool[] missing) = rows.Encode(table);
        var context = new RowContext(table, [.. shown, .. rows.Identifiers]);
        Func<int, Caution?> far = rows.Extrapolation(table);
        var means = new OnDemandList<Interval>(missing.Length, row => missing[row]
            ? Model.Unknown(Invariant($"Row {row}"), level, FitCautions.Incomplete)
            : mean(Invariant($"Row {row}"), fellows ? right ?? left : left, row).Noting(far(row)));
        return new(
            means,
            () => Interval.AddTo(new(title($"Predicted {Family.Mean}s", right is not null)), "Estimates", means, context)
                .Warn(Model.Cautions),
            () => context.Beside([Messages.Heading(Family.Mean)[..^1]], row => [means[row]], Model.Cautions));
    }
}
