namespace BilateralModels.HypothesisTests;

/// <summary>What the coefficients of a formula's terms stand for, which follows from its coding alone.</summary>
internal sealed record TermMeanings(FormulaEncoding Coding)
{
    /// <summary>What a term's exponentiated coefficients are, and why, if they are not plain ratios.</summary>
    public (string? Kind, Caution? Why) Of(Term term)
    {
        const string Instead = "Use Standardize to compare chosen values.";
        Variable[] own = VariablesOf(term);
        string name = Messages.Quote(term.Name);
        string[] larger = [.. Coding.TermsContaining(term).Select(other => other.Name)];
        string[] linked = [.. SharingColumns(term).Select(other => other.Name)];
        bool everyLevel = own is [var only] && Coding.LevelsOf(only.Name)?.Length == term.Columns.Length;
        (string? kind, string? why) = own.Any(variable => variable.Kind == VariableKind.Spline)
                ? ("spline basis, not a ratio",
                    $"The rows of {name} belong to a spline's basis, and none is a ratio for any change in it. {Instead}")
            : everyLevel ? ("level, not a ratio", "The formula has no intercept, so the first factor's rows are its levels' own odds, "
                + "risks or hazards, and not ratios. Keep the intercept to compare them.")
            : own.Length > 1 ? ("interaction", $"{name} is an interaction: its rows multiply the effect of one of its variables "
                + $"as the others change, so beside their own terms they are ratios of ratios. {Instead}")
            : larger.Length > 0 ? ("conditional", $"The ratio for {name} is conditional: it holds only where the other variables "
                + $"in {Messages.List(larger)} are 0 or at their reference level. {Instead}")
            : linked.Length > 0
                ? ("part of a curve", $"{name} cannot change without {Messages.List(linked)}, so alone it is no ratio. {Instead}")
            : (null, null);
        return (kind, why is null ? null : Caution.Of("not-a-ratio", why).Naming(term.Name));
    }

    public bool IsPlainColumn(Term term) => VariablesOf(term) is [{ Kind: VariableKind.Column }];

    /// <summary>The terms that use one of a term's columns in another way, as a square does.</summary>
    public IEnumerable<Term> SharingColumns(Term term) => Coding.Terms.Where(other => VariablesOf(other).Except(VariablesOf(term))
        .Any(variable => variable.Columns.Intersect(VariablesOf(term).SelectMany(own => own.Columns)).Any()));

    private Variable[] VariablesOf(Term term) => [.. Coding.VariablesIn(term).Select(v => Coding.Formula.Variables[v])];
}
