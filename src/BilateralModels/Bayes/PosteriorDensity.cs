namespace BilateralModels.Bayes;

/// <summary>A log-likelihood plus the log of its priors, over the same valid region.</summary>
internal sealed class PosteriorDensity(ILikelihood likelihood, PriorTerm[] priors) : ILikelihood
{
    public int Size => likelihood.Size;

    public double Subjects => likelihood.Subjects;

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        likelihood.Evaluate(point, result, information);
        foreach (PriorTerm prior in priors)
        {
            prior.AddTo(point, result, information);
        }
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found) =>
        likelihood.FindConstraints(point, below, all, found);

    public double Slack(long constraint, double[] point, double[] gradient) => likelihood.Slack(constraint, point, gradient);
}
