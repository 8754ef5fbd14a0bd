using BilateralModels.Fitters;
using BilateralModels.HypothesisTests;
using BilateralModels.Ordinal;
using BilateralModels.Regression;
using BilateralModels.Reporting;
using BilateralModels.Simulation;
using MathNet.Numerics.Distributions;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace BilateralModels.Plots;

/// <summary>Draws the plots that are a few lines: profiles, power curves and traces.</summary>
internal static class LinePlots
{
    // The share of a log-likelihood that is lost to rounding in its sum.
    private const double Rounding = 1e-13;

    public static Plot Profile(RegressionFit fit, string name, double level) => Profile(
        fit.Interval(name, IntervalMethod.Profile, level), [.. fit.Coefficients, .. fit.Dependence], fit.Profile,
            fit.PenalizedLogLikelihood);

    public static Plot Profile(OrdinalFit fit, string name, double level) => Profile(
        fit.Interval(name, IntervalMethod.Profile, level), [.. fit.Coefficients, .. fit.Thresholds, .. fit.Dependence], fit.Profile,
        fit.LogLikelihood);

    private static Plot Profile(Interval limits, Parameter[] all, Func<string, double[], IReadOnlyList<double>> heights, double maximum)
    {
        double level = limits.Level;
        double estimate = limits.Estimate;
        double z = Normal.InvCDF(0, 1, (1 + level) / 2);
        double cut = -z * z / 2;
        Parameter parameter = all.First(item => item.Name == limits.Name);

        // Where a limit is infinite, the plot shows enough of that side to see the profile level out.
        double[] known = [.. new[] { limits.Lower, estimate, limits.Upper }.Where(double.IsFinite).DefaultIfEmpty()];
        double reach = known.Max() > known.Min() ? known.Max() - known.Min() : Math.Max(1, 10 * Math.Abs(known[0]));
        double from = known.Min() - (double.IsFinite(limits.Lower) ? 0.25 : 1) * reach;
        double to = known.Max() + (double.IsFinite(limits.Upper) ? 0.25 : 1) * reach;
        double[] grid = [.. Theme.Grid(from, to, 41).Concat(known).Distinct().Order()];
        DataPoint[] profile =
            [.. grid.Zip(heights(limits.Name, grid), (x, y) => new DataPoint(x, double.IsFinite(y) ? y - maximum : double.NaN))];

        PlotModel Draw()
        {
            PlotModel model = Theme.Model(
                $"Profile likelihood of {limits.Name}",
                $"Estimate {Theme.Number(estimate)}, {Theme.Percent(level)} limits "
                    + $"{Theme.Number(limits.Lower)} to {Theme.Number(limits.Upper)}",
                Theme.Axis(limits.Name, from, to),
                Theme.Axis("Log-likelihood minus its maximum", 2.2 * cut, -0.12 * cut));
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Horizontal, cut));
            model.Series.Add(Theme.Line("Profile", 0, profile));
            if (parameter.StandardError is > 0 and < double.PositiveInfinity)
            {
                model.Series.Add(Theme.Line("Wald approximation", 1, WaldCurve(parameter, 1.6 * z)));
            }

