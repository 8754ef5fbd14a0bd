using System.Text.RegularExpressions;

namespace BilateralModels.Tests;

public partial class LayerTests
{
    private static readonly string[][] Rows =
    [
        ["Numerics", "Reporting"], ["Links", "Models", "Data"], ["Formulas"], ["Likelihoods"], ["Fitters"], ["HypothesisTests"],
        ["Regression", "Groups", "Gee", "Disposition", "Mixed", "Bayes", "Ordinal"], ["Simulation"],
    ];

    private static readonly Source[] Core = Read("BilateralModels");

    [Fact]
    public void Every_top_folder_has_a_row() =>
        Core.Select(source => source.Folder).Where(folder => folder != "").Distinct().Should().BeEquivalentTo(Rows.SelectMany(row => row));

    [Fact]
    public void The_top_folder_is_the_namespace() => Core
        .Where(source => Namespace().Match(source.Code).Groups[1].Value != $"BilateralModels.{source.Folder}".TrimEnd('.'))
        .Select(source => source.Path).Should().BeEmpty();

    [Fact]
    public void A_folder_uses_only_the_rows_above_it()
    {
        // SavedModel loads any analysis, so it stands outside the folders and below them all.
        static int RowOf(string folder) => folder == "" ? Rows.Length : Array.FindIndex(Rows, row => row.Contains(folder));
        var uses = Core.SelectMany(source => Import().Matches(source.Code).Select(match => (source, used: match.Groups[1].Value)))
            .Where(use => use.used != use.source.Folder).ToList();

        uses.Should().NotBeEmpty();
        uses.Where(use => RowOf(use.used) >= RowOf(use.source.Folder)).Select(use => $"{use.source.Path}: {use.used}").Should().BeEmpty();
    }

    [Fact]
    public void Only_the_models_and_the_closed_forms_ask_which_model_they_have()
    {
        string[] questions =
        [
            .. Core.Where(source => source.Folder != "Models" && !source.Path.StartsWith("Groups/ClosedForms/", StringComparison.Ordinal))
                .Concat(Read("BilateralModels.Plots"))
                .SelectMany(source => ModelQuestion().Matches(source.Code).Select(match => $"{source.Path}: {match.Value}")).Distinct(),
        ];
        string.Join("\n", questions).Should().BeEmpty();
    }

    [Theory]
    [InlineData("model is not DallalModel", true)]
    [InlineData("model switch { RosnerModel => 1 }", true)]
    [InlineData("model.GetType() == typeof(DonnerModel)", true)]
    [InlineData("model == ClassicModel.Rosner", true)]
    [InlineData("model.Name == \"Donner\"", true)]
    [InlineData("Fit(new DonnerModel())", false)]
    [InlineData("Fail(\"Use DonnerModel.\"); // not RosnerModel", false)]
    public void A_question_about_the_model_is_told_from_a_mention(string code, bool asks) =>
        ModelQuestion().IsMatch(CodeOf(code)).Should().Be(asks);

    private static Source[] Read(string project)
    {
        string root = Path.Combine(Fixtures.Root, "src", project);
        return
        [
            .. Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => new Source(Path.GetRelativePath(root, file).Replace('\\', '/'), CodeOf(File.ReadAllText(file))))
                .Where(source => source.Folder is not ("bin" or "obj")),
        ];
    }

    private static string CodeOf(string text) => CommentOrString().Replace(text, match => match.Value[0] == '"' ? "\"\"" : "");

    [GeneratedRegex("""//.*|'(?:\\.|[^'\\])'|"(?:\\.|[^"\\\n])*["]""")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(@"\bBilateralModels\.(\w+)")]
    private static partial Regex Import();

    // A built-in model's type anywhere but after "new", a case of the closed forms' enum, or a model's name against a literal.
    [GeneratedRegex(@"(?<!new |nameof\()\b(Donner|Rosner|Dallal|OddsRatio|Independence)Model\b"
        + @"|(==|!=|\bis|\bnot|\bor|\bcase) ClassicModel\.\w+|ClassicModel\.\w+ =>|[mM]odel\.Name (==|!=|is) """)]
    private static partial Regex ModelQuestion();

    private sealed record Source(string Path, string Code)
    {
        public string Folder => Path[..Math.Max(0, Path.IndexOf('/', StringComparison.Ordinal))];
    }
}
