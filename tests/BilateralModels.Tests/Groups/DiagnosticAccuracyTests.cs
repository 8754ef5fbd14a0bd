using BilateralModels.Data;
using BilateralModels.Groups;
using BilateralModels.HypothesisTests;
using CsCheck;

namespace BilateralModels.Tests.Groups;

public class DiagnosticAccuracyTests
{
    private static readonly Table Eyes = new Table()
        .With("id", [1.0, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6])
        .With("disease", [1.0, 1, 1, 1, 1, 0, 0, 0, 0, 0, 1])
        .With("test", ["pos", "pos", "neg", "neg", "pos", "pos", "neg", "neg", "neg", null, "pos"]);

    private static BilateralData Of(Table table) => BilateralData.FromOrgans(table, "id", "disease");

    [Fact]
    public void The_shares_and_their_errors_are_those_worked_by_hand()
    {
        var accuracy = DiagnosticAccuracy.Of(Of(Eyes), "test", positive: "pos");

        accuracy.Sensitivity.Estimate.Should().BeApproximately(4.0 / 6, 1e-15);
        accuracy.Specificity.Estimate.Should().Be(0.75);
        accuracy.PositivePredictiveValue.Estimate.Should().Be(0.8);
        accuracy.NegativePredictiveValue.Estimate.Should().Be(0.6);

        // The four patients with the disease have residuals of 2/3, −4/3, 1/3 and 1/3.
        accuracy.Sensitivity.StandardError.Should().BeApproximately(Math.Sqrt(22.0 / 9 * 4 / 3) / 6, 1e-12);
        accuracy.Specificity.ToString().Should().Contain("1 with no value for 'test'").And.Contain("calls 0 of the 1 organ");
        accuracy.ToString().Should().Contain("positive 'pos', negative 'neg'").And.Contain("6 (4 with an affected organ)");
    }

    [Fact]
    public void Limits_allow_for_few_patients_as_they_do_with_the_patient_as_a_surveys_cluster()
    {
        BilateralData data = Of(new Table().With("id", Enumerable.Range(0, 12).Select(eye => Math.Floor(eye / 2.0)))
            .With("disease", _ => 1.0).With("test", [0.0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1]));

        // From svyciprop(method = "beta") of R's survey.
        foreach (BilateralData own in new[] { data, data.WithSurveyDesign(cluster: "id") })
        {
            Interval sensitivity = DiagnosticAccuracy.Of(own, "test").Sensitivity;
            sensitivity.Lower.Should().BeApproximately(0.2314410671, 1e-8);
            sensitivity.Upper.Should().BeApproximately(0.9896650986, 1e-8);
            sensitivity.Warnings.Should().NotContainMatch("*same result*");
        }
    }

    [Fact]
    public void Fellows_that_always_agree_count_as_one_in_either_layout() => Gen.Int[0, 3].Array[1, 30].Check(
        kinds =>
        {
            Table once = new Table().With("id", kinds.Select((_, i) => (double)i))
                .With("disease", kinds.Select(kind => kind / 2 * 1.0)).With("test", kinds.Select(kind => kind % 2 * 1.0));
            var paired = BilateralData.FromPairs(once.With("d2", row => row["disease"]).With("t2", row => row["test"]), "disease", "d2");
            var twice = DiagnosticAccuracy.Of(paired.WithOrganCovariate("t", "test", "t2"), "t");
            DiagnosticAccuracy.Of(paired, "test").Warnings.Should().ContainMatch("*same result*WithOrganCovariate*");
            twice.Warnings.Should().NotContainMatch("*same result*");
            var single = DiagnosticAccuracy.Of(Of(once), "test");
            var byEye = DiagnosticAccuracy.Of(
                Of(Table.From(kinds.SelectMany((kind, id) => Enumerable.Repeat(new { id, disease = kind / 2, test = kind % 2 }, 2)))),
                "test");
            static Interval[] Shares(DiagnosticAccuracy of) =>
                [of.Sensitivity, of.Specificity, of.PositivePredictiveValue, of.NegativePredictiveValue];
            static bool Near(double a, double b) => a.Equals(b) || Math.Abs(a - b) < 1e-9;
            static bool Agree(Interval a, Interval b) => Near(a.Estimate, b.Estimate) && Near(a.StandardError, b.StandardError);
            static bool SameLimits(Interval a, Interval b) => Near(a.Lower, b.Lower) && Near(a.Upper, b.Upper);
            Shares(twice).Should().Equal(Shares(byEye), (a, b) => Agree(a, b) && SameLimits(a, b));

            // A variance that was measured has fewer degrees of freedom than there are eyes, which widens the limits.
            Shares(twice).Should().Equal(Shares(single), (a, b) =>
                Agree(a, b) && (double.IsNaN(a.StandardError) ? SameLimits(a, b) : a.Lower < b.Lower && a.Upper > b.Upper));
        },
        count: 100);

    [Fact]
    public void A_perfect_test_and_a_share_of_nobody_are_explained()
    {
        var accuracy = DiagnosticAccuracy.Of(Of(Eyes.Where(row => row["disease"] == 1).With("test", _ => 1.0)), "test");

        // Clopper and Pearson's limit for four patients out of four.
        accuracy.Sensitivity.Lower.Should().BeApproximately(Math.Pow(0.025, 1.0 / 4), 1e-9);
        accuracy.Specificity.Should().Match<Interval>(share => double.IsNaN(share.Estimate));
        accuracy.ToString().Should().Contain("count each subject once").And.Contain("No organ is unaffected");
    }

    [Fact]
    public void A_test_that_is_not_yes_or_no_is_refused_with_the_remedy()
    {
        void Refused(Table table, string? positive, string words) => table.Invoking(own => DiagnosticAccuracy.Of(Of(own), "test", positive))
            .Should().Throw<BilateralDataException>().WithMessage(words);

        Refused(Eyes, null, "*'test'*argument positive*");
        Refused(Eyes, "positive", "*'positive' does not occur*");
        Refused(Eyes.With("test", row => row["id"] > 4 ? "ungradable" : $"{row["disease"]}"), "1", "*'ungradable'*MissingValuesByColumn*");
        Refused(Eyes.With("test", _ => "neg"), "pos", "The positive label*derive a 0/1 column*");
    }
}
