using System.Diagnostics;
using BilateralModels.Reproduction;

Dictionary<string, Action<Page>> parts = new()
{
    ["rates"] = PublishedRates.Run,
    ["dallal-size"] = DallalFigures.TypeOneErrors,
    ["dallal-power"] = DallalFigures.PowerCurves,
    ["qlb"] = page => RegressionTables.Run(page, "qlb"),
    ["links"] = page => RegressionTables.Run(page, "links"),
    ["algorithms"] = Algorithms.Run,
    ["coverage"] = Coverage.Run,
};

double fraction = 1;
string folder = "artifacts/reproduction";
List<string> chosen = [];
for (int i = 0; i < args.Length; i++)
{
    if (args[i] == "--fraction" && i + 1 < args.Length && double.TryParse(args[i + 1], out fraction) && fraction is > 0 and <= 1)
    {
        i++;
    }
    else if (args[i] == "--out" && i + 1 < args.Length)
    {
        folder = args[++i];
    }
    else if (parts.ContainsKey(args[i]))
    {
        chosen.Add(args[i]);
    }
    else
    {
        Console.Error.WriteLine($"Cannot use '{args[i]}'. The arguments are [part ...] [--fraction 0.01] [--out folder].");
        Console.Error.WriteLine($"The parts are {string.Join(", ", parts.Keys)}, all by default. The fraction is above 0 and at most 1.");
        return 2;
    }
}

Directory.CreateDirectory(folder);
foreach (string name in chosen.Count > 0 ? chosen : [.. parts.Keys])
{
    var clock = Stopwatch.StartNew();
    TimeSpan busy = Environment.CpuUsage.TotalTime;
    var page = new Page(Path.Combine(folder, name), fraction);
    parts[name](page);
    Console.WriteLine(page.Save());
    Console.WriteLine(
        $"{name}: {clock.Elapsed.TotalSeconds:F1} s, {(Environment.CpuUsage.TotalTime - busy).TotalSeconds:F1} s of processor time\n");
}

return 0;
