using System.Globalization;
using BilateralModels.Data;
using BilateralModels.Gee;
using BilateralModels.Mixed;
using BilateralModels.Models;
using BilateralModels.Ordinal;
using BilateralModels.Regression;

namespace BilateralModels.Benchmarks;

/// <summary>Times one row's prediction by a loaded model, from making its table to reading its limits, beside a 400 x 4 fit.</summary>
internal static class SavedComparison
{
    public static int Run()
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        const string Formula = "ns(age, 3) + iop + treated";
        Table table = DesignComparison.Visits(400, 1).With("grade", row => row["y"] + (row["iop"] > 17 ? 1 : 0) + row["id"] % 2);
        var data = BilateralData.FromOrgans(table, "id", "y");
        var survey = new Survey(400, 4);
        BilateralData fitted = survey.Data;
        BilateralRegression plain = new(survey.Formula);
        static Table Row() => new Table().With("age", [67.0]).With("iop", [18.0]).With("treated", [1.0]);
        static double Rate(SavedModel model) => model.Predict(Row())[0].Rate.Lower;
        static double Pair(SavedModel model) => model.Predict(Row())[0] is var row
            ? row.Rate.Lower + row.None.Lower + row.One.Lower + row.Both.Lower + row.FellowIfAffected.Lower : 0;
        static double Grades(SavedModel model) => model.PredictGrades(Row())[0] is var row ? row.Organ[0].Lower + row.Worse[0].Lower : 0;
        (string Name, Action<Stream> Save, Func<SavedModel, double> Predict)[] cases =
        [
            ("Donner, five chances", new BilateralRegression(Formula).Fit(data).Save, Pair),
            ("Gaussian copula, five chances", new BilateralRegression(Formula) { Model = new GaussianCopulaModel() }.Fit(data).Save, Pair),
            ("GEE", new GeeRegression(Formula).Fit(data).Save, Rate),
            ("Mixed", new MixedRegression($"{Formula} + (1 | id)").Fit(data).Save, Rate),
            ("Ordinal, organ and worse", new OrdinalRegression(Formula).Fit(GradedData.FromOrgans(table, "id", "grade")).Save, Grades),
        ];
        double most = 0;
        foreach ((string name, Action<Stream> save, Func<SavedModel, double> predict) in cases)
        {
            using var stream = new MemoryStream();
            save(stream);
            SavedModel Load() => SavedModel.Load(new MemoryStream(stream.ToArray()));
            SavedModel model = Load();
            double[] seconds = Race.Seconds(() => plain.Fit(fitted), () => predict(model), () => Load());
            most = Math.Max(most, seconds[1] / seconds[0]);
            Console.WriteLine(
                $"{name}: a row takes {Race.Format(seconds[1])}, which is {seconds[1] / seconds[0]:0.00} fits "
                + $"of {Race.Format(seconds[0])}. Loading takes {Race.Format(seconds[2])}");
        }

        return most <= 1 ? 0 : 1;
    }
}
