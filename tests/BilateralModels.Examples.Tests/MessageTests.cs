using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace BilateralModels.Examples.Tests;

public partial class MessageTests
{
    // The compiler takes the holes out of an interpolated string, or numbers them. So a name in braces is one whose $ was forgotten.
    [Theory]
    [InlineData(typeof(Data.Table))]
    [InlineData(typeof(Plots.Plot))]
    public void No_string_in_a_package_has_a_stray_placeholder(Type inPackage)
    {
        string[] literals = [.. Literals(inPackage)];
        literals.Should().HaveCountGreaterThan(50);
        literals.Where(text => Placeholder().IsMatch(text)).Should().BeEmpty();
    }

    [Fact]
    public void A_stray_placeholder_would_be_seen()
    {
        string[] stray = ["Column '{name}' is empty.", "Use {Messages.List(levels)}.", "It has {rows + 1:0} rows.", "{(one ? 1 : 2)}"];
        Literals(typeof(MessageTests)).Where(text => Placeholder().IsMatch(text)).Should().Contain(stray);
    }

    private static IEnumerable<string> Literals(Type type)
    {
        using var file = new PEReader(File.OpenRead(type.Assembly.Location));
        MetadataReader metadata = file.GetMetadataReader();
        for (UserStringHandle next = MetadataTokens.UserStringHandle(1); !next.IsNil; next = metadata.GetNextHandle(next))
        {
            yield return metadata.GetUserString(next);
        }
    }

    // Regular expressions write a class of letters as \p{L}.
    [GeneratedRegex(@"(?<!\\p)\{[A-Za-z_(][^{}]*\}")]
    private static partial Regex Placeholder();
}
