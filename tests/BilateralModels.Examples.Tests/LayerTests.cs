using System.Text.RegularExpressions;
using System.Xml.Linq;
using BilateralModels.Tests;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BilateralModels.Examples.Tests;

public partial class LayerTests
{
    // The files in the root come last, since SavedModel loads any analysis.
    private static readonly string[][] Rows =
    [
        ["Numerics", "Reporting"], ["Links", "Models", "Tables"], ["Data"], ["Formulas"], ["Likelihoods"], ["Fitters"], ["BilateralSearch"],
        ["HypothesisTests"], ["Predictors"], ["Saving"], ["Fits"],
        ["Regression", "Groups", "ModelFree", "Gee", "Disposition", "Mixed", "Bayes", "Ordinal"], ["Simulation"], [""],
    ];

    private static readonly string[] ImplicitUsings =
        ["System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Threading", "System.Threading.Tasks"];

    private static readonly Source[] Core = Read("BilateralModels");
    private static readonly Source[] Plots = Read("BilateralModels.Plots");

    [Fact]
    public void Every_top_folder_has_a_row() =>
        Core.Select(source => source.Folder).Distinct().Should().BeEquivalentTo(Rows.SelectMany(row => row));

    [Fact]
    public void A_folder_uses_only_the_rows_above_it()
    {
        string[] faults = LayerFaults(Core);
        Assert.True(faults.Length == 0, string.Join("\n", faults));
    }

    [Theory]
    [InlineData("Data", "class A { Fit? fit; }", "Data/A.cs:1 uses Fit of Fits")]
    [InlineData("Data", "class A { int Size => 1.Twice(); }", "Data/A.cs:1 uses Fit of Fits")]
    [InlineData("Gee", "class A { object Made = new Table(); }", "Gee/A.cs:1 uses Table of Groups")]
    [InlineData("Data", "class A { Missing? field; }", "Data/A.cs:1 has the unknown name Missing")]
    [InlineData("Gee", "class A { int Size => 1.Twice(); }", "")]
    [InlineData("Data", "/// <see cref=\"Fit\"/>\nclass A { int Fit => 1; int Size => Fit; Refusal? refusal; }", "")]
    public void A_use_of_another_folder_is_told_from_a_mention(string folder, string code, string fault) => string.Concat(LayerFaults(
    [
        Parse($"{folder}/A.cs", code), Parse("Fits/Fit.cs", "static class Fit { public static int Twice(this int x) => 2 * x; }"),
        Parse("Groups/Table.cs", "class Table;"), Parse("Exceptions.cs", "class Refusal;"),
    ])).Should().Be(fault);

    [Fact]
    public void A_statement_makes_one_assignment_unless_it_is_a_swap()
    {
        string[] faults =
            [.. Core.Concat(Plots).SelectMany(source => JointAssignments(source).Select(node => $"{source.PlaceOf(node)} {node}"))];
        Assert.True(faults.Length == 0, string.Join("\n", faults));
    }

    [Theory]
    [InlineData("(a, b) = (1, 2);", true)]
    [InlineData("(int a, int b) = (1, 2);", true)]
    [InlineData("var (a, b) = (1, 2);", true)]
    [InlineData("(a, b) = (b, a + b);", true)]
    [InlineData("(a, b) = (a, b);", true)]
    [InlineData("(a[i], a[j]) = (a[j], a[i]);", false)]
    [InlineData("(a, b) = Math.DivRem(7, 2);", false)]
    [InlineData("pair = (1, 2);", false)]
    public void Several_assignments_are_told_from_a_swap_and_from_one_value_taken_apart(string code, bool several) =>
        JointAssignments(Parse("A.cs", code)).Any().Should().Be(several);

