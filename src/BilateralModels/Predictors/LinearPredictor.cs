namespace BilateralModels.HypothesisTests;

/// <summary>One organ's fitted predictor.</summary>
/// <param name="Function">The predictor, less its offset, as a linear function of the solution's point.</param>
/// <param name="Eta">The predictor, which separation can make infinite.</param>
/// <param name="Value">The link there, or at the nearest end of its domain.</param>
/// <param name="InDomain">Whether the predictor gives a rate between 0 and 1.</param>
internal readonly record struct FittedOrgan(double[] Function, double Eta, LinkValue Value, bool InDomain);

/// <summary>A fitted model with its formula's coding and its link, and what follows from those without any rows.</summary>
internal sealed record LinearPredictor(FittedModel Model, FormulaEncoding Coding, Link Link)
{
    /// <summary>The position of the formula's first coefficient. Only <see cref="Zero"/> serves a formula that is not the first.</summary>
    public int First { get; init; }

    /// <summary>Where to look for a term that this formula lacks, if the fit has another.</summary>
    public string? Elsewhere { get; init; }

    public string OverallName => Coding.HasIntercept ? "no effect of any covariate" : "all coefficients being 0";

    private int Width => Model.Coefficients.Count;

    private TermMeanings Meanings => new(Coding);

    /// <summary>The caution for a test of a term that larger terms hold, or null if there are none.</summary>
    public static Caution? Conditional(IEnumerable<Term> larger) =>
        Caution.About("conditional-test", larger.Select(term => term.Name).Distinct(), names =>
            $"The model keeps {names}, so this tests the effect only where the other variables in it are 0 or at their reference level.");

    /// <summary>The restriction that some terms or single coefficients are all 0, with a caution if a larger term holds one.</summary>
    public (string Description, Restriction Restriction, Caution? Caution) Zero(IReadOnlyList<string> terms)
    {
        Term[] found = [.. Require.Terms(terms).Select(Find)];
        Term[] whole = [.. found.Where(Coding.Terms.Contains)];
        IEnumerable<Term> linked = whole.Where(Meanings.IsPlainColumn).SelectMany(Meanings.SharingColumns).Except(found);
        return (
            $"no effect of {string.Join(", ", found.Select(term => term.Name))}",
            new(Model.Size, found.SelectMany(term => term.Columns).Distinct().Select(j => (Model.FunctionOf(First + j), 0.0))),
            Conditional(whole.SelectMany(Coding.TermsContaining).Except(found))
                ?? Caution.About("partial-curve-test", linked.Select(term => term.Name), names =>
                    $"The model keeps {names}, so this tests only one part of a curve, and the result can depend on "
                    + "where its covariate is 0. Test those terms together."));
    }

    /// <summary>The restriction that every coefficient but the intercept is 0, or null if there is no other.</summary>
    public Restriction? Overall()
    {
        int first = Coding.HasIntercept ? 1 : 0;
        return Width > first ? Model.Restrict(Hypothesis.Zero(Width, Enumerable.Range(first, Width - first))) : null;
    }

    /// <summary>The exponentials of the coefficients but the intercept, under the name that the link gives them.</summary>
    public ResultList<Interval> Ratios(Func<string, Interval> interval, string note = "")
    {
        string title = EffectMeasure.Of(Link).RequireRatio().Name + "s";
        string references = string.Join(", ", Coding.References);
        IEnumerable<Interval> Rows(Term term)
        {
            (string? kind, Caution? why) = Meanings.Of(term);
            return term.Columns.Select(j => interval(Model.Coefficients[j].Name).Exponentiate())
                .Select(row => why is null ? row : row with { Kind = kind, Remark = Caution.Join(why, row.Remark) });
        }

        return Interval.List(
            title, [.. Coding.Terms.SelectMany(Rows)], Model.Cautions,
            $"{(references.Length == 0 ? "" : $"Reference levels: {references}.")} {note}".Trim());
    }

    public FittedOrgan Organ(OrganColumns organ, int row)
    {
        Span<double> x = stackalloc double[Width];
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = organ[row, j];
        }

