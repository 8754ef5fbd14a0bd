using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.Regression;
using BilateralModels.Tests.Groups;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>Groups a, b and so on with a model and a link. A row is none, one, both, lone unaffected and lone affected.</summary>
internal sealed record SparseTable(int[][] Rows, string Model, string Link, bool PerGroup)
{
    /// <summary>Tables of two or three groups that both a group fit and a regression must accept.</summary>
    public static Gen<SparseTable> Any { get; } =
        from lone in Gen.Int[0, 2]
        from rows in Row(lone == 0).Array[2, 3].Where(CanBeFitted)
        from model in Gen.OneOf(ReferenceCase.ModelNames)
        from link in Gen.OneOf(ReferenceCase.LinkNames)
        from scope in Gen.Int[0, 2]
        select new SparseTable(rows, model, link, scope == 0 && model != "independence");

    /// <summary>Those with one dependence that has independence as a value, and with pairs whose rate is neither 0 nor 1.</summary>
    public static Gen<SparseTable> TestableForIndependence { get; } = Any.Where(table =>
        table is { PerGroup: false, Model: "donner" or "rosner" or "oddsratio" }
        && table.Rows.Any(row => Pairs(row) > 0 && HasEvents(row) && HasNonEvents(row)));

    /// <summary>Those with the pairs that GEE's correlation needs, and no group of one subject, which its correction refuses.</summary>
    public static Gen<SparseTable> ForGee { get; } =
        Any.Where(table => table.Rows.Sum(Pairs) > table.Rows.Length && table.Rows.All(row => row.Sum() > 1));

    public GroupFit Groups => Tables.Of(Rows).Fit(ReferenceCase.ModelOf(Model), PerGroup ? DependenceScope.PerGroup : default);

    public RegressionFit Regression => Describe("group", PerGroup ? "group" : null).Fit(DataOf(AsTable));

    public Table AsTable => Table.From(Rows.Select((row, i) =>
        new { group = $"{(char)('a' + i)}", none = row[0], one = row[1], both = row[2], clear = row[3], affected = row[4] }));

    /// <summary>One group: in about a third the rate is 0 or 1, and of the others most have an empty cell or a small one.</summary>
    public static Gen<int[]> Row(bool lone) =>
        from cells in Gen.Frequency((1, Gen.Const(0)), (2, Gen.Int[1, 4]), (3, Gen.Int[1, 25])).Array[5]
        from kind in Gen.Int[0, 7]
        let empty = (int[])(kind switch { 0 => [1, 2, 4], 1 => [0, 1, 3], 2 when lone => [0, 1, 2], _ => [] })
        let row = cells.Select((count, i) => empty.Contains(i) || (i > 2 && !lone) ? 0 : count).ToArray()
        where row.Sum() > 0
        select row;

    public static int Pairs(int[] row) => row[0] + row[1] + row[2];

    public static bool HasEvents(int[] row) => row[1] + row[2] + row[4] > 0;

    public static bool HasNonEvents(int[] row) => row[0] + row[1] + row[3] > 0;

    public static bool CanBeFitted(int[][] rows) =>
        rows.Any(HasEvents) && rows.Any(HasNonEvents) && rows.Sum(Pairs) > 0 && rows.Sum(row => row.Sum()) > rows.Length;

    public static BilateralData DataOf(Table table) => BilateralData.FromCounts(table, "none", "one", "both", "clear", "affected");

    /// <summary>The link under which an effect on a scale is a coefficient.</summary>
    public static string LinkFor(EffectScale scale) =>
        scale switch { EffectScale.Difference => "identity", EffectScale.Ratio => "log", _ => "logit" };

    public BilateralRegression Describe(string formula, string? dependenceBy) =>
        new(formula) { Model = ReferenceCase.ModelOf(Model), Link = ReferenceCase.LinkOf(Link), DependenceBy = dependenceBy };

    public override string ToString() => $"{Model}{(PerGroup ? " per group" : "")}, {Link}, "
        + string.Join(" ", Rows.Select(row => $"({string.Join(",", row[3] + row[4] > 0 ? row : row[..3])})"));
}
