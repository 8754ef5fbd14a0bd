namespace BilateralModels.Regression;

// What a penalty changes.
public sealed partial class RegressionFit
{
    /// <summary>The log-likelihood plus any penalty, which the fit maximises and <see cref="Profile"/> traces.</summary>
    public double PenalizedLogLikelihood => Model.HasLikelihood ? modelBased.LogLikelihood : double.NaN;

    /// <summary>The parameters that the criteria count. A ridge takes off the share of each that it determines.</summary>
    internal double EffectiveParameters =>
        Parameters - (PenaltyAtEstimate is { } own ? Vectors.Dot(own.Information.Values, modelBased.Uncertainty.Covariance.Values) : 0);

    /// <summary>Whether a penalty lets it have so many coefficients that a profile of each would take minutes.</summary>
    private bool IsCrowded => Regression.Penalty is not null && Model.Size > Math.Max(Inference.MostProfiled, Subjects / 2);

    internal override Caution? DeltaMethodDoubt => Caution.About("rough-delta-method", Resting, names =>
        $"These Wald limits and p-values are rough, as {names} is finite only by the penalty, and they can contradict the fit's own "
        + "tests. Quote the fit's test and profile limits. For limits of a risk ratio or difference, use a BayesianRegression.");

    private IEnumerable<string> Resting => Model.Coefficients.Where((_, j) => RestsOnPenalty(j)).Select(item => item.Name);

    private Evaluation? PenaltyAtEstimate
    {
        get
        {
            if (field is null && Regression.Penalty is not null)
            {
                var alone = new Evaluation(Model.Size);
                maximizer.NewLikelihood().Penalty!.Add(modelBased.Point, alone, information: true);
                field = alone;
            }

            return field;
        }
    }

    /// <summary>What a fit without a penalty suggests for separated data.</summary>
    private static string SeparationRemedy(Links.Link link) =>
        $"For finite estimates, set Penalty to {(Penalty.AllowsFirth(link) ? "Penalty.Firth or " : "")}Penalty.Ridge(2.5), or use a "
        + "BayesianRegression.";

    /// <summary>Whether a coefficient is finite only by the penalty. Its likelihood is then lopsided, and Wald limits mislead.</summary>
    private bool RestsOnPenalty(int coefficient) =>
        Regression.Penalty is not null && Endless.Value?.Free.Moves(Model.FunctionOf(coefficient)) == true;

    private Predicate<int> ProfiledUnderPenalty()
    {
        bool all = Regression.Penalty!.Scale is null && CanProfile;
        int[] resting = all || IsCrowded ? [] : Arrays.Where(Model.Coefficients.Count, RestsOnPenalty);
        return j => all || (resting.Length <= Inference.MostProfiled && resting.Contains(j));
    }

    private IEnumerable<Caution?> PenaltyCautions()
    {
        yield return Regression.Penalty?.Caution;
        yield return Caution.About("rests-on-penalty", Resting, names =>
            $"Without the penalty there is no finite estimate of {names}, since some responses are predicted perfectly. The size of "
            + "such an effect, and its limit on the far side, come mostly from the penalty.");
        Subspace? unseen = Regression.Penalty is null || Endless.Value is null ? null
            : Separation.UnseenDependence(maximizer.NewLikelihood(), Endless.Value, (_, _) => true);
        var uninformed = Model.Dependence.Where((_, k) => unseen?.Moves(Model.FunctionOf(Model.Coefficients.Count + k)) == true);
        yield return Caution.About("dependence-rests-on-penalty", uninformed.Select(item => item.Name), names =>
                $"The data say nothing of {names}, since each pair behind it has an organ that is predicted perfectly. Its value comes "
                + "from the penalty and the valid region, so do not quote it. The tests depend on it, so try a simpler dependence too.");
        yield return Regression.Penalty is null || Model.Dependence.Count == 0 || EffectiveParameters <= Subjects / 3 ? null
            : Caution.Of("many-parameters", Invariant($"The fit spends {EffectiveParameters:0.#} parameters on ")
                + Invariant($"{Messages.Count(Subjects, "subject")}, so the coefficients take up much of what a subject's organs share, ")
                + "and the dependence is likely to be too low.", ("parameters", EffectiveParameters), ("subjects", Subjects));
    }
}
