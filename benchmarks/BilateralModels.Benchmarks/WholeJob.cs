using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>What comes around a fit of a million eyes with eight columns: a factor of 200 sites, diagnostics and predictions.</summary>
internal static class WholeJob
{
    private const int Rows = 1_000_000;
    private const string Formula = "age + sex + hba1c + iop + treated";

    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(file, Lines().Prepend("id,site,age,sex,hba1c,iop,treated,y"));
            return Compare(file) ? 0 : 1;
        }
        finally
        {
            File.Delete(file);
        }
    }

    private static bool Compare(string file)
    {
        Table table = Table.Read(file);
        var data = BilateralData.FromOrgans(table, "id", "y");
        BilateralRegression regression = new(Formula);
        BilateralRegression sites = new($"{Formula} + site");
        RegressionFit fit = regression.Fit(data);
        (string Name, Action Work)[] jobs =
        [
            ("Fit", () => regression.Fit(data)),
            ("Fit with 200 sites", () => sites.Fit(data)),
            ("Diagnose, and read every subject", () => fit.Diagnose().MaxBy(subject => subject.CooksDistance)),
            ("Predict, and read every rate with its limits", () => _ = fit.Predict(table).Sum(row => row.Rate.Upper - row.Rate.Lower)),
        ];
        double[] seconds = Race.Seconds([.. jobs.Select(job => job.Work)]);
        foreach ((int k, (string name, Action work)) in jobs.Index())
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            work();
            double megabytes = (GC.GetTotalAllocatedBytes(precise: true) - before) / 1e6;
            Console.WriteLine($"{name}: {Race.Format(seconds[k])}, {seconds[k] / seconds[0]:0.0} fits, {megabytes:0} MB allocated");
        }

        (_, double theirs, double[] first) = PeerComparison.Ask("Rscript", "predict.R", file).Single();
        Prediction ours = (regression with { Model = new IndependenceModel() }).Fit(data).Predict(table)[0];
        bool same = Math.Abs(ours.Rate.Estimate - first[0]) + Math.Abs(ours.Rate.StandardError - first[1]) < 1e-3 * first[1];
        Console.WriteLine(same
            ? $"predict.glm with se.fit: {Race.Format(theirs)}; ours over that {seconds[^1] / theirs:0.00}"
            : "predict.glm did not solve the same problem, so its time means nothing.");
        return same;
    }

    private static IEnumerable<string> Lines()
    {
        var random = new SeededRandom(1);
        for (int id = 0; id < Rows / 2; id++)
        {
            int site = random.Next(200);
            int age = random.Next(40, 87);
            double hba1c = 7 + random.NextNormal();
            double frailty = random.NextNormal();
            for (int eye = 0; eye < 2; eye++)
            {
                double iop = 16 + 3 * random.NextNormal();
                double liability = frailty + random.NextNormal() + 0.02 * (age - 60) + 0.05 * (iop - 16) - 0.3 * eye + site / 400.0;
                yield return $"{id},site{site},{age},{(id % 2 == 0 ? "female" : "male")},{hba1c:F1},{iop:F1},{(eye == 0 ? "no" : "yes")},"
                    + (liability > 1 ? 1 : 0);
            }
        }
    }
}
