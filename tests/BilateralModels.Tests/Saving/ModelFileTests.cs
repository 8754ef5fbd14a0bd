using System.Text;
using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Regression;
using CsCheck;
using static BilateralModels.Tests.Saving.SavedCases;

namespace BilateralModels.Tests.Saving;

public sealed class ModelFileTests : IDisposable
{
    private static readonly string Good = Stored("regression");
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public void A_file_that_is_no_whole_model_is_refused_with_its_cause()
    {
        Refused("", "*empty*");
        Refused("id,age\n1,2\n", "*not a saved model*JSON*");
        Refused("[1]", "*not a saved model*");
        Refused("{\"format\": \"BilateralModels study\"}", "*not a saved model*format*");
        Refused(Good.Replace("\"version\": 1", "\"version\": 3"), "*version 3*newer*Update*");
        Refused(Good.Replace("\"version\": 1", "\"version\": 0"), "*damaged*version 0*");
        Refused(Good.Replace("\"kind\":", "\"kind\""), "*damaged*line 5*");
        Refused(Good.Replace("\"west\"", "\"best\""), "*damaged*checksum*");
        Refused(Good.Replace("\"kind\":", "\"kind\": 1, \"kind\":"), "*damaged*");
        Refused(new string('[', 100_000), "*not a saved model*");
        Refused("{\"a\":" + new string('[', 100_000), "*damaged*");
        Gen.Int[1, Good.Length - 2].Check(length => Refused(Good[..length], "*truncated*"), count: 200);
    }

    [Fact]
    public void An_oversized_file_is_refused_unread_and_an_endless_stream_in_time()
    {
        string path = Path.Combine(folder.FullName, "large.json");
        using (FileStream file = File.Create(path))
        {
            file.SetLength(ModelFile.MostBytes + 1L);
        }

        FluentActions.Invoking(() => SavedModel.Load(path)).Should().Throw<BilateralDataException>().WithMessage("*too large*");
        FluentActions.Invoking(() => SavedModel.Load(new Endless())).Should().Throw<BilateralDataException>().WithMessage("*too large*");
    }

    [Fact]
    public void A_changed_byte_is_refused_or_changes_nothing()
    {
        string summary = Load(Good).ToJson();
        Gen.Select(Gen.Int[0, Good.Length - 1], Gen.Byte).Check(
            (at, value) =>
            {
                byte[] bytes = Encoding.UTF8.GetBytes(Good);
                bytes[at] = value;
                Exception? error = Record.Exception(() => SavedModel.Load(new MemoryStream(bytes)).ToJson().Should().Be(summary));
                (error is null or BilateralDataException).Should().BeTrue(error?.ToString());
            },
            count: 1000);
    }

    [Theory]
    [InlineData("regression")]
    [InlineData("dependence")]
    [InlineData("separated")]
    [InlineData("survey")]
    [InlineData("mixed")]
    [InlineData("ordinal")]
    public void A_wrong_field_under_a_right_checksum_never_crashes_a_load_or_a_prediction(string name)
    {
        (FormulaFit fit, Table rows) = Of(name);
        int kept = 0;
        rows = rows.Where(_ => kept++ < 3);
        string[] others = ["null", "0", "-1", "1e999", "2147483647", "\"\"", "\"age\"", "\"Mixed\"", "\"Ordinal\"", "[]", "{}", "true"];
        static IEnumerable<JsonNode> Within(JsonNode? node) =>
            (node is JsonObject fields ? fields.Select(field => field.Value) : (node as JsonArray)?.Take(2) ?? [])
                .SelectMany(child => Within(child).Prepend(child!));
        for (int i = 0; i < Within(JsonNode.Parse(Stored(name))).Count(); i++)
        {
            foreach (string other in others)
            {
                JsonNode file = JsonNode.Parse(Stored(name))!;
                JsonNode changed = Within(file).ElementAt(i);
                string place = changed.GetPath();
                changed.ReplaceWith(JsonNode.Parse(other));
                Exception? error = Record.Exception(
                    () => Load(Signed(file)) is var model ? (model.ToString(), Predicted(model, fit, rows)) : default);
                Assert.True(error is null or BilateralException, $"{place} = {other}: {error}");
            }
        }
    }

    [Fact]
    public void Other_spacing_order_or_encoding_of_the_same_content_loads()
    {
        var reversed = new JsonObject(
            JsonNode.Parse(Good)!.AsObject().Reverse().Select(field => KeyValuePair.Create(field.Key, field.Value!.DeepClone()))!);
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes(reversed.ToJsonString()),
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Good.ReplaceLineEndings("\r\n"))],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Good)],
        ];

        forms.Select(bytes => SavedModel.Load(new MemoryStream(bytes)).ToJson()).Should().AllBe(Load(Good).ToJson());
    }

    [Fact]
    public void A_save_replaces_the_file_whole_or_not_at_all()
    {
        string path = Path.Combine(folder.FullName, "model.json");
        RegressionFit fit = new BilateralRegression("age").Fit(ReferenceCase.Pairs);
        File.WriteAllText(path, Good);

        // The dependence's profile limits are found in the middle of a save.
        fit.WithCancellation(new(canceled: true)).Invoking(own => own.Save(path)).Should().Throw<OperationCanceledException>();
        fit.Invoking(own => own.Save(folder.FullName)).Should().Throw<IOException>().WithMessage("*is a folder*");
        folder.Invoking(own => SavedModel.Load(own.FullName)).Should().Throw<IOException>().WithMessage("*is a folder*");
        fit.Invoking(own => own.Save(Path.Combine(folder.FullName, "absent", "model.json"))).Should().Throw<DirectoryNotFoundException>();
        File.ReadAllText(path).Should().Be(Good);

        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        fit.Save(path);
        reader.ReadToEnd().Should().Be(Good);
        SavedModel.Load(path).Formula.Should().Be("age");
        folder.GetFiles().Should().ContainSingle();
    }

    private static void Refused(string text, string words) =>
        FluentActions.Invoking(() => Load(text)).Should().Throw<BilateralDataException>().WithMessage(words);

    private sealed class Endless : MemoryStream
    {
        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer) => buffer.Length;
    }
}
