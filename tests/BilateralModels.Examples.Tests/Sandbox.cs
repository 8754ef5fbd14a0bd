using BilateralModels.Tests;

// The working folder and the console belong to the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace BilateralModels.Examples.Tests;

/// <summary>Moves into a temporary folder that holds the example data, and captures the console, until it is disposed.</summary>
internal sealed class Sandbox : IDisposable
{
    private readonly string previousFolder = Environment.CurrentDirectory;
    private readonly TextWriter previousConsole = Console.Out;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("bilateral-examples-");
    private readonly StringWriter console = new(System.Globalization.CultureInfo.InvariantCulture);
    private readonly System.Globalization.CultureInfo previousCulture = Thread.CurrentThread.CurrentCulture;

    public Sandbox(bool withData = true)
    {
        foreach (string file in withData ? Directory.GetFiles(Path.Combine(Fixtures.Root, "docs", "samples", "data"), "*.csv") : [])
        {
            File.Copy(file, Path.Combine(folder.FullName, Path.GetFileName(file)));
        }

        Environment.CurrentDirectory = folder.FullName;
        Thread.CurrentThread.CurrentCulture = System.Globalization.CultureInfo.InvariantCulture;
        Console.SetOut(console);
    }

    public string Output => console.ToString();

    public void Dispose()
    {
        Console.SetOut(previousConsole);
        Thread.CurrentThread.CurrentCulture = previousCulture;
        Environment.CurrentDirectory = previousFolder;
        folder.Delete(recursive: true);
    }
}
