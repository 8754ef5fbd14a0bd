using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using BilateralModels.Plots;
using BilateralModels.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BilateralModels.Examples.Tests;

/// <summary>A piece of code and the line of its file on which it starts.</summary>
internal sealed record Snippet(string Code, int Line);

/// <summary>Joins snippets into one program, which sees only the public surface, and runs it.</summary>
internal static class Snippets
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Regex.IsMatch(Path.GetFileName(path), @"^(System\.|netstandard|OxyPlot|MathNet|BilateralModels(\.Plots)?\.dll)"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static string[] LibraryNamespaces { get; } = [.. PublicTypes.Select(type => type.Namespace!).Distinct()];

    public static IEnumerable<Type> PublicTypes => typeof(Result).Assembly.ExportedTypes.Concat(typeof(Plot).Assembly.ExportedTypes);

    /// <summary>Runs the snippets as top-level statements, with their usings moved to the start and their types to the end.</summary>
    public static void Run(string file, IEnumerable<Snippet> snippets, IEnumerable<string> imports, string support = "")
    {
        StringBuilder usings = new();
        StringBuilder statements = new(";\n");
        StringBuilder types = new();
        foreach (Snippet snippet in snippets)
        {
            // The directives of a file-based app are for the SDK.
            CompilationUnitSyntax unit = SyntaxFactory.ParseCompilationUnit(Regex.Replace(snippet.Code, "(?m)^#:.*$", ""));
            foreach (SyntaxNodeOrToken part in unit.ChildNodesAndTokens())
            {
                int line = snippet.Line + unit.SyntaxTree.GetLineSpan(part.FullSpan).StartLinePosition.Line;
                StringBuilder target = part.AsNode() switch
                {
                    UsingDirectiveSyntax => usings,
                    BaseTypeDeclarationSyntax or DelegateDeclarationSyntax => types,
                    _ => statements,
                };
                target.Append($"\n#line {line} \"{file}\"\n{part.ToFullString()}");
            }
        }

        string[] sources = [$"{usings}\n{statements}\n{types}", string.Concat(imports.Select(name => $"global using {name};\n")) + support];
        var compilation = CSharpCompilation.Create(
            "Example" + Guid.NewGuid().ToString("N"),
            sources.Select(source => CSharpSyntaxTree.ParseText(source)),
            References,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable));
        using var image = new MemoryStream();
        Diagnostic[] errors = [.. compilation.Emit(image).Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)];
        if (errors.Length > 0)
        {
            throw new InvalidOperationException($"{file} does not compile:\n{string.Join('\n', errors.AsEnumerable())}");
        }

        Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
    }
}
