using System.Text.RegularExpressions;
using BilateralModels.Tests;

namespace BilateralModels.Examples.Tests;

public class ManualTests
{
    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"];

    private static readonly string[] AllPages =
    [
        "README.md", "src/README.md",
        .. Directory.GetFiles(Path.Combine(Fixtures.Root, "docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Fixtures.Root, path).Replace('\\', '/')).Order(StringComparer.Ordinal),
    ];

    public static TheoryData<string> Pages => [.. AllPages.Where(page => Read(page).Contains("```csharp", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void A_page_runs_and_prints_what_it_shows(string page)
    {
        (string[] missing, string output) = Run(page, Read(page));
        Assert.True(
            missing.Length == 0, $"{page} shows lines that it does not print:\n{string.Join('\n', missing)}\n\nIt prints:\n{output}");
    }

    [Fact]
    public void Blocks_share_variables_and_stale_output_is_found()
    {
        const string Page = "```csharp\nrecord Pair(int Sum);\nvar pair = new Pair(2 + 2);\n```\n\n"
            + "```csharp\nConsole.WriteLine($\"sum {pair.Sum}5\");\n```\n\n"
            + "```text\nsum 45\n...\nsum 4\nsum 6\n```\nProse.\n```text\nother\n```\n";
        Run("page.md", Page).Missing.Should().Equal("sum 4", "sum 6");
    }

    [Theory]
    [InlineData("using BilateralModels.Reporting;\nvar cell = Cell.P(0.5);")]
    [InlineData("using BilateralModels.Models;\nvar table = new Table();")]
    public void A_page_cannot_use_internal_types_or_those_that_it_does_not_import(string code)
    {
        Action run = () => Run("page.md", $"Prose.\n```csharp\n{code}\n```\n");
        run.Should().Throw<InvalidOperationException>().WithMessage("*page.md(4,*");
    }

    [Fact]
    public void One_block_imports_everything() =>
        Regex.Matches(Read("docs/guides/getting-started.md"), "(?m)^using (.*);").Select(line => line.Groups[1].Value)
            .Should().BeEquivalentTo(Snippets.LibraryNamespaces);

    [Fact]
    public void Every_link_leads_somewhere_and_the_packed_readme_has_none()
    {
        static IEnumerable<string> Links(string page) => Regex.Matches(Read(page), @"\]\(([^)\s]+)\)").Select(link => link.Groups[1].Value);
        static string Anchor(Match heading) => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');
        static bool Leads(string page, string link)
        {
            string[] parts = link.Split('#');
            string target = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
            return link.StartsWith("https://", StringComparison.Ordinal) || (Path.Exists(Path.Combine(Fixtures.Root, target))
                && (parts.Length == 1 || Regex.Matches(Read(target), @"(?m)^#+ (.*)$").Select(Anchor).Contains(parts[1])));
        }

        string.Join('\n', AllPages.SelectMany(page => Links(page).Where(link => !Leads(page, link)).Select(link => $"{page}: {link}")))
            .Should().BeEmpty();
        Links("README.md").Should().NotBeEmpty();
        Links("src/README.md").Should().BeEmpty();
    }

    private static string Read(string page) => File.ReadAllText(Path.Combine(Fixtures.Root, page));

    private static (string[] Missing, string Output) Run(string name, string page)
    {
        Match[] blocks =
            Regex.Matches(page, @"(?ms)^ *```csharp *\n(?<code>.*?)^ *``` *$(\s*^ *```text *\n(?<shown>.*?)^ *``` *$)?").ToArray();
        using var sandbox = new Sandbox();
        Snippets.Run(
            name,
            blocks.Select(block => block.Groups["code"])
                .Select(code => new Snippet(code.Value, page.AsSpan(0, code.Index).Count('\n') + 1)),
            ImplicitUsings);

        // A line may be part of a longer one, but must not stop in the middle of a number.
        string output = sandbox.Output;
        IEnumerable<string> shown = blocks.SelectMany(block => block.Groups["shown"].Value.Split('\n', StringSplitOptions.TrimEntries));
        return (
            [.. shown.Where(line => line is not ("" or "...") && !Regex.IsMatch(output, $@"(?<![\d.]){Regex.Escape(line)}(?!\d)"))],
            output);
    }
}
