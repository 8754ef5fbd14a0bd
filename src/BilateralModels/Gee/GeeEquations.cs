namespace BilateralModels.Gee;

/// <summary>The estimating equations of one shape of data. <see cref="Evaluate"/> serves one thread, and the rest any number.</summary>
internal abstract class GeeEquations(GeeStart start)
{
    /// <summary>Beyond this the working covariance of two responses is singular.</summary>
    protected const double MostCorrelation = 0.9999;

    public GeeStart Start => start;

    /// <summary>The classes of pairs that have a correlation, each with its number of pairs.</summary>
    public abstract (string Name, double Pairs)[] Classes { get; }

    /// <summary>The values to which a single correlation is cut, or null if one that does not work is an error.</summary>
    public abstract (double Least, double Most)? Range { get; }

    /// <summary>A doubt about how the pairs were classed, or null.</summary>
    public virtual Caution? Caution => null;

    /// <summary>Whether a pass estimates the correlations before it uses them, so that a step depends on the coefficients alone.</summary>
    public virtual bool EstimatesFirst => false;

    /// <summary>Fills in the estimating function and its expected slope, and returns the correlations that the residuals give.</summary>
    /// <param name="point">The coefficients.</param>
    /// <param name="correlations">The correlations to use, unless <see cref="EstimatesFirst"/>.</param>
    /// <param name="estimate">The correlations, from the sum of squared Pearson residuals and each class's sum of products.</param>
    /// <param name="at">Takes the results.</param>
    public abstract double[] Evaluate(double[] point, double[] correlations, Func<double, double[], double[]> estimate, Evaluation at);

    /// <summary>The subjects' scores at the solution.</summary>
    public abstract SubjectScores Scores(double[] point, double[] correlations);

    /// <summary>The sum of the outer products of those scores, each inflated for its leverage under a covariance.</summary>
    public abstract Matrix InflatedProducts(double[] point, double[] correlations, Matrix covariance);

    /// <summary>A subject's score with the correction of Mancl and DeRouen. See <see cref="Deletion.InflatedScore"/>.</summary>
    protected static double[] Inflated(Matrix functions, double[] score, Matrix information, Matrix covariance) =>
        Deletion.InflatedScore(functions, score, information, covariance, out _) ?? throw new ModelException(
            "The Mancl-DeRouen correction is undefined, because one subject alone decides a coefficient. "
            + "Merge that subject's level with another, or use profile limits from a BilateralRegression.");
}
