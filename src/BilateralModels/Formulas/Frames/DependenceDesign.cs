namespace BilateralModels.Formulas;

/// <summary>How the dependence varies between subjects: not at all, by the levels of a column, or by a formula.</summary>
internal readonly record struct DependenceDesign(string? By, Formula? Formula)
{
    // A numeric column with more values than this is more likely a measurement than a code.
    private const int MostCodes = 10;

    public string[] Columns => By is null ? Formula?.ColumnsUsed ?? [] : [By];

    /// <summary>Parses a formula for the dependence.</summary>
    /// <exception cref="FormulaException">It cannot be read, lacks the intercept, or has an offset.</exception>
    public static ParsedFormula Parse(string text)
    {
        var formula = new ParsedFormula(text);
        return formula.Parsed.HasIntercept && formula.Parsed.WithOffsets([]).Length == 0 ? formula : throw new FormulaException(
            $"The dependence formula \"{text}\" must keep its intercept, and can have no offset. "
            + "For a dependence in each level of a column, use DependenceBy.");
    }

    /// <summary>The advice for strata that seem to be the values of a measurement, or null.</summary>
    public Caution? Doubt(Table table, int strata) => By is null || strata <= MostCodes || table.Find(By).Numbers is null ? null
        : Caution.Of("many-strata", Invariant($"DependenceBy gives each of the {strata} values of {Messages.Quote(By)} a dependence of ")
            + $"its own. If it is a measurement, use DependenceFormula = \"{By}\" for a trend. If the numbers are codes, list them with "
            + "table.WithLevels.", ("count", strata)).Naming(By);
}
