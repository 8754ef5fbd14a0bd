namespace BilateralModels.Bayes;

/// <summary>What a reader must know about a posterior.</summary>
internal static class PosteriorCautions
{
    // A second peak with less than this share lies outside the 95% limits.
    private const double VisibleShare = 0.025;

    // The priors have a large say when they give this share of the precision, or move the mean by this many standard deviations.
    private const double LargeShare = 0.5, LargePull = 0.5;

    /// <summary>The warning about chains that disagree or are too short, if any do. A parameter that never moved is stuck.</summary>
    public static Caution? Sampling(IEnumerable<PosteriorEstimate> estimates, bool areParameters = false)
    {
        PosteriorEstimate[] poor = [.. estimates.Where(item => item.IsPoorlySampled || (areParameters && double.IsNaN(item.RHat)))];
        if (poor.Length == 0)
        {
            return null;
        }

        double rHat = poor.Max(item => item.RHat);
        double size = poor.Min(item => Math.Min(item.EffectiveSize, item.TailEffectiveSize));
        return Caution.About("poor-sampling", poor.Select(item => item.Name), names => $"The sampling is not reliable for {names}: "
            + Invariant($"R-hat is up to {rHat:0.000}, and the least effective size is {size:0}. They should be at most ")
            + Invariant($"{ChainDiagnostics.MostRHat} and at least {ChainDiagnostics.LeastSize}. ")
            + "Ask for more draws, and look at Plot.Trace, before you report these numbers.", ("rHat", rHat), ("effectiveSize", size));
    }

    public static IEnumerable<Caution?> Of(BayesianModel model, ChainDraws draws)
    {
        Tally tally = model.Design.Matrix.Tally;
        yield return tally.Affected > 0 && tally.Affected < tally.Organs ? null
            : Caution.Of("constant-response", $"All responses are equal: {(tally.Affected == 0 ? "no" : "every")} organ is affected. "
                + "Check the response column and which label means affected.");

        // A parameter is named once, for the first reason that applies.
        List<SampledParameter> left = [.. model.Parameters];
        IEnumerable<string> Take(Func<SampledParameter, bool> applies)
        {
            SampledParameter[] named = [.. left.Where(applies)];
            left.RemoveAll(named.Contains);
            return named.Select(item => item.Name);
        }

        BilateralLikelihood likelihood = model.NewLikelihood(threads: 1);
        Separation? separation = Separation.Find(likelihood, null);
        Caution? resting = Caution.About("rests-on-prior", Take(item => separation?.Free.Moves(item.Function) == true), names =>
            $"The estimate of {names} rests on the prior. The data are separated, as when an arm has no events, so they do not say how "
            + "large the effect is. The mean, the median, both limits and the chances all change with the prior, and a wider one makes "
            + "the evidence look stronger. Report the prior, and try others in Priors.");
        yield return resting;
        yield return resting is null || !model.Kernel.HasEdges || model.Design.Matrix.Second is null ? null
            : Caution.Of("prior-narrowed", "This model leaves the dependence less room as a subject's two rates draw apart. That holds the "
                + "effect back, so its prior is narrower than printed, however wide you make it. OddsRatioModel has no such limit.");

        Subspace unseen = Separation.UnseenDependence(
            likelihood, separation, (row, segment) => Sees(likelihood.Design.Matrix, row, segment));
        yield return Caution.About("dependence-rests-on-prior", Take(item => unseen.Moves(item.Function)), names =>
            $"The estimate of {names} rests on the prior and the valid region. Each pair behind it agrees, or has an organ that is "
            + "predicted perfectly, so the data set a limit on one side at most. Report the prior, or use a simpler dependence.");

        yield return Caution.About("influential-prior", Take(OwesMuchToPriors(model.Priors, draws.Points)), names =>
            $"The priors have a large say in the estimate of {names}: they give over half of the precision, or move the mean by over half "
            + "a standard deviation. Report them, and try others in Priors.");

        yield return draws.Shares.Count(share => share > VisibleShare) < 2 ? null
            : Caution.Of("multimodal-posterior",
                "The posterior has more than one peak, so a mean or a median may lie between them, at a value that is itself unlikely. "
                + "Look at Plot.Density. Several peaks often mean that the model does not suit the data: compare another.");
    }

    /// <summary>
    /// Whether a pair bears on its dependence. A discordant one does. So does a stratum with pairs of both concordant kinds, which put
    /// its own near the top of its range, where a formula's coefficient would be infinite.
    /// </summary>
    private static bool Sees(KernelRows rows, int row, Segment segment) => rows.Dependence is null
        ? segment.Tally.Affected > 0 && segment.Tally.Affected < segment.Tally.Organs
        : rows.Outcome[row] is Outcomes.FirstOnly or Outcomes.SecondOnly;

    /// <summary>
    /// Each prior reaches a parameter through their correlation, as it would in a normal posterior. So a slope with a vague prior of its
    /// own is still found where the prior of the level holds it.
    /// </summary>
    private static Func<SampledParameter, bool> OwesMuchToPriors(PriorTerm[] priors, Matrix points)
    {
        double[] Standardised(double[] function)
        {
            double[] draws = points.Multiply(function);
            (double mean, double spread) = PosteriorEstimate.Moments(draws);
            return Array.ConvertAll(draws, draw => spread > 0 ? (draw - mean) / spread : 0);
        }

        var all = Array.ConvertAll(
            priors, prior => (Draws: Standardised(prior.Function), Own: prior.Influence(points.Multiply(prior.Function))));
        return parameter =>
        {
            double[] draws = Standardised(parameter.Function);
            double share = 0;
            double pull = 0;
            foreach ((double[] theirs, (double Share, double Pull) own) in all)
            {
                double correlation = Vectors.Dot(draws, theirs) / (draws.Length - 1);
                share += correlation * correlation * own.Share;
                pull += correlation * own.Pull;
            }

            return share > LargeShare || Math.Abs(pull) > LargePull;
        };
    }
}
