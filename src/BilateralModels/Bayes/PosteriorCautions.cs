using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.HypothesisTests;
using BilateralModels.Likelihoods;
using BilateralModels.Numerics;

namespace BilateralModels.Bayes;

/// <summary>What a reader must know about a posterior.</summary>
internal static class PosteriorCautions
{
    private const string Unreliable = "The sampling is not reliable for ";

    // A second peak with less than this share lies outside the 95% limits.
    private const double VisibleShare = 0.025;

    public static bool IsAboutSampling(string warning) => warning.StartsWith(Unreliable, StringComparison.Ordinal);

    /// <summary>The warning about chains that disagree or are too short, if any do. A parameter that never moved is stuck.</summary>
    public static string[] Sampling(IEnumerable<PosteriorEstimate> estimates, bool areParameters = false)
    {
        PosteriorEstimate[] poor = [.. estimates.Where(item => item.IsPoorlySampled || (areParameters && double.IsNaN(item.RHat)))];
        return Cautions.Naming(poor.Select(item => item.Name), names => $"{Unreliable}{names}: "
            + Invariant($"R-hat is up to {poor.Max(item => item.RHat):0.000}, and the least effective size is ")
            + Invariant($"{poor.Min(item => Math.Min(item.EffectiveSize, item.TailEffectiveSize)):0}. They should be at most ")
            + Invariant($"{ChainDiagnostics.MostRHat} and at least {ChainDiagnostics.LeastSize}. ")
            + "Ask for more draws, and look at Plot.Trace, before you report these numbers.") is { } warning ? [warning] : [];
    }

    public static IEnumerable<string?> Of(BayesianModel model, ChainDraws draws)
    {
        Tally tally = model.Design.Tally;
        yield return tally.Affected > 0 && tally.Affected < tally.Organs ? null
            : $"All responses are equal: {(tally.Affected == 0 ? "no" : "every")} organ is affected. "
                + "Check the response column and which label means affected.";

        Frame? endless = Separation.Find(model.NewLikelihood(threads: 1), null)?.Free;
        bool IsSeparated(int j) => endless?.Moves(model.Parameters[j].Function) == true;
        int[] all = Arrays.Make(model.Size, j => j);
        yield return Cautions.Naming(all.Where(IsSeparated).Select(j => model.Parameters[j].Name), names =>
            $"The prior, not the data, holds the estimate of {names}. The data are separated, as when an arm has no events, so they set a "
            + "limit on one side at most. The mean, the median and the other limit change with the prior. Report the prior, and try a "
            + "wider one in Priors.");

        bool IsHeld(int j) => model.Priors[j].Holds(draws.Points.Multiply(model.Priors[j].Function)) || IsUninformed(model, j);
        yield return Cautions.Naming(all.Where(j => !IsSeparated(j) && IsHeld(j)).Select(j => model.Parameters[j].Name), names =>
            $"The prior has a large say in the estimate of {names}: it gives over half of the precision, or moves the mean by over half a "
            + "standard deviation. Report the prior, and try another in Priors.");

        yield return draws.Shares.Count(share => share > VisibleShare) < 2 ? null
            : "The posterior has more than one peak, so a mean or a median may lie between them, at a value that is itself unlikely. "
                + "Look at Plot.Density. Several peaks often mean that the model does not suit the data: compare another.";
    }

    /// <summary>Whether a parameter is the dependence of a stratum that has no pairs, or whose pairs' organs are all alike.</summary>
    private static bool IsUninformed(BayesianModel model, int j)
    {
        DesignMatrix rows = model.Design.Matrix;
        Tally pairs = Array.Find(rows.Segments, segment => !segment.Lone && segment.Stratum == j - rows.Width).Tally;
        return j >= rows.Width && rows.Dependence is null && (pairs.Affected == 0 || pairs.Affected >= pairs.Organs);
    }
}
