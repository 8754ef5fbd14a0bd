namespace BilateralModels.Ordinal;

/// <summary>
/// A likelihood with the information of a sample of its rows. The score needs one cell of each subject and the information all of them,
/// so in a large study this finds the same peak for a fraction of the work. It gives only a start: an exact climb has the last word.
/// </summary>
internal sealed class SubsampledLikelihood(ILikelihood whole, ILikelihood sample) : ILikelihood
{
    private readonly Evaluation sampled = new(whole.Size);

    public int Size => whole.Size;

    public double Subjects => whole.Subjects;

    /// <summary>Climbs by scoring alone, for as long as that is quick. Null if the start is not valid.</summary>
    public static Peak? Climb(ILikelihood space, double[] start, Fitter fitter, FitMonitor monitor) =>
        new Climb(space, start) is { Here.Interior: true } climb && double.IsFinite(climb.Here.Value)
            ? new(climb, Ascent.Run(climb, new NewtonStepper(climb, fitter.Tolerance, scoringOnly: true), fitter, monitor))
            : null;

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        whole.Evaluate(point, result, information: false);
        result.HasInformation = information;
        if (information)
        {
            sample.Evaluate(point, sampled, information: true);
            sampled.Information.Values.CopyTo(result.Information.Values, 0);
        }
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        whole.FindConstraints(point, below, all, found);

    public double Slack(long constraint, double[] point, double[] gradient) => whole.Slack(constraint, point, gradient);
}
