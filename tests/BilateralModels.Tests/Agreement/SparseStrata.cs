using BilateralModels.Groups;
using BilateralModels.Regression;
using BilateralModels.Tests.Groups;
using CsCheck;

namespace BilateralModels.Tests.Agreement;

/// <summary>Strata of the groups a and b, whose rows come two by two, with the link of the effect's scale.</summary>
internal sealed record SparseStrata(SparseTable Table, EffectScale Scale)
{
    /// <summary>Two or three strata, each of which defines the effect, so that none is left out.</summary>
    public static Gen<SparseStrata> Any { get; } =
        from lone in Gen.Int[0, 3]
        from strata in SparseTable.Row(lone == 0).Array[2].Where(SparseTable.CanBeFitted).Array[2, 3]
        from model in Gen.OneOf(ReferenceCase.ModelNames)
        from scale in Gen.Enum<EffectScale>()
        select new SparseStrata(new([.. strata.SelectMany(rows => rows)], model, SparseTable.LinkFor(scale), false), scale);

    public StratifiedFit Fit => new StratifiedTable(Table.Rows.Chunk(2).Select((rows, s) => ($"s{s}", Tables.Of(rows))))
        .Fit(ReferenceCase.ModelOf(Table.Model), "b", "a", Scale);

    public RegressionFit Regress(string formula) => Table.Describe(formula, Table.Model == "independence" ? null : "stratum")
        .Fit(SparseTable.DataOf(Table.AsTable
            .With("stratum", Table.Rows.Select((_, i) => $"s{i / 2}"))
            .With("arm", Table.Rows.Select((_, i) => i % 2 == 0 ? "a" : "b"))));

    public override string ToString() => $"strata of (a, b), {Table}";
}
