namespace BilateralModels.Mixed;

/// <summary>The rates of a mixed fit, averaged over the intercepts from one level inward. It needs no rows.</summary>
internal sealed class MixedPredictor
{
    private readonly LinearPredictor predictor;
    private readonly AveragedLink link;

    // The slopes, in the point, of the standard deviation of the sum of the intercepts that are averaged over.
    private readonly double[] deviationSlopes;

    /// <param name="conditional">The fit's predictor at intercepts of 0.</param>
    /// <param name="known">The number of outer levels that are not averaged over.</param>
    public MixedPredictor(LinearPredictor conditional, int known)
    {
        FittedModel model = conditional.Model;
        int first = model.Size - model.Deviations.Length + known;
        deviationSlopes = [.. model.Solution.Point.Select((value, k) => k < first ? 0 : value)];
        double deviation = Vectors.Norm(deviationSlopes);
        Vectors.Scale(deviationSlopes, deviation > 0 ? 1 / deviation : 0);
        link = new(conditional.Link, deviation);
        predictor = conditional;
    }

    /// <summary>A row's rate, with Wald limits found on the scale of the predictor.</summary>
    public Interval Rate(string name, OrganColumns columns, int row, PredictedIntercept? intercept, double level)
    {
        FittedOrgan organ = Organ(predictor.Organ(columns, row), intercept);
        return (predictor with { Link = link }).Mean(name, organ, level, intercept?.Variance ?? 0);
    }

    /// <summary>The organ at its averaged rate. A change of deviation counts as the change of predictor with the same effect.</summary>
    public FittedOrgan Organ(FittedOrgan organ, PredictedIntercept? intercept)
    {
        if (!double.IsFinite(organ.Eta))
        {
            return organ;
        }

        double eta = organ.Eta + (intercept?.Mean ?? 0);
        Links.LinkValue value = link.Evaluate(eta, out double byDeviation);
        double[] function = Vectors.Plus(organ.Function, value.Slope > 0 ? byDeviation / value.Slope : 0, deviationSlopes);
        return new(Vectors.Plus(function, 1, intercept?.Gradient), eta, value, InDomain: true);
    }
}
