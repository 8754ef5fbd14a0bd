using System.Text.RegularExpressions;
using BilateralModels.Groups;
using BilateralModels.Models;
using BilateralModels.Reporting;

namespace BilateralModels.Tests.Reporting;

public partial class CautionTests
{
    [Fact]
    public void The_manual_lists_each_code_once_and_no_other()
    {
        string[] codes =
        [
            .. Directory.GetFiles(Path.Combine(Fixtures.Root, "src"), "*.cs", SearchOption.AllDirectories)
                .SelectMany(file => Call().Matches(File.ReadAllText(file))).Select(call => call.Groups[1].Value).Distinct(),
        ];
        string page = File.ReadAllText(Path.Combine(Fixtures.Root, "docs", "reference", "warnings.md"));
        string[] listed = [.. Row().Matches(page).Select(row => row.Groups[1].Value)];

        codes.Should().Contain("separation").And.NotContain("", "a code must be a kebab-case literal at the call");
        listed.Should().OnlyHaveUniqueItems();
        string.Join(", ", codes.Except(listed)).Should().BeEmpty("the manual must list each code");
        string.Join(", ", listed.Except(codes)).Should().BeEmpty("the manual must list only codes that are used");
    }

    [Fact]
    public void A_report_gives_codes_names_and_figures()
    {
        var table = new GroupTable([new GroupCounts("a", 10, 3, 0), new GroupCounts("b", 30, 9, 0)]);
        Report report = table.Fit(new DonnerModel()).TestHomogeneity().ToReport();

        report.Cautions.Messages().Should().Equal(report.Warnings);
        report.Cautions.Single(caution => caution.Code == "small-groups").Names.Should().Equal("a");
        report.Cautions.Single(caution => caution.Code == "cells-added").Figures["added"].Should().Be(0.25);
    }

    [Fact]
    public void A_joined_note_is_one_warning_with_every_code()
    {
        Caution first = Caution.Of("first", "One.");
        Report report = new Report("").Warn(Caution.Join(null, first, Caution.Of("second", "Two."))!.After("For x: "));

        report.Warnings.Should().Equal("For x: One. Two.");
        report.Cautions.Select(caution => caution.Code).Should().Equal("first", "second");
        CautionList.Of(first, Caution.Of("third", "Three.")).After("Line", Caution.Join(first, Caution.Of("second", "Two.")))
            .Should().Be("Line. One. Two. Three.");
    }

    [Fact]
    public void Cautions_are_built_once_and_only_when_read()
    {
        int built = 0;
        CautionList cautions = new CautionList(() => [Caution.Of("first", $"Build {++built}.")]).And(null, Caution.Of("second", "Two."));

        built.Should().Be(0);
        cautions.Messages.Should().Equal("Build 1.", "Two.");
        cautions.Messages.ToString().Should().Be($"Build 1.{Environment.NewLine}Two.");
    }

    // The code is empty unless the first argument is a kebab-case literal.
    [GeneratedRegex("""\bCaution\.(?:Of|About)\(\s*(?:"([a-z]+(?:-[a-z]+)*)",)?""")]
    private static partial Regex Call();

    [GeneratedRegex(@"^\| `([a-z-]+)` \|", RegexOptions.Multiline)]
    private static partial Regex Row();
}
