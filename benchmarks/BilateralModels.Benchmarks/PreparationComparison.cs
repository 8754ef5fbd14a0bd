using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using BilateralModels.Data;

namespace BilateralModels.Benchmarks;

/// <summary>Joins and reshapes a million rows, in turns with data.table on one thread.</summary>
internal static class PreparationComparison
{
    private const int Patients = 125_000, VisitsEach = 4, Runs = 9;
    private const double MostRatio = 2, SameSum = 1e-8;

    /// <summary>Prints each step's time and ratio. Returns 1 if one takes over twice data.table's time, or has another answer.</summary>
    public static int Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            return Compare(folder.FullName);
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine($"{error.Message}\nOn Debian: apt-get install r-cran-data.table");
            return 2;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static int Compare(string folder)
    {
        Dictionary<string, Table> files = Study().ToDictionary(file => file.Name, file =>
        {
            string path = Path.Combine(folder, $"{file.Name}.csv");
            file.Table.WriteCsv(path);
            return Table.Read(path);
        });
        Table Lengthen() => files["wide"].ToLong("eye", ["iop", "va"], ["iop_od", "iop_os", "va_od", "va_os"]);
        Table tall = Lengthen();
        (string Name, Func<Table> Step, string Column)[] steps =
        [
            ("Join on ids that are numbers", () => files["visits"].Join(files["patients"], "id"), "age"),
            ("Join on ids that are text", () => files["named-visits"].Join(files["named-patients"], "id"), "age"),
            ("Join on id and eye", () => files["visits"].Join(files["eyes"], "id", "eye"), "length"),
            ("ToLong", Lengthen, "iop"),
            ("ToWide", () => tall.ToWide("eye", ["iop", "va"], "id", "month"), "iop_os"),
        ];
        int status = 0;
        foreach (((string name, Func<Table> step, string column), double[] peer) in steps.Zip(Peer(folder, steps.Length)))
        {
            double own = Seconds(step);
            Table result = step();
            double sum = result.Numbers(column).Where(double.IsFinite).Sum();
            bool agree = result.RowCount == peer[1] && Math.Abs(sum / peer[2] - 1) < SameSum;
            Console.WriteLine(FormattableString.Invariant(
                $"{name}: {Race.Format(own)}, data.table {Race.Format(peer[0])}, ratio {own / peer[0]:0.00}")
                + (agree ? "" : ", but the answers differ"));
            status = agree && own <= MostRatio * peer[0] ? status : 1;
        }

        return status;
    }

    // Both sides collect their garbage before each run, as R's system.time does. Otherwise the time is mostly that of fresh pages.
    private static double Seconds(Func<Table> step)
    {
        double Once()
        {
            GC.Collect();
            long start = Stopwatch.GetTimestamp();
            step();
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        _ = step();
        return Enumerable.Range(0, Runs).Select(_ => Once()).Order().ElementAt(Runs / 2);
    }

    private static double[][] Peer(string folder, int steps)
    {
        string script = Path.Combine(AppContext.BaseDirectory, "peers", "preparing.R");
        using Process r = Process.Start(new ProcessStartInfo("Rscript", [script, folder]) { RedirectStandardOutput = true })!;
        string[] lines = r.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return lines.Length == steps
            ? Array.ConvertAll(lines, line => Array.ConvertAll(line.Split(' '), text => double.Parse(text, CultureInfo.InvariantCulture)))
            : throw new InvalidOperationException("data.table did not run every step.");
    }

    // The rows are in no order, and one patient in a hundred is not in the list of patients.
    private static (string Name, Table Table)[] Study()
    {
        var random = new Random(1);
        int[] Shuffled(int count) => [.. Enumerable.Range(0, count).OrderBy(_ => random.Next())];
        IEnumerable<double> Measured(int[] rows) => rows.Select(_ => Math.Round(10 + 20 * random.NextDouble(), 1));
        static Table Named(Table table) => table.With("id", row => FormattableString.Invariant($"P{row["id"]:000000}"));
        static string Eye(int row) => row % 2 == 0 ? "OD" : "OS";
        static string Sex(int id) => id % 3 == 0 ? "female" : "male";

        int[] seen = Shuffled(2 * VisitsEach * Patients);
        int[] listed = [.. Shuffled(Patients).Where(id => id % 100 != 0)];
        int[] organs = Shuffled(2 * Patients);
        int[] both = Shuffled(VisitsEach * Patients);
        Table visits = new Table().With("id", seen.Select(row => row / 2 / VisitsEach)).With("eye", seen.Select(Eye))
            .With("month", seen.Select(row => 6 * (row / 2 % VisitsEach))).With("iop", Measured(seen));
        Table patients = new Table().With("id", listed).With("age", listed.Select(_ => 40 + random.Next(47)))
            .With("sex", listed.Select(Sex)).With("hba1c", Measured(listed));
        Table eyes = new Table().With("id", organs.Select(row => row / 2)).With("eye", organs.Select(Eye)).With("length", Measured(organs));
        Table wide = new Table().With("id", both.Select(row => row / VisitsEach)).With("month", both.Select(row => 6 * (row % VisitsEach)))
            .With("sex", both.Select(row => Sex(row / VisitsEach))).With("iop_od", Measured(both)).With("iop_os", Measured(both))
            .With("va_od", Measured(both)).With("va_os", Measured(both));
        return
        [
            ("visits", visits), ("patients", patients), ("eyes", eyes), ("wide", wide), ("named-visits", Named(visits)),
            ("named-patients", Named(patients)),
        ];
    }
}
