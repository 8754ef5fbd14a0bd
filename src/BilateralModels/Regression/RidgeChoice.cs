namespace BilateralModels.Regression;

/// <summary>How well one scale of a ridge predicts subjects that its fits did not see.</summary>
public sealed record RidgeTrial
{
    internal RidgeTrial(double scale, double deviance, double standardError, bool converged)
    {
        Scale = scale;
        Deviance = deviance;
        StandardError = standardError;
        Converged = converged;
    }

    /// <summary>The scale.</summary>
    public double Scale { get; }

    /// <summary>The mean over organs of −2 times the log of the chance predicted for the response. Less is better.</summary>
    public double Deviance { get; }

    /// <summary>Its standard error, from the spread of the folds.</summary>
    public double StandardError { get; }

    /// <summary>Whether every fold's fit converged.</summary>
    public bool Converged { get; }
}

/// <summary>A ridge's scale as cross-validation chose it. It is immutable and safe to share between threads.</summary>
public sealed class RidgeChoice : Result
{
    private readonly int folds;
    private readonly long seed;

    internal RidgeChoice(RidgeTrial[] trials, int folds, long seed, Func<double, RegressionFit> fit)
    {
        Trials = trials.AsReadOnly();
        this.folds = folds;
        this.seed = seed;
        Scale = trials.MinBy(trial => trial.Deviance)!.Scale;
        Fit = fit(Scale);
    }

    /// <summary>The scale with the least deviance.</summary>
    public double Scale { get; }

    /// <summary>Every scale that was tried, the smallest first.</summary>
    public IReadOnlyList<RidgeTrial> Trials { get; }

    /// <summary>The fit of all the data with the chosen scale.</summary>
    public RegressionFit Fit { get; }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        RidgeTrial best = Trials.First(trial => trial.Scale == Scale);
        Caution?[] doubts =
        [
            Trials.All(trial => trial.Converged) ? null : Caution.Of("folds-not-converged",
                "Some folds' fits did not converge, so the deviances so marked are approximate."),
            Trials.Count == 1 ? null
                : best == Trials[0] ? Caution.Of("smallest-scale-best",
                    "The smallest scale is the best, so the covariates may predict nothing. Try smaller scales too.")
                : best == Trials[^1] ? Caution.Of("largest-scale-best",
                    "The largest scale is the best, so the data may need no shrinking. Try larger scales too.")
                : null,
        ];
        return new Report("Choice of a ridge's scale")
            .Fact("Formula", Fit.Regression.Formula).Fact("Model", Fit.Regression.Model.Name).Fact("Link", Fit.Regression.Link.Name)
            .Fact("Folds", Invariant($"{folds}, of whole subjects, with seed {seed}")).Fact("Chosen scale", Scale)
            .Table(
                "Deviance per held-out organ; less is better",
                ["Scale", "Deviance", "Std. error", "Remark"],
                Trials.Select(Cell[] (trial) =>
                [
                    trial.Scale, trial.Deviance, trial.StandardError,
                    string.Join(", ", new[] { trial == best ? "chosen" : null, trial.Converged ? null : "not converged" }.OfType<string>()),
                ]))
            .Warn([.. doubts, .. Fit.Design.Cautions])
            .Note("The least deviance was picked from these, so it flatters the fit's accuracy on new subjects.");
    }

    /// <summary>The ridges of some scales, or of the usual ones, in order.</summary>
    internal static Penalty[] Candidates(IEnumerable<double>? scales) =>
        (scales ?? [0.05, 0.08, 0.12, 0.2, 0.3, 0.45, 0.7, 1.1, 1.7, 2.5, 4, 6.5, 10]).Distinct().Order().Select(Penalty.Ridge).ToArray()
            is [_, ..] ridges ? ridges : throw new ArgumentException("Give at least one scale, or leave them out.", nameof(scales));
}
