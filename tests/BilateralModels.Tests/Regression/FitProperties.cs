using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>How a study went wrong, the worst first.</summary>
internal enum FaultKind
{
    /// <summary>The fit claims to have converged, but is not a valid point or not the highest.</summary>
    SilentMiss,

    /// <summary>A test changed with the units, the sides or the order of the rows.</summary>
    Invariance,

    /// <summary>A fit is unfinished, and the result says so.</summary>
    SaidNotConverged,

    /// <summary>Data that can be fitted were refused, or the reverse.</summary>
    Refusal,

    /// <summary>An exception that is no diagnosis.</summary>
    Crash,
}

/// <summary>A property that a study broke.</summary>
internal sealed record Fault(FaultKind Kind, string Symptom)
{
    public override string ToString() => $"{Kind}, {Symptom}";
}

/// <summary>What must hold of the fit of any study.</summary>
internal static class FitProperties
{
    // A fit is converged to about 1e-8 in log-likelihood, and a point may cross a constraint by rounding. A rival must be clear of both.
    private const double Shortfall = 1e-5;

    /// <summary>The first property that a seed's study breaks, or null.</summary>
    /// <param name="seed">The seed.</param>
    /// <param name="family">The family of the study.</param>
    /// <param name="maximumOnly">Leaves out the other fitters, the tests and the fit in other units, which take most of the time.</param>
    public static Fault? Check(long seed, StudyFamily family, bool maximumOnly = false)
    {
        var study = new RandomStudy(seed, family);
        Fault? fault;
        try
        {
            RegressionFit fit = study.Regression.Fit(study.Data);
            fault = study.GroundForRefusal is { } ground ? new(FaultKind.Refusal, $"fitted, although {ground}")
                : !fit.Convergence.Converged ? new(FaultKind.SaidNotConverged, "unfinished")
                : Highest(study, fit, seed) is { } miss ? new(FaultKind.SilentMiss, miss)
                : maximumOnly ? null
                : Fitters(study, fit) ?? Invariance(study, fit);
            fault = fault is null ? null
                : fault with { Symptom = $"{fault.Symptom}; {fit.Convergence}; separated {fit.Convergence.Separated.Count}" };
        }
        catch (BilateralException refusal)
        {
            fault = study.Explains(refusal) ? null : new(FaultKind.Refusal, $"refused: {refusal.Message}");
        }
        catch (Exception error)
        {
            fault = new(FaultKind.Crash, error.ToString());
        }

        return fault is null ? null : fault with { Symptom = $"{family} seed {seed} ({study}): {fault.Symptom}" };
    }

    private static string? Highest(RandomStudy study, RegressionFit fit, long seed)
    {
        string[] names = [.. fit.Coefficients.Select(item => item.Name)];
        double[] estimates = [.. fit.Coefficients.Concat(fit.Dependence).Select(item => item.Estimate)];
        bool finite = fit.Coefficients.Concat(fit.Dependence).All(item => double.IsFinite(item.StandardError));
        if (estimates.Any(double.IsNaN) || (!finite && fit.Warnings.Count == 0))
        {
            return "unmarked: an estimate is NaN, or undetermined without a warning";
        }

        if (finite && !(Math.Abs(study.LogLikelihood(estimates, names, 1e-9) - fit.LogLikelihood) < 1e-6 * fit.Subjects))
        {
            return $"invalid: the definitions give {study.LogLikelihood(estimates, names, 1e-9)}, not {fit.LogLikelihood}";
        }

        var random = new SeededRandom(seed, 1);
        double best = finite ? Wander(point => study.LogLikelihood(point, names, 0), estimates, random) : double.NegativeInfinity;
        best = Math.Max(best, ClimbFromAnywhere(fit, random));
        return best <= fit.LogLikelihood + Shortfall ? null : $"beaten: by {best - fit.LogLikelihood:G3}";
    }

