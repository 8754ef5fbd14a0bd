using System.Text.Json.Nodes;

namespace BilateralModels.Tests;

/// <summary>Finds the data and reference values, and applies the references' rule of agreement.</summary>
internal static class Fixtures
{
    public static string Root { get; } = FindRoot();

    /// <summary>
    /// The path of a fixture such as <c>data/blindness.csv</c>. Skips the test when it is other people's data and absent.
    /// </summary>
    public static string PathOf(string file)
    {
        if (!file.StartsWith("data/outside/", StringComparison.Ordinal))
        {
            return Path.Combine(Root, "tests", "fixtures", file);
        }

        string path = Path.Combine(Root, "..", "shared", file);
        Skip.IfNot(File.Exists(path), $"{file} is not ours to ship, and is not in ../shared.");
        return path;
    }

    public static JsonArray Cases(string name) => JsonNode.Parse(File.ReadAllText(PathOf($"reference/{name}.json")))!.AsArray();

    public static TheoryData<int> Indexes(string name) => [.. Enumerable.Range(0, Cases(name).Count)];

    /// <summary>
    /// Within 1e-5 (1e-4 on the boundary) of the larger of the value and its standard error. The reference must have the value, so that
    /// a misspelt key cannot pass.
    /// </summary>
    public static void ShouldAgreeWith(this double actual, JsonNode? expected, bool onBoundary = false, JsonNode? standardError = null)
    {
        Assert.True(expected is not null, $"The reference has no value to hold {actual} to.");
        double scale = Math.Max(Math.Abs((double)expected), (double?)standardError ?? 0.01);
        actual.Should().BeApproximately((double)expected, (onBoundary ? 1e-4 : 1e-5) * scale, expected.GetPath());
    }

    /// <summary>The same for a value that rests on the information, which a reference may leave out where that is not finite.</summary>
    public static void ShouldAgreeUnlessSingular(
        this double actual, JsonNode? expected, bool singular, bool onBoundary, JsonNode? standardError = null)
    {
        if (expected is not null || !singular)
        {
            actual.ShouldAgreeWith(expected, onBoundary, standardError);
        }
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "BilateralModels.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
