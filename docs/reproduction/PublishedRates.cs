using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Simulation;

namespace BilateralModels.Reproduction;

/// <summary>The 495 rows of type I errors and powers in the two homogeneity papers.</summary>
internal static class PublishedRates
{
    private static readonly string[] Columns = ["lr", "wald", "score", "rosner_type"];
    private static readonly string[] Names = ["Likelihood ratio", "Wald", "Score", "Rosner-type"];

    public static void Run(Page page)
    {
        Row[] rows = [.. Read(page)];
        page.Title("Rejection rates of the homogeneity tests");
        page.Line(
            $"{rows.Length} rows and {rows.Sum(row => row.Result.Replicates):N0} replicates, of which {rows.Sum(row => row.Result.Failed)} "
            + $"failed and {rows.Sum(row => row.Result.OnBoundary):N0} lay on the boundary. A score or Rosner-type rate agrees within 4 "
            + "standard errors of the difference, and a likelihood-ratio or Wald rate within 0.02.");
        page.Table(
            ["Model", "Dependence", "Test", "Rows", "Agree", "Median gap", "Largest gap"],
            from family in rows.GroupBy(row => (row.Study.Model.Name, row.Study.Scope))
            from test in Enumerable.Range(0, Columns.Length)
            let gaps = family.Select(row => Math.Abs(row.Ours[test] - row.Published[test])).Where(double.IsFinite).ToArray()
            select new[]
            {
                family.Key.Name, $"{family.Key.Scope}", Names[test], $"{gaps.Length}",
                $"{gaps.Length - family.Count(row => row.Differs(test, row.Ours))}",
                $"{Page.Quantile(gaps, 0.5):F4}", $"{gaps.Max():F4}",
            });

        page.Line("## Rows that differ");
        page.Line("Rates are in the order likelihood ratio, Wald, score, Rosner-type. Those that differ are in bold.");
        page.Table(
            ["Model", "Subjects", "Rates", "Dependence", "Published", "Ours", "Cause"],
            rows.Where(row => !row.Agrees(row.Ours)).Select(row => new[]
            {
                row.Study.Model.Name, $"{row.Study.Subjects[0]}", string.Join(" ", row.Study.Rates), string.Join(" ", row.Study.Dependence),
                string.Join(" ", row.Published.Where(double.IsFinite).Select(rate => $"{rate:F3}")),
                string.Join(" ", row.Ours.Select((rate, test) => row.Differs(test, row.Ours) ? $"**{rate:F3}**" : $"{rate:F3}")),
                Cause(row),
            }));
        page.Csv(
            $"row,{string.Join(",", Columns)},on_boundary,wald_unavailable",
            rows.Select((row, i) => $"{i + 1},{string.Join(",", row.Ours)},{row.Result.OnBoundary},{row.Result.Wald.Unavailable}"));
    }

    private static IEnumerable<Row> Read(Page page)
    {
        Table table = Page.Published("published-rates.csv");
        string?[] models = table.Text("model");
        string?[] scopes = table.Text("dependence");
        string?[] rates = table.Text("rates");
        string?[] values = table.Text("dependence_values");
        double[] subjects = table.Numbers("subjects_per_group");
        double[] replicates = table.Numbers("replicates");
        double[][] published = [.. Columns.Select(table.Numbers)];
        return Enumerable.Range(0, table.RowCount).Select(i =>
        {
            double[] dependence = Page.Numbers(values[i]!);
            var study = new HomogeneityStudy(
                models[i] == "rosner" ? new RosnerModel() : new DallalModel(),
                Page.Numbers(rates[i]!),
                scopes[i] == "common" ? dependence[..1] : dependence,
                [.. dependence.Select(_ => (int)subjects[i])]);
            return new Row(
                study, study.Run(page.Replicates(replicates[i]), seed: i + 1), [.. published.Select(column => column[i])], replicates[i]);
        });
    }

    private static string Cause(Row row)
    {
        // At the maximum under the null these two statistics are one, so a gap between them is the mark of a fit that fell short.
        if (row.Study.Scope == DependenceScope.PerGroup && row.Published[3] - row.Published[2] > 0.005)
        {
            return "The paper's null fit is short of the maximum: its Rosner-type and score rates differ, "
                + "and at the maximum they are equal";
        }

        double[] filled = WithEmptyCellsFilled(row);
        return row.Agrees(filled)
            ? $"Empty cells. With 0.5 in each the same tables give {string.Join(" ", filled.Select(rate => $"{rate:F3}"))}"
            : "Not known; it may be chance";
    }

    // Counts are whole, so every count is doubled, an empty cell gets 1, and each statistic is halved.
    private static double[] WithEmptyCellsFilled(Row row)
    {
        double critical = MathNet.Numerics.Distributions.ChiSquared.InvCDF(row.Study.Rates.Count - 1, 0.95);
        int count = (int)Math.Min(row.Result.Replicates, 10_000);
        static int Twice(int cell) => Math.Max(1, 2 * cell);
        TestResult[][] tests =
        [
            .. ParallelEnumerable.Range(0, count)
                .Select(replicate => row.Study.Draw(row.Result.Seed, replicate).Groups)
                .Select(groups => new GroupTable(
                    groups.Select(cells => new GroupCounts(cells.Name, Twice(cells.None), Twice(cells.One), Twice(cells.Both)))))
                .Select(table => table.Fit(row.Study.Model, row.Study.Scope).TestHomogeneity())
                .Select(all => new[] { all.LikelihoodRatio, all.Wald, all.Score, all.RosnerType! }),
        ];
        return [.. Columns.Select((_, test) => tests.Count(all => all[test].Statistic / 2 > critical) / (double)count)];
    }

    private sealed record Row(HomogeneityStudy Study, StudyResult Result, double[] Published, double PublishedReplicates)
    {
        public double[] Ours { get; } = [.. Result.Tests.Select(test => test.RejectionRate)];

        public bool Agrees(double[] rates) => !rates.Where((_, test) => Differs(test, rates)).Any();

        public bool Differs(int test, double[] rates)
        {
            double rate = Published[test];
            double chance = 4 * Math.Sqrt(rate * (1 - rate) * (1 / PublishedReplicates + 1.0 / Result.Replicates));

            // A short run is allowed its own noise as well.
            double fixedGap = Result.Replicates < PublishedReplicates ? Math.Max(0.02, chance) : 0.02;
            return Math.Abs(rates[test] - rate) > (test < 2 ? fixedGap : chance);
        }
    }
}
