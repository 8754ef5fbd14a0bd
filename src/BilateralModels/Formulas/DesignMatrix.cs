namespace BilateralModels.Formulas;

/// <summary>A formula's columns for some rows. The arrays may be the table's own, so nothing writes to them.</summary>
/// <param name="Names">The coefficients, one for each column. An intercept comes first.</param>
/// <param name="First">The first organ, which for a lone row is the only one.</param>
/// <param name="Second">The second organ, or null when every subject's organs share their covariates. Lone rows repeat the first.</param>
internal record DesignMatrix(string[] Names, OrganColumns First, OrganColumns? Second)
{
    /// <summary>The columns of a formula for the dependence, the intercept first, or null.</summary>
    public OrganColumns? Dependence { get; init; }

    /// <summary>The names of those columns.</summary>
    public string[] DependenceNames { get; init; } = [];

    public int Width => Names.Length;

    public bool HasIntercept => Width > 0 && First.Stored[0] is null && First.Factor?.Start != 0;

    public DesignMatrix Take(int[] rows) =>
        new(Names, First.Take(rows), Second?.Take(rows)) { Dependence = Dependence?.Take(rows), DependenceNames = DependenceNames };
}
