using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Tests.Regression;
using CsCheck;
using static BilateralModels.Tests.Saving.SavedCases;

namespace BilateralModels.Tests.Saving;

public class RoundTripTests
{
    public static TheoryData<string> Cases => [.. Names];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_loaded_model_gives_the_fits_results_to_the_last_digit(string name)
    {
        (FormulaFit fit, Table rows) = Of(name);
        ShouldEqual(Load(Text(fit)), fit, rows);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_stored_file_opens_whole(string name)
    {
        (FormulaFit fit, Table rows) = Of(name);
        SavedModel model = Load(Stored(name));

        // The stored mixed models have no degrees of freedom, and keep the normal limits that they were saved with.
        JsonNode fresh = JsonNode.Parse(Text(fit))!;
        double[] expected = fresh["solution"]!.AsObject().Remove("degreesOfFreedom")
            ? Predicted(Load(Signed(fresh)), fit, rows) : Predicted(fit, rows);
        Predicted(model, fit, rows).Should().Equal(expected, (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-5);
        Summary(model).Select(item => (item.Name, item.Method)).Should().Equal(Summary(fit).Select(item => (item.Name, item.Method)));
        model.Warnings.Should().HaveSameCount(fit.Model.Cautions.Messages);
    }

    [Theory]
    [InlineData(StudyFamily.Ordinary)]
    [InlineData(StudyFamily.Harsh)]
    public void So_do_awkward_small_studies(StudyFamily family) => Gen.Long[0, 100_000].Check(
        seed =>
        {
            var study = new RandomStudy(seed, family);
            if (study.GroundForRefusal is null)
            {
                RegressionFit fit = study.Regression.Fit(study.Data);
                ShouldEqual(Load(Text(fit)), fit, study.Data.Table);
            }
        },
        count: 6);

    [Fact]
    public void Empty_combinations_and_a_dependence_that_no_pair_informs_survive()
    {
        Table all = ReferenceCase.Read("clinic-eyes");
        Table table = all.Where(
            row => (row.Text("site"), row.Text("sex")) != ("west", "male") && (row.Text("site"), row.Text("eye")) != ("north", "OD"));
        RegressionFit fit = new BilateralRegression("site * sex") { DependenceFormula = "site" }
            .Fit(BilateralData.FromOrgans(table, "id", "progressed"));
        SavedModel model = Load(Text(fit));

        ShouldEqual(model, fit, table);
        model.Predict(table).Select(row => row.Note).Should().Contain(note => note != null && note.Contains("No pair like this one"));
        model.Invoking(own => own.Predict(all)).Should().Throw<BilateralDataException>().WithMessage("*site[west]:sex[male]*");
    }

    [Fact]
    public void Sites_keep_their_intercepts_and_subjects_do_not()
    {
        Table table = ReferenceCase.Read("centres").With("id", row => "patient-" + row.Text("id"));
        MixedFit fit = new MixedRegression("arm + (1 | site/id)").Fit(BilateralData.FromOrgans(table, "id", "y"));
        Table rows = new Table().With("arm", ["drug", "control", "drug"]).With("site", ["C22", "C00", "new"]);
        SavedModel model = Load(Text(fit));

        Text(fit).Should().Contain("C22").And.NotContain("patient-");
        model.PredictGivenIntercepts(rows).Select(row => row.Rate)
            .Should().Equal(fit.PredictGivenIntercepts(rows).Select(rate => rate with { Name = "Rate" }));
        model.Predict(rows)[0].ToString().Should().Contain("Fellow's rate").And.NotContain("NaN");
        model.PredictGivenIntercepts(table)[0].Rate.Note.Should().Contain("not saved");
        Load(Stored("nested")).Invoking(own => own.PredictGivenIntercepts(ReferenceCase.Read("visits")))
            .Should().Throw<ModelException>().WithMessage("*'id'*not saved*Predict*");
    }

    [Fact]
    public void No_id_is_saved_even_in_a_warning()
    {
        Table table = ReferenceCase.Read("clinic-eyes").With("id", row => row.Text("id") == "P0026" ? "p0465" : row.Text("id"));
        var data = BilateralData.FromOrgans(table, "id", "progressed");

        foreach (FormulaFit fit in new FormulaFit[] { new BilateralRegression("age").Fit(data), new GeeRegression("age").Fit(data) })
        {
            fit.Model.Cautions.Messages.Should().ContainMatch("*P0465*");
            Text(fit).Should().NotContainEquivalentOf("P0");
            Load(Text(fit)).Warnings.Should().ContainMatch("*ids in column 'id'*");
        }

        RegressionFit byId = new BilateralRegression("id") { Penalty = Penalty.Ridge(1), Model = new IndependenceModel() }
            .Fit(BilateralData.FromOrgans(table.Where(row => row["age"] == 56), "id", "progressed"));
        byId.Invoking(Text).Should().Throw<ModelException>().WithMessage("*'id'*no subject's id*");
        (byId.Regression with { Formula = "name" })
            .Fit(BilateralData.FromOrgans(byId.Data.Table.With("name", row => "Dr " + row.Text("id")), "id", "progressed"))
            .Invoking(Text).Should().Throw<ModelException>().WithMessage("*'name'*no subject's id*");
    }

    [Fact]
    public void A_users_own_link_and_model_are_passed_in_and_checked()
    {
        RegressionFit fit = new BilateralRegression("age") { Link = new Scaled(2), Model = new Mixture() }.Fit(ReferenceCase.Pairs);
        string text = Text(fit);
        void Refused(Func<SavedModel> load, string words) => load.Should().Throw<ModelException>().WithMessage(words);

        ShouldEqual(Load(text, new Scaled(2), new Mixture()), fit, ReferenceCase.Pairs.Table);
        Refused(() => Load(text), "*your own link, 'logit'*argument 'link'*");
        Refused(() => Load(text, new Scaled(2)), "*your own model, 'Donner'*argument 'model'*");
        Refused(() => Load(text, Link.Logit, new Mixture()), "*link*other values*");
        Refused(() => Load(text, new Scaled(2), new DonnerModel()), "*model*other values*");
        Refused(() => Load(Stored("firth"), new Scaled(2)), "*built-in link*");
    }

    [Fact]
    public void Threads_may_share_a_model_from_its_first_use()
    {
        foreach (string name in new[] { "regression", "survey", "mixed", "ordinal" })
        {
            (FormulaFit fit, Table rows) = Of(name);
            SavedModel model = Load(Text(fit));
            double[] levels = [0.8, 0.9, 0.95, 0.99, 0.5, 0.6, 0.7, 0.85];
            levels.AsParallel().AsOrdered().WithDegreeOfParallelism(8).Select(level => Predicted(model, fit, rows, level)).ToArray()
                .SelectMany(all => all).Should().Equal(levels.SelectMany(level => Predicted(fit, rows, level)));
        }
    }

    [Fact]
    public void What_a_kind_of_model_cannot_predict_is_named()
    {
        Table visits = ReferenceCase.Read("visits");

        Load(Stored("gee")).Predict(visits)[0].Both.Note.Should().Contain("not the chances of a pair");
        Load(Stored("gee")).Invoking(own => own.PredictGrades(visits)).Should().Throw<ModelException>().WithMessage("*Use Predict.");
        Load(Stored("ordinal")).Invoking(own => own.Predict(visits)).Should().Throw<ModelException>().WithMessage("*PredictGrades*");
        Load(Stored("firth")).Ratios(0.9)[0].Note.Should().Contain("saved only at 95%");
    }

    private static Parameter[] Summary(SavedModel model) =>
        [.. model.Coefficients, .. model.Thresholds, .. model.Dependence, .. model.RandomEffects];

    private static Parameter[] Summary(FormulaFit fit) => fit switch
    {
        RegressionFit own => [.. own.Coefficients, .. own.Dependence],
        MixedFit own => [.. own.Coefficients, .. own.Dependence, .. own.RandomEffects],
        OrdinalFit own => [.. own.Coefficients, .. own.Thresholds, .. own.Dependence],
        _ => [.. ((GeeFit)fit).Coefficients],
    };

    private static void ShouldEqual(SavedModel model, FormulaFit fit, Table rows)
    {
        static object All(Parameter item) =>
            (item.Name, item.Estimate, item.StandardError, item.Lower, item.Upper, item.PValue, item.Method);
        string last = model.Coefficients[^1].Name;
        TestResult wald = fit is GeeFit gee ? gee.Test(last) : ((dynamic)fit).Test(last).Wald;

        Summary(model).Select(All).Should().Equal(Summary(fit).Select(All));
        model.Covariance.Cast<double>().Should().Equal(fit.Model.Covariance.Cast<double>());
        model.Warnings.Should().Equal(fit.Model.Cautions.Messages);
        (model.Test(last).Statistic, model.Test(last).PValue).Should().Be((wald.Statistic, wald.PValue));
        Numbers([model.Estimate([(last, 2)])]).Should().Equal(Numbers([fit.Estimate([(last, 2)], IntervalMethod.Wald)]));
        Predicted(model, fit, rows).Should().Equal(Predicted(fit, rows));
        model.ToString().Should().Contain(last);
        if (fit is RegressionFit own)
        {
            model.Predict(rows).ToString().Should().Be(own.Predict(rows).ToString());
            Numbers(model.Predict(rows).Select(row => row.Dependence))
                .Should().Equal(Numbers(own.Predict(rows).Select(row => row.Dependence)));
        }
    }

    // Each takes a built-in name, which must not pass for the built-in one.
    private sealed class Scaled(double factor) : Link
    {
        public override string Name => "logit";

        public override LinkValue Evaluate(double eta) =>
            Logit.Evaluate(factor * eta) is var at ? at with { Slope = factor * at.Slope } : default;
    }

    private sealed class Mixture : IBilateralModel
    {
        public string Name => "Donner";

        public double? Independence => 0;

        public Cells GetCells(Margin first, Margin second, double dependence) => new DonnerModel().GetCells(first, second, dependence / 2);
    }
}
