using System.Diagnostics;
using System.Globalization;
using System.Runtime;
using BilateralModels.Data;
using BilateralModels.Fitters;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>Whole fits set against each other: by model and link, size, threads, merging and fitter.</summary>
internal static class FitComparisons
{
    private static readonly Dictionary<string, Action> Parts = new()
    {
        ["models"] = Models,
        ["edges"] = Edges,
        ["groups"] = GroupLimits,
        ["growth"] = Growth,
        ["threads"] = Threads,
        ["factors"] = Factors,
        ["fitters"] = Fitters,
    };

    private static BilateralData Blindness => BilateralData.FromCounts(
        new Table()
            .With("age", new double[] { 52, 57, 62, 67, 72, 77, 82 }).With("none", new double[] { 964, 541, 469, 257, 242, 127, 104 })
            .With("one", new double[] { 23, 17, 18, 16, 32, 30, 29 }).With("both", new double[] { 2, 8, 4, 5, 3, 9, 10 }),
        "none",
        "one",
        "both");

    public static void Run(string[] parts)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        foreach (string part in parts.Length > 0 ? parts : [.. Parts.Keys])
        {
            Console.WriteLine($"\n## {part}");
            Parts[part]();
        }
    }

    /// <summary>The first fit in a new process, compilation included.</summary>
    public static void Cold()
    {
        var survey = new Survey(400, 4);
        BilateralData data = survey.Data;
        for (int fit = 1; fit <= 2; fit++)
        {
            TimeSpan compiling = JitInfo.GetCompilationTime();
            long methods = JitInfo.GetCompiledMethodCount();
            long start = Stopwatch.GetTimestamp();
            new BilateralRegression(survey.Formula).Fit(data);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            compiling = JitInfo.GetCompilationTime() - compiling;
            methods = JitInfo.GetCompiledMethodCount() - methods;
            Console.WriteLine(
                $"Fit {fit}: {Race.Format(seconds)}, with {Race.Format(compiling.TotalSeconds)} to compile {methods} methods");
        }
    }

    private static void Models()
    {
        IBilateralModel[] models = [new DonnerModel(), new RosnerModel(), new DallalModel(), new OddsRatioModel(), new IndependenceModel()];
        Link[] links = [Link.Logit, Link.Probit, Link.CLogLog, Link.LogLog, Link.Laplace, Link.Log, Link.Identity];
        foreach (string size in new[] { "400x4", "100000x10" })
        {
            Survey survey = Survey.Of(size);
            BilateralData data = survey.Data;
            var baseline = new BilateralRegression(survey.Formula) { MaxThreads = 1 };
            Console.WriteLine($"{size}: time over that of Donner with logit, by link: {string.Join(", ", links.AsEnumerable())}");
            foreach (IBilateralModel model in models)
            {
                BilateralRegression[] variants = [baseline, .. links.Select(link => baseline with { Model = model, Link = link })];
                double[] seconds = Race.Seconds([.. variants.Select(Action (variant) => () => variant.Fit(data))]);
                Console.WriteLine($"  {model.Name,-13}" + string.Concat(variants.Index().Skip(1).Select(entry =>
                    $"{seconds[entry.Index] / seconds[0],7:0.00}{(entry.Item.Fit(data).Convergence.OnBoundary ? " (edge)" : "")}")));
            }
        }
    }

    private static void Edges()
    {
        foreach ((int subjects, bool limits) in new[] { (100_000, false), (2000, false), (2000, true) })
        {
            Survey survey = Survey.Steep(subjects);
            BilateralRegression donner = new(survey.Formula);
            BilateralData data = survey.Data;
            BilateralRegression[] rivals =
                [donner, donner with { Model = new RosnerModel() }, donner with { Model = new DallalModel() },
                    donner with { Link = Link.Log }];
            double[] seconds =
                Race.Seconds([.. rivals.Select(Action (rival) => limits ? () => rival.Fit(data).Intervals() : () => rival.Fit(data))]);
            Console.WriteLine($"{subjects} subjects{(limits ? ", with all profile limits" : "")}: " + string.Join("; ", rivals.Select(
                (rival, k) => $"{rival.Model.Name} {rival.Link} {Race.Format(seconds[k])}, ratio {seconds[k] / seconds[0]:0.0}")));
        }
    }

    private static void GroupLimits()
    {
        GroupTable table = GroupScalingBenchmarks.Draw(100);
        GroupFit fit = table.Fit(new RosnerModel());
        double[] seconds = Race.Seconds(() => table.Fit(fit.Model), () => fit.Compare("g0", "g1", method: IntervalMethod.Profile));
        Console.WriteLine(
            $"100 groups under Rosner: a fit {Race.Format(seconds[0])}; a profile limit {seconds[1] / 2 / seconds[0]:0} fits");
    }

    private static void Growth()
    {
        BilateralRegression regression = new(new Survey(10, 10).Formula);
        BilateralData small = new Survey(1_000_000, 10).Data;
        BilateralData large = new Survey(10_000_000, 10).Data;
        double[] seconds = Race.Seconds(() => regression.Fit(small), () => regression.Fit(large));
        long before = GC.GetTotalAllocatedBytes(precise: true);
        regression.Fit(large);
        double bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
        Console.WriteLine(
            $"1 million: {Race.Format(seconds[0])}; 10 million: {Race.Format(seconds[1])}; ratio {seconds[1] / seconds[0]:0.0}");
        Console.WriteLine($"10 million allocate {bytes / 1e6:0.00} MB, {bytes / 8e8:0.0000} of the design's size");
    }

    private static void Threads()
    {
        var survey = new Survey(1_000_000, 10);
        BilateralRegression one = new(survey.Formula) { MaxThreads = 1 };
        BilateralData data = survey.Data;
        BilateralRegression two = one with { MaxThreads = 2 };
        double[] seconds = Race.Seconds(() => one.Fit(data), () => two.Fit(data));
        Console.WriteLine(
            $"1 thread: {Race.Format(seconds[0])}; 2 threads: {Race.Format(seconds[1])}; ratio {seconds[0] / seconds[1]:0.00}");
    }

    private static void Factors()
    {
        var survey = new Survey(1_000_000, 4);
        int[][] codes = [.. survey.Columns.Select(column => Array.ConvertAll(column, x => Math.Clamp((int)(x + 2), 0, 3)))];
        Table table = codes.Index().Aggregate(
            survey.Table, (all, column) => all.With($"f{column.Index + 1}", column.Item.Select(code => "abcd"[code].ToString())));
        var data = BilateralData.FromTotals(table, "affected");
        BilateralRegression factors = new("f1 + f2 + f3");
        BilateralRegression numbers = new(survey.Formula);
        var counts = new double[256];
        void Scan()
        {
            int[] a = codes[0];
            int[] b = codes[1];
            int[] c = codes[2];
            double[] affected = survey.Affected;
            for (int i = 0; i < affected.Length; i++)
            {
                counts[a[i] + 4 * b[i] + 16 * c[i] + 64 * (int)affected[i]]++;
            }
        }

        double[] seconds = Race.Seconds(Scan, () => factors.Fit(data), () => numbers.Fit(data));
        Console.WriteLine(
            $"One counting scan: {Race.Format(seconds[0])}; three factors: {Race.Format(seconds[1])}, "
            + $"{seconds[1] / seconds[0]:0.00} scans; three numbers: {Race.Format(seconds[2])}");
    }

    private static void Fitters()
    {
        foreach (BoundFitter fitter in new BoundFitter[] { new MMFitter(), new QlbFitter(), new FastQlbFitter(), new FisherBoundFitter() })
        {
            int Passes(bool accelerate) =>
                new BilateralRegression("age") { Fitter = fitter with { Accelerate = accelerate } }.Fit(Blindness).Convergence.Passes;
            Console.WriteLine(
                $"Blindness, {fitter.Name}: {Passes(false)} passes, {Passes(true)} accelerated, "
                + $"ratio {(double)Passes(false) / Passes(true):0.0}");
        }

        Fitter[] rivals = [new NewtonFitter(), new FastQlbFitter(), new FastQlbFitter { Accelerate = true }];
        foreach ((double intercept, double spread) in new[] { (-0.8, 0.5), (-2.5, 1.0) })
        {
            foreach (int coefficients in new[] { 10, 25, 50, 100, 200 })
            {
                var survey = new Survey(50_000, coefficients, spread, intercept);
                BilateralData data = survey.Data;
                double[] seconds = Race.Seconds([.. rivals.Select(fitter => new BilateralRegression(survey.Formula) { Fitter = fitter })
                    .Select(Action (regression) => () => regression.Fit(data))]);
                Console.WriteLine(
                    $"Rate {survey.Affected.Average() / 2:0.00}, {coefficients,3} coefficients: Newton {Race.Format(seconds[0])}; "
                    + $"fast QLB takes {seconds[1] / seconds[0]:0.00} of that, accelerated {seconds[2] / seconds[0]:0.00}");
            }
        }
    }
}
