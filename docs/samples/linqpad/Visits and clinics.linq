<Query Kind="Statements">
  <NuGetReference>BilateralModels</NuGetReference>
  <Namespace>BilateralModels.Data</Namespace>
  <Namespace>BilateralModels.Gee</Namespace>
  <Namespace>BilateralModels.Mixed</Namespace>
</Query>

// Made-up data: 120 patients of 12 clinics, with both eyes seen three times. For your own, use Table.Read("visits.xlsx").
var random = new Random(1);
double[] clinics = [.. Enumerable.Range(0, 12).Select(_ => 3 * random.NextDouble() - 1.5)];
Table table = Table.From(
    from id in Enumerable.Range(0, 120)
    let own = clinics[id % 12] + 4 * random.NextDouble() - 2
    from eye in new[] { "treated", "control" }
    from month in new[] { 0, 6, 12 }
    let odds = Math.Exp(-1 + own + 0.05 * month - (eye == "treated" ? 0.6 : 0))
    select new { id, clinic = $"C{id % 12}", eye, month, y = random.NextDouble() < odds / (1 + odds) });
var visits = ClusterData.FromVisits(table, subject: "id", response: "y", time: "month", organ: "eye").Dump();

// Odds ratios over all patients, with limits that allow for each patient's rows.
new GeeRegression("eye + month") { WorkingCorrelation = WorkingCorrelation.Nested }.Fit(visits).Tabulate(per: [("month", 12)]).Dump();

// Odds ratios within a patient, and how much the clinics and the patients differ.
new MixedRegression("eye + month + (1 | clinic/id)").Fit(visits).Dump();
