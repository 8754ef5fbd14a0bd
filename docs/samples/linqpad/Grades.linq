<Query Kind="Statements">
  <NuGetReference>BilateralModels</NuGetReference>
  <Namespace>BilateralModels.Data</Namespace>
  <Namespace>BilateralModels.Ordinal</Namespace>
</Query>

// Made-up counts of patients by arm and by the grades of their two eyes.
string[] grades = ["none", "mild", "severe"];
Table table = Table.From(
        from arm in new[] { "control", "drug" }
        from left in grades
        from right in grades
        select new { arm, left, right })
    .With("patients", [20, 7, 1, 6, 18, 5, 2, 6, 15, 36, 8, 1, 7, 14, 3, 1, 3, 7])
    .WithLevels("left", grades);
GradedData data = GradedData.FromPairs(table, left: "left", right: "right").WithWeights("patients").Dump();

OrdinalFit fit = new OrdinalRegression("arm").Fit(data).Dump();
fit.Ratios().Dump();
fit.Predict(new Table().With("arm", ["control", "drug"])).Dump();
