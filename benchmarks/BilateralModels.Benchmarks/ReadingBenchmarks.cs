using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using BenchmarkDotNet.Attributes;
using BilateralModels.Data;

namespace BilateralModels.Benchmarks;

/// <summary>Reads a CSV file with a row per eye, to show that time and memory grow in proportion to it.</summary>
[MemoryDiagnoser]
public class ReadingBenchmarks
{
    private byte[] file = [];

    [Params(100_000, 1_000_000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void WriteFile()
    {
        var random = new Random(1);
        var text = new StringBuilder("id,age,sex,iop,progressed\n");
        for (int row = 0; row < Rows; row++)
        {
            int id = row / 2;
            string sex = id % 2 == 0 ? "female" : "male";
            text.Append(
                CultureInfo.InvariantCulture, $"P{id:D6},{40 + id % 47},{sex},{10 + 20 * random.NextDouble():F1},{random.Next(2)}\n");
        }

        file = Encoding.UTF8.GetBytes(text.ToString());
    }

    [Benchmark]
    public Table Read() => Table.Read(new MemoryStream(file));

    [Benchmark]
    public BilateralData ReadAndMatchEyes() => BilateralData.FromOrgans(Read(), subject: "id", response: "progressed");
}

/// <summary>Reads a million rows of eight columns from disk, as a clinic and as a program would write them.</summary>
[MemoryDiagnoser]
public class ExportBenchmarks
{
    private const int Rows = 1_000_000;

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;
    private static readonly string[] Kinds = ["clinic", "quoted", "decimals"];

    private string path = "";

    [Params("clinic", "quoted", "decimals")]
    public string Kind { get; set; } = "clinic";

    /// <summary>Times data.table's fread on two threads in turns with the library, and prints the medians.</summary>
    public static int AgainstFread()
    {
        const int Rounds = 5;
        const string Script = "f <- commandArgs(TRUE); read <- function() data.table::fread(f, nThread = 2); n <- nrow(read()); "
            + "cat(n, median(replicate(5, system.time(read())[[3]])))";
        foreach (string kind in Kinds)
        {
            var export = new ExportBenchmarks { Kind = kind };
            export.WriteFile();
            try
            {
                double[] ours = new double[Rounds];
                double[] theirs = new double[Rounds];
                for (int round = 0; round < Rounds; round++)
                {
                    ours[round] = Race.Seconds(() => export.Read())[0];
                    var start = new ProcessStartInfo("Rscript", ["-e", Script, export.path]) { RedirectStandardOutput = true };
                    using Process r = Process.Start(start)!;
                    string[] answer = r.StandardOutput.ReadToEnd().Split(' ');
                    theirs[round] = answer is [var rows, var seconds] && double.Parse(rows, Invariant) == Rows
                        ? double.Parse(seconds, Invariant)
                        : throw new InvalidOperationException("fread did not read the file.");
                }

                double own = ours.Order().ElementAt(Rounds / 2);
                double fread = theirs.Order().ElementAt(Rounds / 2);
                long megabytes = new FileInfo(export.path).Length / 1_000_000;
                Console.WriteLine(string.Create(
                    Invariant, $"{kind}, {megabytes} MB: {Race.Format(own)}, fread {Race.Format(fread)}, ratio {own / fread:0.00}"));
            }
            catch (Exception error) when (error is Win32Exception or InvalidOperationException)
            {
                Console.Error.WriteLine($"{error.Message}\nOn Debian: apt-get install r-cran-data.table");
                return 2;
            }
            finally
            {
                export.DeleteFile();
            }
        }

        return 0;
    }

    /// <summary>Prints how far reading each file raises the peak working set, over the file's size. Returns 1 if one misses.</summary>
    /// <param name="file">The one file to measure in this process. Without it, each kind gets a process, since a peak never falls.</param>
    public static int PeakMemory(string? file)
    {
        // The text, its columns at up to twice its size, and as much again for the rows' bounds and the runtime.
        const double MostGrowth = 4;
        if (file is not null)
        {
            using var self = Process.GetCurrentProcess();
            long before = self.WorkingSet64;
            long size = new FileInfo(file).Length;
            int rows = Table.Read(file).RowCount;
            self.Refresh();
            double growth = self.PeakWorkingSet64 - before;
            Console.WriteLine(string.Create(
                Invariant, $"{rows} rows, {size / 1e6:0} MB: the peak grew by {growth / 1e6:0} MB, {growth / size:0.00} times the file"));
            return growth / size <= MostGrowth ? 0 : 1;
        }

        int worst = 0;
        foreach (string kind in Kinds)
        {
            var export = new ExportBenchmarks { Kind = kind };
            export.WriteFile();
            try
            {
                Console.Write($"{kind}, ");
                using var child = Process.Start("dotnet", [typeof(ExportBenchmarks).Assembly.Location, "reading-memory", export.path]);
                child.WaitForExit();
                worst = child.ExitCode == 0 ? worst : 1;
            }
            finally
            {
                export.DeleteFile();
            }
        }

        return worst;
    }

    [GlobalSetup]
    public void WriteFile()
    {
        var random = new Random(1);
        string[] sites = ["São Paulo", "Zürich", "Besançon"];
        string Text(string text) => Kind == "quoted" ? $"\"{text}\"" : text;
        string Decimal() => (6 * random.NextDouble() - 3).ToString("G15", Invariant);
        string Line(int id, int eye) => Kind == "decimals"
            ? $"{id},{random.Next(2)},{Decimal()},{Decimal()},{Decimal()},{Decimal()},{Decimal()},{Decimal()}"
            : string.Join(
                ',', id, Text(eye == 0 ? "OD" : "OS"), 40 + random.Next(47), Text(random.Next(2) == 0 ? "female" : "male"),
                Text(sites[random.Next(3)]), (10 + 20 * random.NextDouble()).ToString("F1", Invariant),
                Text(new DateOnly(2024, 1, 1).AddDays(random.Next(365)).ToString("O", Invariant)),
                Text(random.Next(2) == 0 ? "no" : "yes"));
        path = Path.GetTempFileName();
        File.WriteAllLines(path, Enumerable.Range(0, Rows).Select(row => Line(row / 2, row % 2))
            .Prepend(Kind == "decimals" ? "id,y,a,b,c,d,e,f" : "id,eye,age,sex,site,iop,visit,progressed"));
    }

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(path);

    [Benchmark]
    public Table Read() => Table.Read(path);
}