            model.Series.Add(
                Theme.Dots("Limits", Theme.Colour(4), 4, profile.Where(point => point.X == limits.Lower || point.X == limits.Upper)));
            return model;
        }

        return new(Draw, limits.Note is null ? limits.Warnings : [.. limits.Warnings, limits.Note]);
    }

    public static Plot Power(StudyPlan plan, int[] subjects, TestKind[] tests)
    {
        if (subjects.Length < 2)
        {
            throw new ArgumentException("A power curve needs at least two different totals, such as [100, 200, 400].", nameof(subjects));
        }

        tests = tests.Length > 0 ? tests : [TestKind.LikelihoodRatio, TestKind.Wald, TestKind.Score];
        ResultList<PowerPoint>[] curves = [.. tests.Select(test => plan.PowerCurve(subjects, test))];
        PlotModel Draw()
        {
            LinearAxis power = Theme.Axis("Power", 0, 1.02);
            power.LabelFormatter = Theme.Percent;
            power.MajorStep = 0.2;
            PlotModel model = Theme.Model("Large-sample power", null, Theme.Axis("Subjects in all"), power);
            model.Annotations.Add(Theme.Guide(LineAnnotationType.Horizontal, 0.8));
            foreach ((int i, TestKind test) in tests.Index())
            {
                model.Series.Add(Theme.Line(NameOf(test), i, curves[i].Select(point => new DataPoint(point.Subjects, point.Power))));
            }

            return model;
        }

        return new(Draw, curves.SelectMany(curve => curve.ToReport().Warnings));
    }

    public static Plot Traces(RegressionFit[] fits)
    {
        static object Problem(RegressionFit fit) =>
            (fit.Regression.Formula, fit.Regression.Model.Name, fit.Regression.Link.Name, fit.Regression.DependenceBy,
                fit.Regression.DependenceFormula);
        if (fits.Length == 0 || fits.Any(fit => !Problem(fit).Equals(Problem(fits[0]))) || !ShareData(fits))
        {
            throw new ArgumentException(
                "Traces need one or more fits with the same data, formula, model and link. Change only the Fitter or the Start.",
                nameof(fits));
        }

        // Gaps below the floor are rounding error, and 0 has no place on a log axis.
        double best = fits.Max(fit => fit.LogLikelihood);
        double floor = Math.Pow(10, Math.Ceiling(Math.Log10(Rounding * Math.Max(1, Math.Abs(best)))));
        int steps = fits.Max(fit => fit.Convergence.Trace.Count);
        PlotModel Draw()
        {
            bool log = steps > 60;
            Axis bottom = log ? new RoundLogAxis { Title = "Step (log scale)", Minimum = 0.9, MaximumPadding = 0.03 } : Theme.Axis("Step");
            bottom.MinimumMajorStep = 1;
            const string Gap = "Gap to the best log-likelihood";
            var gaps = new RoundLogAxis { Title = Gap, Minimum = floor / 3, MaximumPadding = 0.04, StringFormat = "g3" };
            PlotModel model =
                Theme.Model("Convergence of the fitters", Invariant($"Gaps under {floor:0e0} are drawn at that value."), bottom, gaps);
            foreach ((int i, RegressionFit fit) in fits.Index())
            {
                Convergence end = fit.Convergence;
                LineSeries line = Theme.Line(
                    Invariant($"{end.Fitter} ({end.Iterations}{(end.Converged ? "" : ", stopped")})"),
                    i,
                    end.Trace.Select((value, step) => new DataPoint(step, Math.Max(floor, best - value)))
                        .Skip(log && end.Trace.Count > 1 ? 1 : 0));
                model.Series.Add(line);
                model.Series.Add(Theme.Dots(null, line.Color, 3.5,
                    line.Points.TakeLast(1).Select(last => new DataPoint(Math.Max(log ? 1 : 0, last.X), last.Y))));
            }

            return model;
        }

        return new(Draw, fits.SelectMany(fit => fit.Warnings), 780, 440);
    }

    // Drawn through the Wald limits at each level, so it is a parabola on whichever scale they use. It ends where they are cut.
    private static IEnumerable<DataPoint> WaldCurve(Parameter parameter, double reach) => Theme.Grid(0, reach, 31)
        .Select(z => (Height: -z * z / 2, Level: 2 * Normal.CDF(0, 1, z) - 1)).Where(at => at.Level is > 0 and < 1)
        .Select(at => (at.Height, Limits: parameter.Interval(at.Level)))
        .SelectMany(at => new DataPoint[] { new(at.Limits.Lower, at.Height), new(at.Limits.Upper, at.Height) })
        .Prepend(new(parameter.Estimate, 0)).DistinctBy(point => point.X).OrderBy(point => point.X);

    private static string NameOf(TestKind test) => test switch
    {
        TestKind.LikelihoodRatio => "Likelihood ratio",
        TestKind.RosnerType => "Rosner-type",
        TestKind.Gee => "GEE Wald",
        _ => test.ToString(),
    };

    // Ranking refuses fits of different data.
    private static bool ShareData(RegressionFit[] fits)
    {
        try
        {
            return RegressionFit.Rank(fits).Count > 0;
        }
        catch (ModelException)
        {
            return false;
        }
    }
}
