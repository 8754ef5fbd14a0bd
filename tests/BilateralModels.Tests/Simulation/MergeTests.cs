using BilateralModels.Data;
using BilateralModels.HypothesisTests;
using BilateralModels.Models;
using BilateralModels.Simulation;

namespace BilateralModels.Tests.Simulation;

public class MergeTests
{
    private static string Pinned => File.ReadAllText(Fixtures.PathOf("study-version-1.json"));

    [Fact]
    public void Ranges_saved_apart_merge_into_the_whole_run()
    {
        foreach (Study study in new Study[] { StudyTests.Groups, StudyTests.Slope })
        {
            StudyResult Saved(int first, int count) => StudyResult.Deserialize(study.Run(count, seed: 9, first).Serialize());
            StudyResult whole = study.Run(700, seed: 9);
            StudyResult ends = StudyResult.Merge(Saved(613, 87), Saved(0, 1));
            ends.Warnings.Should().Contain(warning => warning.Contains("gap"));
            StudyResult merged = StudyResult.Merge(StudyResult.Deserialize(ends.Serialize()), Saved(1, 612));
            merged.Tests.Should().Equal(whole.Tests);
            merged.ToString().Should().Be(whole.ToString());
        }
    }

    [Fact]
    public void Unlike_results_are_not_merged()
    {
        static void ShouldRefuse(StudyResult a, StudyResult b, string why) =>
            FluentActions.Invoking(() => StudyResult.Merge(a, b)).Should().Throw<ArgumentException>().WithMessage($"*{why}*");
        StudyResult first = StudyTests.Groups.Run(10, seed: 1);
        ShouldRefuse(first, StudyTests.Groups.Run(10, seed: 1, first: 9), "Replicate 9 is in two");
        ShouldRefuse(first, StudyTests.Groups.Run(10, seed: 2, first: 10), "seeds are 1 and 2");
        ShouldRefuse(first, (StudyTests.Groups with { Alpha = 0.01 }).Run(10, 1, 10), "Alpha");
        ShouldRefuse(first, (StudyTests.Groups with { LoneShare = 0.1 }).Run(10, 1, 10), "one organ");
        ShouldRefuse(first, new HomogeneityStudy(new RosnerModel(), [0.25, 0.35], [1.5], [60, 61]).Run(10, 1, 10), "Subjects");
        ShouldRefuse(first, StudyTests.Slope.Run(10, 1, 10), "Study");

        static StudyResult With(Covariates covariates, int first) =>
            new RegressionStudy(new("x"), [0, 1], [0.3], 60, covariates).Run(2, 1, first);
        static Covariates Uniform(double width) => new Covariates().Custom("x", (random, _) => width * random.NextDouble());
        ShouldRefuse(With(Uniform(1), 0), With(Uniform(2), 2), "Organs affected");
        ShouldRefuse(With(new(new Table().With("x", [0.0, 1])), 0), With(new(new Table().With("x", [1.0, 0])), 2), "digest");
    }

    [Fact]
    public void Version_1_is_still_read_written_and_drawn()
    {
        StudyResult pinned = StudyResult.Deserialize(Pinned);
        StudyResult fresh = StudyTests.Groups.Run(1000, seed: 1);
        pinned.Serialize().Should().Be(Pinned);

        // If this fails because a seed gives other tables, old ranges no longer merge with new ones: raise the version.
        fresh.Tests.Should().Equal(pinned.Tests);
        fresh.Parameters[2].Bias.Value.Should().BeApproximately(pinned.Parameters[2].Bias.Value, 1e-7);
        StudyResult.Merge(pinned, StudyTests.Groups.Run(500, seed: 1, first: 1000))
            .Tests.Should().Equal(StudyTests.Groups.Run(1500, seed: 1).Tests);
    }

    [Fact]
    public void Failures_and_infinite_widths_survive_saving()
    {
        var study = new RegressionStudy(
            new("x"), [-3, 0.5], [0.5], 15, new Covariates().Bernoulli("x"))
        { IntervalMethod = IntervalMethod.Profile };
        StudyResult result = study.Run(15, seed: long.MinValue);
        result.Failed.Should().BePositive();
        result.Parameters[1].IntervalWidth.Value.Should().Be(double.PositiveInfinity);
        StudyResult.Deserialize(result.Serialize()).ToJson().Should().Be(result.ToJson());
        result.ToString().Should().NotContain("NaN");
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "version 2")]
    [InlineData("BilateralModels study", "other", "format")]
    [InlineData("\"seed\"", "\"weed\"", "no field 'seed'")]
    [InlineData("\"count\": 1000", "\"count\": 10", "counts")]
    [InlineData("\"count\": 1000", "\"count\": -1", "ranges")]
    [InlineData("\"alpha\": 0.05", "\"alpha\": 5", "alpha")]
    [InlineData("}", "", "damaged")]
    public void Damaged_text_is_refused(string part, string replacement, string why) =>
        FluentActions.Invoking(() => StudyResult.Deserialize(Pinned.Replace(part, replacement)))
            .Should().Throw<BilateralDataException>().WithMessage($"*{why}*");
}
