using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>Times R and statsmodels beside the library on the same data, after checking that each solved the same problem.</summary>
internal static class PeerComparison
{
    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        string folder = Directory.CreateTempSubdirectory().FullName;
        try
        {
            return Compare("400x4", folder) && Compare("100000x10", folder) ? 0 : 1;
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine(
                $"{error.Message}\nOn Debian: apt-get install r-cran-geepack r-cran-gee r-cran-vgam r-cran-mets python3-statsmodels");
            return 2;
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static bool Compare(string size, string folder)
    {
        Survey survey = Survey.Of(size, spread: 1);
        string file = Path.Combine(folder, "survey.csv");
        File.WriteAllLines(file, survey.Affected
            .Select((affected, i) => string.Join(',', survey.Columns.Select(column => column[i].ToString("R")).Append($"{affected}")))
            .Prepend(survey.Formula.Replace(" + ", ",") + ",affected"));

        BilateralData data = survey.Data;
        BilateralRegression donner = new(survey.Formula);
        GeeRegression gee = new(survey.Formula);
        BilateralRegression oddsRatio = donner with { Model = new OddsRatioModel() };
        BilateralRegression single = donner with { MaxThreads = 1 };

        // The tolerance is in standard errors. The R packages for GEE stop early, and estimate the correlation slightly differently.
        (ParameterList Ours, double Tolerance) Counterpart(string peer) => peer switch
        {
            "VGAM" => (oddsRatio.Fit(data).Coefficients, 1e-3),
            "glm.fit" or "mets" => ((donner with { Model = new IndependenceModel() }).Fit(data).Coefficients, 1e-3),
            _ => (gee.Fit(data).Coefficients, 5e-3),
        };

        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        (string Name, double Seconds, double[] Values)[] peers = [.. Ask("Rscript", "peers.R", file), .. Ask(python, "peers.py", file)];
        Console.WriteLine($"\n## {size}");
        foreach ((string name, _, double[] values) in peers)
        {
            (ParameterList ours, double tolerance) = Counterpart(name);
            double Gap(Parameter item, int j) =>
                Math.Max(Math.Abs(item.Estimate - values[j]), Math.Abs(item.StandardError - values[ours.Count + j])) / item.StandardError;
            double gap = ours.Select(Gap).Max();

            // Two stages give nearly the odds ratio of the joint fit.
            Parameter psi = oddsRatio.Fit(data).Dependence[0];
            gap = name != "mets" || Math.Abs(Math.Exp(values[^1]) - psi.Estimate) < 0.2 * psi.StandardError ? gap : double.PositiveInfinity;
            Console.WriteLine($"{name}: estimates and standard errors within {gap:0.0e0} standard errors of ours");
            if (!(gap < tolerance))
            {
                Console.Error.WriteLine($"{name} did not solve the same problem, so its time means nothing.");
                return false;
            }
        }

        BilateralRegression rosner = donner with { Model = new RosnerModel() };
        BilateralRegression dallal = donner with { Model = new DallalModel() };
        double[] seconds =
        [
            .. Race.Seconds(() => donner.Fit(data), () => single.Fit(data), () => oddsRatio.Fit(data), () => gee.Fit(data)),
            .. Race.Seconds(() => rosner.Fit(data), () => dallal.Fit(data)),
        ];
        static string Where(RegressionFit fit) => fit.Convergence.OnBoundary ? "on an edge" : "interior";
        Console.WriteLine(
            $"Rosner {Race.Format(seconds[4])} ({Where(rosner.Fit(data))}), Dallal {Race.Format(seconds[5])} ({Where(dallal.Fit(data))})");
        Console.WriteLine(
            $"Donner {Race.Format(seconds[0])} (one thread {Race.Format(seconds[1])}), odds ratio {Race.Format(seconds[2])}, "
            + $"GEE {Race.Format(seconds[3])}");
        Array.ForEach(peers, peer => Console.WriteLine($"{peer.Name} {Race.Format(peer.Seconds)}: "
            + $"{peer.Seconds / seconds[0]:0} times Donner ({peer.Seconds / seconds[1]:0} on one thread)"));
        return true;
    }

    /// <summary>
    /// Runs a script, which prints a line for each peer: "peer", its name, its median seconds, the estimates and their standard errors.
    /// </summary>
    public static IEnumerable<(string Name, double Seconds, double[] Values)> Ask(string program, string script, string file)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "peers", script);
        var start = new ProcessStartInfo(program, [path, file]) { RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        string[] lines = process.StandardOutput.ReadToEnd().Split('\n');
        process.WaitForExit();
        return process.ExitCode != 0 ? throw new InvalidOperationException($"{script} failed.")
            : lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Where(parts => parts is ["peer", ..])
                .Select(parts => (parts[1], double.Parse(parts[2]), Array.ConvertAll(parts[3..], double.Parse)));
    }

    /// <summary>The same for an R script that reads a table.</summary>
    public static (string Name, double Seconds, double[] Values)[] AskR(string script, Table table)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, table.ToPlainCsv());
            return [.. Ask("Rscript", script, file)];
        }
        finally
        {
            File.Delete(file);
        }
    }
}
