using BilateralModels.Data;

namespace BilateralModels.Tests.Effects;

/// <summary>The clinic's eyes, and a few subjects that can be counted by hand.</summary>
internal static class Clinic
{
    public static Table Table { get; } = Table.Read(Fixtures.PathOf("data/clinic-eyes.csv"));

    public static BilateralData Eyes { get; } = Of(Table);

    public static Table Few { get; } = new Table()
        .With("id", [1.0, 1, 2, 2, 3, 3, 4]).With("y", [1.0, 0, 1, 1, 0, 0, 1])
        .With("age", new double?[] { 50, 50, 60, null, 70, 70, 100 }).With("iop", new double?[] { 10, 12, 14, 16, 18, null, 26 })
        .With("sex", ["f", "f", "m", "m", "f", "f", "m"]).With("arm", ["a", "b", "b", "a", "a", "a", "b"]);

    public static BilateralData Of(Table table) => BilateralData.FromOrgans(table, "id", "progressed");
}