    [Fact]
    public void Only_the_models_and_the_closed_forms_ask_which_model_they_have()
    {
        string[] questions =
        [
            .. Core.Where(source => source.Folder != "Models" && !source.Path.StartsWith("Groups/ClosedForms/", StringComparison.Ordinal))
                .Concat(Plots)
                .SelectMany(source => ModelQuestion().Matches(CodeOf(source.Tree.ToString()))
                    .Select(match => $"{source.Path}: {match.Value}")).Distinct(),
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

    private static string[] LayerFaults(Source[] sources)
    {
        static int RowOf(string folder) => Array.FindIndex(Rows, row => row.Contains(folder));
        CSharpCompilation compilation = Compile(sources);
        Dictionary<SyntaxTree, Source> homes = sources.ToDictionary(source => source.Tree);

        IEnumerable<(SyntaxNode Node, string Fault)> FaultsOf(Source source)
        {
            SemanticModel model = compilation.GetSemanticModel(source.Tree);

            // Documentation is trivia, which this walk does not enter.
            foreach (SyntaxNode node in source.Tree.GetRoot().DescendantNodes(node => node is not UsingDirectiveSyntax)
                .Where(node => node is SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax))
            {
                SymbolInfo info = model.GetSymbolInfo(node);
                ISymbol? symbol = info.Symbol ?? info.CandidateSymbols.FirstOrDefault();

                // A name that does not bind could hide a use.
                if (symbol is null && model.GetTypeInfo(node).Type is IErrorTypeSymbol && node.ToString() is not ("nameof" or "notnull"))
                {
                    yield return (node, $"has the unknown name {node}");
                }

                INamedTypeSymbol? type = symbol as INamedTypeSymbol ?? symbol?.ContainingType;
                if (type is null or { IsTupleType: true } or { IsAnonymousType: true })
                {
                    continue;
                }

                foreach (Source home in type.DeclaringSyntaxReferences.Select(reference => homes[reference.SyntaxTree]))
                {
                    if (home.Folder != source.Folder && home.Path != "Exceptions.cs" && RowOf(home.Folder) >= RowOf(source.Folder))
                    {
                        yield return (node, $"uses {type.Name} of {(home.Folder == "" ? "the root" : home.Folder)}");
                    }
                }
            }
        }

        return
        [
            .. sources.AsParallel().AsOrdered().SelectMany(source => FaultsOf(source).DistinctBy(found => found.Fault)
                .Select(found => $"{source.PlaceOf(found.Node)} {found.Fault}")),
        ];
    }

    private static CSharpCompilation Compile(Source[] sources)
    {
        IEnumerable<string> usings = XDocument.Load(Path.Combine(Fixtures.Root, "src", "BilateralModels", "BilateralModels.csproj"))
            .Descendants("Using").SelectMany(item => item.Attribute("Include")!.Value.Split(';')
                .Select(name => item.Attribute("Static") is null ? name : $"static {name}"));
        string global = string.Concat(usings.Concat(ImplicitUsings).Select(name => $"global using {name};"));
        IEnumerable<MetadataReference> references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(file => Path.GetFileName(file).Split('.')[0] is "System" or "netstandard" or "MathNet" or "ExcelDataReader")
            .Select(file => MetadataReference.CreateFromFile(file));
        return CSharpCompilation.Create(
            "Layers",
            [CSharpSyntaxTree.ParseText(global), .. sources.Select(source => source.Tree)],
            references,
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
    }

    private static IEnumerable<AssignmentExpressionSyntax> JointAssignments(Source source) =>
        source.Tree.GetRoot().DescendantNodes().OfType<AssignmentExpressionSyntax>().Where(assignment =>
            assignment is { Left: TupleExpressionSyntax or DeclarationExpressionSyntax, Right: TupleExpressionSyntax values }
            && !IsSwap(assignment.Left, values));

    private static bool IsSwap(ExpressionSyntax left, TupleExpressionSyntax values) =>
        left is TupleExpressionSyntax { Arguments: [var first, var second] } && values.Arguments is [var third, var fourth]
        && SyntaxFactory.AreEquivalent(first, fourth) && SyntaxFactory.AreEquivalent(second, third);

    private static Source[] Read(string project)
    {
        string root = Path.Combine(Fixtures.Root, "src", project);
        return
        [
            .. Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(root, file).Replace('\\', '/')).Order(StringComparer.Ordinal)
                .Where(path => path.Split('/')[0] is not ("bin" or "obj"))
                .Select(path => Parse(path, File.ReadAllText(Path.Combine(root, path)))),
        ];
    }

    private static Source Parse(string path, string code) => new(path, CSharpSyntaxTree.ParseText(code));

    private static string CodeOf(string text) => CommentOrString().Replace(text, match => match.Value[0] == '"' ? "\"\"" : "");

    [GeneratedRegex("""//.*|'(?:\\.|[^'\\])'|"(?:\\.|[^"\\\n])*["]""")]
    private static partial Regex CommentOrString();

    // A built-in model's type anywhere but after "new", a case of the closed forms' enum, or a model's name against a literal.
    [GeneratedRegex(@"(?<!new |nameof\()\b(Donner|Rosner|Dallal|OddsRatio|Independence)Model\b"
        + @"|(==|!=|\bis|\bnot|\bor|\bcase) ClassicModel\.\w+|ClassicModel\.\w+ =>|[mM]odel\.Name (==|!=|is) """)]
    private static partial Regex ModelQuestion();

    private sealed record Source(string Path, SyntaxTree Tree)
    {
        public string Folder => Path[..Math.Max(0, Path.IndexOf('/', StringComparison.Ordinal))];

        public string PlaceOf(SyntaxNode node) => $"{Path}:{Tree.GetLineSpan(node.Span).StartLinePosition.Line + 1}";
    }
}
