using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.HypothesisTests;
using BilateralModels.Links;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using static BilateralModels.Tests.ReferenceCase;

namespace BilateralModels.Tests.Saving;

/// <summary>A fit of each kind. Each has a file in fixtures/saved, so a case may be added but never changed.</summary>
internal static class SavedCases
{
    public static readonly string[] Names =
    [
        "regression", "sides", "dependence", "firth", "ridge", "separated", "survey", "gee", "mixed", "nested", "ordinal", "measurement",
        "count",
    ];

    public static (FormulaFit Fit, Table Rows) Of(string name)
    {
        Table table = Read(name switch
        {
            "sides" => "clinic-pairs",
            "dependence" => "twin-pairs",
            "firth" or "ridge" or "separated" => "hard/separated",
            "survey" => "survey",
            "gee" or "nested" => "visits",
            "mixed" => "centres",
            "ordinal" => "grades",
            "measurement" or "count" => "pressure",
            _ => "clinic-eyes",
        });
        table = name == "sides" ? table.With("l", row => row["hba1c"]).With("r", row => row["hba1c"] + row["age"] % 3) : table;
        BilateralData Organs(string response = "y") => BilateralData.FromOrgans(table, "id", response);
        ClusterData Visits() => ClusterData.FromVisits(table, "id", "y", "month", "eye");
        FormulaFit fit = name switch
        {
            "regression" => new BilateralRegression("ns(age, 3) + factor(site, \"west\") * treated + log(iop) + offset(iop / 100)")
            { Link = Link.Power(0.75), DependenceBy = "sex" }.Fit(Organs("progressed")),
            "sides" => new BilateralRegression("age + sugar") { Model = new RosnerModel() }
                .Fit(BilateralData.FromPairs(table, "left", "right").WithOrganCovariate("sugar", "l", "r"))
                .WithCovariance(CovarianceKind.Sandwich),
            "dependence" => new BilateralRegression("age + sex") { Model = new GaussianCopulaModel(), DependenceFormula = "zygosity + age" }
                .Fit(Organs()),
            "survey" => new BilateralRegression("age + region").Fit(Organs().WithSurveyDesign("weight", "psu", "stratum", "diabetic")),
            "gee" => new GeeRegression("age + month + treated") { WorkingCorrelation = WorkingCorrelation.Autoregressive }.Fit(Visits()),
            "mixed" => new MixedRegression("arm + age + (1 | site)") { Model = new DonnerModel() }.Fit(Organs()),
            "nested" => new MixedRegression("month + (1 | id/eye)").Fit(Visits()),
            "ordinal" => new OrdinalRegression("age + treated").Fit(GradedData.FromOrgans(table, "id", "grade")),
            "measurement" => new GeeRegression("age + thickness + treated").Fit(MeasuredData.FromOrgans(table, "id", "iop")),
            "count" => new GeeRegression("age + arm + offset(log(years))") { Link = Link.Log, Variance = WorkingVariance.Poisson }
                .Fit(MeasuredData.FromOrgans(table, "id", "injections")),
            _ => new BilateralRegression("x + arm")
            { Penalty = name == "firth" ? Penalty.Firth : name == "ridge" ? Penalty.Ridge(1) : null }.Fit(Hard("separated")),
        };
        int row = 0;
        return (fit, table.Where(_ => row++ % 9 == 0));
    }

    public static string Text(FormulaFit fit)
    {
        using var stream = new MemoryStream();
        fit.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    public static SavedModel Load(string text, Link? link = null, IBilateralModel? model = null) =>
        SavedModel.Load(new MemoryStream(Encoding.UTF8.GetBytes(text)), link, model);

    public static string Stored(string name) =>
        File.ReadAllText(Fixtures.PathOf($"saved/version-{(name is "measurement" or "count" ? 2 : 1)}/{name}.json"));

    /// <summary>An edited file with its checksum made right again, so that only the other checks can refuse it.</summary>
    public static string Signed(JsonNode file)
    {
        using var document = JsonDocument.Parse(file.ToJsonString());
        file["checksum"] = Checksum.Of(document.RootElement);
        return file.ToJsonString();
    }

    /// <summary>Every number that a fit predicts for some rows.</summary>
    public static double[] Predicted(FormulaFit fit, Table rows, double level = 0.9) => Numbers(fit switch
    {
        RegressionFit own => own.Predict(rows, level).SelectMany(row => row.Parts),
        GeeFit own => own.Predict(rows, level),
        MixedFit own => own.Predict(rows, level),
        _ => Parts(((OrdinalFit)fit).Predict(rows, level)),
    });

    /// <summary>The same numbers from the fit's saved model.</summary>
    public static double[] Predicted(SavedModel model, FormulaFit fit, Table rows, double level = 0.9) => Numbers(
        fit is OrdinalFit ? Parts(model.PredictGrades(rows, level))
            : model.Predict(rows, level).SelectMany(row => fit is RegressionFit ? row.Parts : [row.Rate]));

    public static double[] Numbers(IEnumerable<Interval> intervals) =>
        [.. intervals.SelectMany(one => new[] { one.Estimate, one.StandardError, one.Lower, one.Upper })];

    private static IEnumerable<Interval> Parts(IEnumerable<GradePrediction> rows) => rows.SelectMany(row => row.Organ.Concat(row.Worse));
}