    /// <summary>The highest of some climbs from random starts. Any penalty at their ends is taken from its definition, if given.</summary>
    public static double ClimbFromAnywhere(RegressionFit fit, SeededRandom random, Func<double[], double>? penalty = null)
    {
        KernelRows rows = fit.Design.Matrix;
        BilateralRegression regression = fit.Regression;
        var maximizer =
            new BilateralMaximizer(rows, regression.Model, regression.Link, penalty: regression.Penalty?.On(rows, regression.Link));
        BilateralLikelihood likelihood = maximizer.NewLikelihood();
        double best = double.NegativeInfinity;
        for (int attempt = 0; attempt < 6; attempt++)
        {
            double[] start = maximizer.PointOf(null, null);
            start =
            [
                .. start.Select(
                    (value, j) => value + random.NextNormal() * (j < rows.Width && regression.Link.Bound is not null ? 1 : 0.3)),
            ];
            if (Region.Enter(likelihood, start) is { } valid)
            {
                var climb = new Climb(likelihood, valid);
                Ascent.Run(climb, new NewtonFitter { MaxIterations = 40, Tolerance = 1e-4 }, default);
                var plain = new Evaluation(valid.Length);
                likelihood.Evaluate(climb.Point, plain, information: false, likelihood.Terms);
                best = Math.Max(best, plain.Value + penalty?.Invoke(maximizer.Functions().Multiply(climb.Point)) ?? climb.Here.Value);
            }
        }

        return best;
    }

    /// <summary>A random search from a point, which shares no code with the fitters.</summary>
    public static double Wander(Func<double[], double> value, double[] point, SeededRandom random)
    {
        double best = value(point);
        for (int i = 0; i < 60; i++)
        {
            double size = Math.Pow(10, -1 - i % 4);
            double[] trial = [.. point.Select(entry => entry + size * random.NextNormal())];
            if (value(trial) is var found && found > best)
            {
                best = found;
                point = trial;
            }
        }

        return best;
    }

    private static Fault? Fitters(RandomStudy study, RegressionFit fit)
    {
        foreach (BoundFitter fitter in study.HasUnlikeOrgans ? [] : ReferenceCase.BoundFitters(study.Regression))
        {
            RegressionFit other = (study.Regression with { Fitter = fitter }).Fit(fit.Data);
            if (!other.Convergence.Converged || !(Math.Abs(other.LogLikelihood - fit.LogLikelihood) <= 1e-6))
            {
                return new(
                    other.Convergence.Converged ? FaultKind.SilentMiss : FaultKind.SaidNotConverged,
                    $"fitters: {other.Convergence} differs by {other.LogLikelihood - fit.LogLikelihood:G3}");
            }
        }

        return null;
    }

    private static Fault? Invariance(RandomStudy study, RegressionFit fit)
    {
        static bool Says(TestResult test, string words) => test.Note?.Contains(words, StringComparison.Ordinal) == true;
        TestSet tests = fit.Test(study.LastTerm);
        if (!(tests.LikelihoodRatio.Statistic >= 0) || tests.LikelihoodRatio.Note is not null || !double.IsFinite(tests.Score.Statistic))
        {
            FaultKind kind = Says(tests.LikelihoodRatio, "not converge") ? FaultKind.SaidNotConverged : FaultKind.SilentMiss;
            return new(kind, $"tests: {tests.LikelihoodRatio}; {tests.Score}");
        }

        RegressionFit disguised = study.Regression.Fit(study.Disguised);
        TestSet same = disguised.Test(study.LastTerm);
        if (Says(same.LikelihoodRatio, "not converge"))
        {
            return new(FaultKind.SaidNotConverged, $"in other units: {same.LikelihoodRatio}");
        }

        if (!(Math.Abs(disguised.LogLikelihood - fit.LogLikelihood) <= Shortfall))
        {
            return new(FaultKind.SilentMiss, $"in other units: the maximum moves by {disguised.LogLikelihood - fit.LogLikelihood:G3}");
        }

        static Fault? Changed(TestResult a, TestResult b) =>
            a.IsAvailable != b.IsAvailable || Math.Abs(a.Statistic - b.Statistic) > 1e-3 * Math.Max(0.1, a.Statistic)
                ? new(FaultKind.Invariance, $"{a.Name}: {a.Statistic} became {b.Statistic}")
                : null;

        // The cells have no derivative on a corner: the odds-ratio model's at an odds ratio of 0 or infinity, and Donner's where one of
        // two unlike organs has a rate of 0 or 1. The information there depends on the side that it is approached from, so no one value
        // is right. Only there, and only if both results tell the user so, may a Wald or score statistic change.
        bool hasCorners = study.Model == "oddsratio" || (study.Model == "donner" && study.HasUnlikeOrgans);
        Fault? ChangedOffCorner(TestResult a, TestResult b) => hasCorners && Says(a, "corner") && Says(b, "corner") ? null : Changed(a, b);
        return Changed(tests.LikelihoodRatio, same.LikelihoodRatio)
            ?? ChangedOffCorner(tests.Score, same.Score) ?? ChangedOffCorner(tests.Wald, same.Wald);
    }
}