        double[] function = Model.Function(x);
        double eta = Model.Solution.Estimate(function) + (organ.Offset?[row] ?? 0);
        (double lower, double upper) = Link.Domain;
        return new(function, eta, ValueAt(eta), eta >= lower - Tolerances.Cancellation && eta <= upper + Tolerances.Cancellation);
    }

    /// <summary>The mean rate of some rows of a table, with shares that add up to 1, after any change to each organ.</summary>
    public MeanRate Average(Table table, int[] rows, double[] shares, Func<FittedOrgan, FittedOrgan>? change = null)
    {
        OrganColumns columns = Coding.Encode(table, rows).Columns;
        var gradient = new double[Model.Size];
        double rate = 0;
        bool inDomain = true;
        bool determined = true;
        for (int i = 0; i < rows.Length; i++)
        {
            FittedOrgan organ = change?.Invoke(Organ(columns, i)) ?? Organ(columns, i);
            rate += shares[i] * organ.Value.Rate;
            Vectors.AddScaled(gradient, organ.InDomain ? shares[i] * organ.Value.Slope : 0, organ.Function);
            inDomain &= organ.InDomain;
            determined &= double.IsInfinity(organ.Eta) || !Model.Solution.Uncertainty.IsUndetermined(organ.Function);
        }

        return new(Math.Min(rate, 1), gradient, inDomain, determined && Vectors.Norm(gradient) > 0);
    }

    /// <summary>An organ's rate, with Wald limits found on the scale of the link, where it may have a variance of its own.</summary>
    public Interval Rate(string name, FittedOrgan organ, double level, double variance = 0)
    {
        double error = double.IsFinite(organ.Eta) ? Model.Solution.Uncertainty.StandardError(organ.Function) : double.PositiveInfinity;
        error = variance > 0 ? Math.Sqrt(error * error + variance) : error;
        bool spread = error is > 0 and < double.PositiveInfinity;
        double reach = Model.Law.Multiplier(level) * error;
        (double lower, double upper) = spread
            ? ParameterScale.Real.Limits(organ.Eta, reach) : (double.NegativeInfinity, double.PositiveInfinity);
        error = double.IsFinite(error + organ.Value.Slope) ? error * organ.Value.Slope : double.PositiveInfinity;
        return new(name, organ.Value.Rate, error, ValueAt(lower).Rate, ValueAt(upper).Rate, level, IntervalMethod.Wald)
        {
            Inherited = Model.Cautions,
            Remark = !organ.InDomain ? Caution.Of("rate-out-of-range",
                $"The {Link.Name} link gives a rate outside 0 to 1 here, so the nearer end is shown.")
                : spread ? null : FitCautions.NoLimits,
        };
    }

    /// <summary>A rate for each row of a table that has every value. Each is worked out, from its row and name, when it is read.</summary>
    public ResultList<Interval> Rates(string title, RowContext context, bool[] missing, double level, Func<int, string, Interval> rate)
    {
        var rates = new OnDemandList<Interval>(missing.Length, row =>
            missing[row] ? Model.Unknown(Invariant($"Row {row}"), level, FitCautions.Incomplete) : rate(row, Invariant($"Row {row}")));
        return new(
            rates,
            () => Interval.AddTo(new Report(title), "Estimates", rates, context).Warn(Model.Cautions),
            () => context.Beside(["Rate"], row => [rates[row]], Model.Cautions));
    }

    /// <summary>Adds the facts that every summary of a formula's fit begins with.</summary>
    public Report Describe(Report report, IDesign design)
    {
        design.AddSize(report.Fact("Formula", Coding.Formula.Text).Fact("Link", Link.Name));
        return (design.Survey is null ? report : report.Fact("Survey design", design.Survey.ToString()))
            .Fact("Fitter", Model.Convergence.ToString())
        .Warn(Model.Cautions);
    }

    /// <summary>Refuses data from which no regression can learn anything.</summary>
    public static void RequireVariation(KernelRows design, string noun = "organ", string otherRemedy = "")
    {
        Tally tally = design.Tally;
        Require.Variation(tally.Affected, tally.Organs, noun);
        double distinct = design.Second is null ? tally.Subjects : tally.Organs;
        if (design.Width > Math.Ceiling(distinct))
        {
            throw new ModelException(
                Invariant($"The formula has {design.Width} coefficients, but the data have only ")
                + $"{Messages.Count(distinct, design.Second is null && noun == "organ" ? "subject" : noun)}. "
                + $"Remove terms or merge levels{otherRemedy}.");
        }
    }

    private LinkValue ValueAt(double eta) =>
        eta <= Link.Domain.Lower ? new(0, 1, double.IsFinite(Link.Domain.Lower) ? Link.Evaluate(Link.Domain.Lower).Slope : 0)
        : eta >= Link.Domain.Upper ? new(1, 0, double.IsFinite(Link.Domain.Upper) ? Link.Evaluate(Link.Domain.Upper).Slope : 0)
        : Link.Evaluate(eta);

    private Term Find(string name)
    {
        IEnumerable<string> known = Coding.Terms.Select(term => term.Name);
        return Coding.FindTerm(name) ?? (CellText.IndexOf(Coding.Names, name.Trim()) is >= 0 and var j ? new Term(Coding.Names[j], [j])
            : throw new ModelException(
                $"The formula has no term {Messages.Quote(name)}.{Messages.Nearest(name, known)} Name one of "
                + $"{Messages.List(known.DefaultIfEmpty("(Intercept)"))}, or a single coefficient. {Elsewhere}".TrimEnd()));
    }
}
