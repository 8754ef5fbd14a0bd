using System.Text.Json.Nodes;

namespace BilateralModels.Simulation;

/// <summary>The stored form of a <see cref="StudyResult"/>, which docs/guides/planning.md describes.</summary>
internal static class StudyFormat
{
    // Raise it when a field changes, and also when a seed comes to give other data, so that unlike ranges are never merged.
    private const int Version = 1;
    private const string Name = "BilateralModels study";

    public static string Write(StudyResult result)
    {
        StudyLayout layout = result.Layout;
        StudyTotals totals = result.Totals;
        var root = new JsonObject
        {
            ["format"] = Name,
            ["version"] = Version,
            ["study"] = layout.Title,
            ["settings"] = Object(layout.Settings.Select(setting => (setting.Name, (JsonNode)setting.Value))),
            ["alpha"] = layout.Alpha,
            ["level"] = layout.Level,
            ["degreesOfFreedom"] = layout.DegreesOfFreedom,
            ["nullIsTrue"] = layout.NullIsTrue,
            ["seed"] = result.Seed,
            ["ranges"] =
                new JsonArray([.. result.Ranges.Select(range => new JsonObject { ["first"] = range.First, ["count"] = range.Count })]),
            ["fits"] = Sums<FitCount>(totals.Fits, []),
            ["firstFailure"] = totals.FirstFailure is var (replicate, reason)
                ? new JsonObject { ["replicate"] = replicate, ["reason"] = reason } : null,
            ["tests"] = Object(layout.Tests.Select(kind => (kind.ToString(), (JsonNode)Sums<TestCount>(totals.Test(kind), [])))),
            ["parameters"] = new JsonArray([.. layout.Parameters.Select((item, i) =>
                Sums<ParameterSum>(totals.Parameter(i), new() { ["name"] = item.Name, ["truth"] = item.Truth }))]),
        };
        return root.ToJsonString(new() { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    public static StudyResult Read(string text)
    {
        try
        {
            JsonNode? root = JsonNode.Parse(text);
            Check((string?)Field(root, "format") == Name, $"its format is not '{Name}'");
            int version = (int)Field(root, "version");
            return version == Version ? Read(root!) : throw new BilateralDataException(
                Invariant($"The saved study has version {version}, and this release reads version {Version}. ")
                + "Use the release that wrote it.");
        }
        catch (Exception error) when (
            error is JsonException or InvalidOperationException or FormatException or ArgumentException or OverflowException)
        {
            throw new BilateralDataException(
                $"The text is not a saved study, or is damaged: {error.Message.TrimEnd('.')}. Pass the whole text that Serialize returned.",
                error);
        }
    }

    private static StudyResult Read(JsonNode root)
    {
        JsonNode tests = Field(root, "tests");
        JsonArray parameters = Field(root, "parameters").AsArray();
        int freedom = (int)Field(root, "degreesOfFreedom");
        Check(freedom is > 0 and < 1_000_000, "its degrees of freedom are impossible");
        var layout = new StudyLayout(
            (string)Field(root, "study")!,
            [.. Field(root, "settings").AsObject().Select(setting => (setting.Key, (string?)setting.Value ?? ""))],
            Study.Chance((double)Field(root, "alpha"), "alpha", 0.05),
            (double)Field(root, "level"),
            freedom,
            (bool)Field(root, "nullIsTrue"),
            [.. Enum.GetValues<TestKind>().Where(kind => kind <= TestKind.Score || tests[kind.ToString()] is not null)],
            [.. parameters.Select(item => ((string)Field(item, "name")!, (double)Field(item, "truth")))]);

        (long First, long Count)[] ranges =
            [.. Field(root, "ranges").AsArray().Select(item => ((long)Field(item, "first"), (long)Field(item, "count")))];
        Check(
            ranges.Length > 0 && ranges.All(range => range is ( >= 0, > 0))
            && ranges.Zip(ranges.Skip(1)).All(pair => checked(pair.First.First + pair.First.Count) <= pair.Second.First),
            "its ranges are empty or overlap");

        var totals = new StudyTotals(layout);
        Fill<FitCount>(totals.Fits, Field(root, "fits"));
        Array.ForEach(layout.Tests, kind => Fill<TestCount>(totals.Test(kind), Field(tests, kind.ToString())));
        for (int i = 0; i < parameters.Count; i++)
        {
            Fill<ParameterSum>(totals.Parameter(i), parameters[i]);
        }

        totals.FirstFailure = root["firstFailure"] is { } failure
            ? ((long)Field(failure, "replicate"), (string)Field(failure, "reason")!) : null;
        var result = new StudyResult(layout, (long)Field(root, "seed"), ranges, totals);
        long[] counts =
        [
            result.Failed, result.OnBoundary, result.Separated, result.CellsAdded,
            .. result.Tests.SelectMany(
                test => new[] { test.Rejections, test.Failed, test.Unavailable, test.Rejections + test.Failed + test.Unavailable }),
            .. result.Parameters.SelectMany(row => new[] { row.Estimates, row.Intervals }),
        ];
        Check(counts.All(count => count >= 0 && count <= result.Replicates), "its counts do not fit its number of replicates");
        return result;
    }

    private static JsonObject Object(IEnumerable<(string Name, JsonNode Value)> fields) =>
        new(fields.Select(item => KeyValuePair.Create(item.Name, (JsonNode?)item.Value)));

    private static JsonObject Sums<TName>(ReadOnlySpan<double> sums, JsonObject into)
        where TName : struct, Enum
    {
        foreach ((int i, string name) in Enum.GetNames<TName>().Index())
        {
            into[JsonNamingPolicy.CamelCase.ConvertName(name)] = double.IsFinite(sums[i])
                ? sums[i] : sums[i].ToString(CultureInfo.InvariantCulture);
        }

        return into;
    }

    private static void Fill<TName>(Span<double> sums, JsonNode? from)
        where TName : struct, Enum
    {
        foreach ((int i, string name) in Enum.GetNames<TName>().Index())
        {
            JsonNode sum = Field(from, JsonNamingPolicy.CamelCase.ConvertName(name));
            sums[i] = sum.GetValueKind() == JsonValueKind.String ? double.Parse((string)sum!, CultureInfo.InvariantCulture) : (double)sum;
        }
    }

    private static JsonNode Field(JsonNode? node, string name) => node?[name] ?? throw new FormatException($"it has no field '{name}'");

    private static void Check(bool holds, string fault)
    {
        if (!holds)
        {
            throw new FormatException(fault);
        }
    }
}
