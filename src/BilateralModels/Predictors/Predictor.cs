namespace BilateralModels.HypothesisTests;

/// <summary>
/// A fitted model with the meaning of its coefficients: all that an analysis supplies to get its tests, ratios and means.
/// </summary>
internal abstract class Predictor(FittedModel model)
{
    public FittedModel Model => model;

    /// <summary>The formulas of the means.</summary>
    public abstract FormulaPart[] Parts { get; }

    /// <summary>Every formula, those that are not of the means too.</summary>
    public virtual IEnumerable<FormulaEncoding> Codings => Parts.Select(part => part.Coding);

    public virtual Family Family => Family.Binomial;

    public abstract EffectMeasure Measure { get; }

    /// <summary>Whether a measurement or a count has an offset, which its plain mean ignores.</summary>
    public bool HasExposure => !Family.IsChance && Parts.Any(part => part.Coding.Formula.WithOffsets([]).Length > 0);

    /// <summary>The number of coefficients that are not thresholds between grades.</summary>
    public virtual int Slopes => model.Coefficients.Count;

    /// <summary>The place, among a row's <see cref="Expectations"/>, of the one that is its mean.</summary>
    public virtual int Cut => 0;

    /// <summary>Each factor with its reference level, or nothing if there is no factor.</summary>
    public string References => ReferencesOf(Codings);

    /// <summary>That some terms or single coefficients are all 0.</summary>
    public abstract TermHypothesis Zero(IReadOnlyList<string> terms);

    /// <summary>The mean of each row of a table, or of its other organ, with limits.</summary>
    public abstract ResultList<Interval> Means(Table table, double level, bool fellows = false);

    /// <summary>The mean over some rows of a table, with shares that add up to 1.</summary>
    public abstract FittedMean Average(Table table, int[] rows, double[] shares);

    /// <summary>Gives the mean at each place among some rows of a table. For grades, the chance above each threshold.</summary>
    public abstract Func<int, double[]> Expectations(Table table, int[] rows);

    /// <summary>That no covariate has an effect, or null if there is none.</summary>
    public TermHypothesis? Overall()
    {
        int[] tested = [.. Parts.SelectMany(part => part.Positions).Distinct().Order()];
        return tested.Length == 0 ? null : new(
            Parts.Any(part => part.Coding.HasIntercept) ? "no effect of any covariate" : "all coefficients being 0",
            model.Restrict(Hypothesis.Zero(model.Coefficients.Count, tested)));
    }

    /// <summary>The exponentials of the coefficients of all terms, under the name that the link gives them.</summary>
    public ResultList<Interval> Ratios(Func<string, Interval> interval, string note)
    {
        string title = Measure.RequireRatio().Plural;
        string references = ReferencesOf(Parts.Select(part => part.Coding));
        string[] notes = [references.Length == 0 ? "" : $"Reference levels: {references}.", note.Trim(), Measure.Proviso];
        IEnumerable<Interval> Rows(FormulaPart part, Term term)
        {
            (string? kind, Caution? why) = part.MeaningOf(term);
            return term.Columns.Select(j => interval(model.Coefficients[part.Shift + j].Name).Exponentiate())
                .Select(row => why is null ? row : row with { Kind = kind, Remark = Caution.Join(why, row.Remark) });
        }

        return Interval.List(
            title, [.. Parts.SelectMany(part => part.Coding.Terms.SelectMany(term => Rows(part, term)))], model.Cautions,
            string.Join(' ', notes.Where(one => one.Length > 0)));
    }

    private static string ReferencesOf(IEnumerable<FormulaEncoding> codings) =>
        string.Join(", ", codings.SelectMany(coding => coding.References).Distinct());
}
