namespace BilateralModels.HypothesisTests;

/// <summary>One formula of a fit, whose columns have a run of its coefficients, and what those stand for.</summary>
/// <param name="Coding">The formula's coding.</param>
/// <param name="Shift">
/// The position of the coefficient of its first column. An intercept's need not be there, as contrasts cancel it.
/// </param>
/// <param name="Role">What tells its rows from those of another part with the same formula, or null.</param>
/// <param name="ActsOn">What its coefficients act on, if that is not the rate. Counts of events then say nothing of them.</param>
internal sealed record FormulaPart(FormulaEncoding Coding, int Shift = 0, string? Role = null, string? ActsOn = null)
{
    /// <summary>The positions of the coefficients of its terms.</summary>
    public IEnumerable<int> Positions => Coding.Terms.SelectMany(term => term.Columns).Select(j => Shift + j);

    /// <summary>The caution for a test of a term that larger terms hold, or null if there are none.</summary>
    public static Caution? Conditional(IEnumerable<Term> larger) =>
        Caution.About("conditional-test", larger.Select(term => term.Name).Distinct(), names =>
            $"The model keeps {names}, so this tests the effect only where the other variables in it are 0 or at their reference level.");

    /// <summary>The restriction that some terms or single coefficients are all 0, with a caution if a larger term holds one.</summary>
    /// <remarks><paramref name="elsewhere"/> says where to look for a term that this formula lacks.</remarks>
    public TermHypothesis Zero(FittedModel model, IReadOnlyList<string> terms, string? elsewhere)
    {
        Term[] found = [.. Require.Terms(terms).Select(name => Find(name, elsewhere))];
        Term[] whole = [.. found.Where(Coding.Terms.Contains)];
        IEnumerable<Term> linked = whole
            .SelectMany(term => SharingColumns(term).Where(other => IsPlainColumn(term) || VariablesOf(other).Any(one => one.IsBlend)))
            .Except(found);
        return new(
            $"no effect of {string.Join(", ", found.Select(term => term.Name))}",
            new(model.Size, found.SelectMany(term => term.Columns).Distinct().Select(j => (model.FunctionOf(Shift + j), 0.0))),
            Conditional(whole.SelectMany(Coding.TermsContaining).Except(found))
                ?? Caution.About("partial-curve-test", linked.Select(term => term.Name), names =>
                    $"The model keeps {names}, so this tests only one part of a curve, and the result can depend on "
                    + "where its covariate is 0. Test those terms together."));
    }

    /// <summary>A contrast of the formula's columns as one of all the coefficients.</summary>
    public double[] Combination(double[] contrast, int coefficients)
    {
        var combination = new double[coefficients];
        int first = Coding.HasIntercept ? 1 : 0;
        contrast.AsSpan(first).CopyTo(combination.AsSpan(Shift + first));
        return combination;
    }

    /// <summary>What a term's exponentiated coefficients are, and why, if they are not plain ratios.</summary>
    public (string? Kind, Caution? Why) MeaningOf(Term term)
    {
        const string Instead = "Use Standardize to compare chosen values.";
        Variable[] own = VariablesOf(term);
        string name = Messages.Quote(term.Name);
        string[] larger = [.. Coding.TermsContaining(term).Select(other => other.Name)];
        string[] linked = [.. SharingColumns(term).Select(other => other.Name)];
        bool everyLevel = own is [var only] && Coding.LevelsOf(only.Name)?.Length == term.Columns.Length;
        (string? kind, string? why) = ActsOn is not null
            ? ($"effect on {ActsOn}", $"These rows of {name} act on {ActsOn}, and not on the risk.")
            : own.Any(variable => variable.Kind == VariableKind.Spline)
                ? ("spline basis, not a ratio",
                    $"The rows of {name} belong to a spline's basis, and none is a ratio for any change in it. {Instead}")
            : everyLevel ? ("level, not a ratio", "The formula has no intercept, so the first factor's rows are its levels' own odds, "
                + "risks or hazards, and not ratios. Keep the intercept to compare them.")
            : own.Length > 1 || (own[0].Value.IsProduct && linked.Length > 0)
                ? ("interaction", $"{name} is an interaction: its rows multiply the effect of one of its variables "
                    + $"as the others change, so beside their own terms they are ratios of ratios. {Instead}")
            : larger.Length > 0 ? ("conditional", $"The ratio for {name} is conditional: it holds only where the other variables "
                + $"in {Messages.List(larger)} are 0 or at their reference level. {Instead}")
            : linked.Length > 0
                ? ("part of a curve", $"{name} cannot change without {Messages.List(linked)}, so alone it is no ratio. {Instead}")
            : (null, null);
        return (kind, why is null ? null : Caution.Of("not-a-ratio", why).Naming(term.Name));
    }

    private bool IsPlainColumn(Term term) => VariablesOf(term) is [{ Kind: VariableKind.Column }];

    /// <summary>The terms that use one of a term's columns in another way, as a square does.</summary>
    private IEnumerable<Term> SharingColumns(Term term) => Coding.Terms.Where(other => VariablesOf(other).Except(VariablesOf(term))
        .Any(variable => VariablesOf(term).Any(variable.Overlaps)));

    private Variable[] VariablesOf(Term term) => [.. Coding.VariablesIn(term).Select(v => Coding.Formula.Variables[v])];

    private Term Find(string name, string? elsewhere)
    {
        IEnumerable<string> known = Coding.Terms.Select(term => term.Name);
        return Coding.FindTerm(name) ?? (CellText.IndexOf(Coding.Names, name.Trim()) is >= 0 and var j ? new Term(Coding.Names[j], [j])
            : throw new ModelException(
                $"The formula has no term {Messages.Quote(name)}.{Messages.Nearest(name, known)} Name one of "
                + $"{Messages.List(known.DefaultIfEmpty("(Intercept)"))}, or a single coefficient. {elsewhere}".TrimEnd()));
    }
}
