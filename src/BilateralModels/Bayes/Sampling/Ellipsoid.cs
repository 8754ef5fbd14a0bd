namespace BilateralModels.Bayes;

/// <summary>The place and shape of the posterior around one peak, and the multivariate t distribution that has them.</summary>
internal sealed class Ellipsoid
{
    private readonly double[] centre;
    private readonly Matrix covariance;
    private readonly Matrix precision;

    public Ellipsoid(double[] centre, Matrix precision)
    {
        Cholesky factor = Factor(precision);
        this.centre = centre;
        this.precision = precision;
        covariance = factor.Inverse();
        Root = factor.InverseRoot();
        LogVolume = Enumerable.Range(0, centre.Length).Sum(j => Math.Log(Root[j, j]));
    }

    public ReadOnlySpan<double> Centre => centre;

    /// <summary>Takes a step in units of standard deviations to one in the point.</summary>
    public Matrix Root { get; }

    public double LogVolume { get; }

    // Heavy tails reach a skewed posterior's, but in many dimensions they would put most draws at the wrong distance.
    private int Freedom => 3 + centre.Length;

    public double SquaredDistance(ReadOnlySpan<double> point)
    {
        Span<double> gap = stackalloc double[centre.Length];
        point.CopyTo(gap);
        Vectors.AddScaled(gap, -1, centre);
        return precision.Quadratic(gap);
    }

    /// <summary>The log of the density, but for a constant that all ellipsoids of this size share.</summary>
    public double LogDensity(ReadOnlySpan<double> point) =>
        -LogVolume - (Freedom + centre.Length) / 2.0 * Math.Log(1 + SquaredDistance(point) / Freedom);

    public void Draw(SeededRandom random, Span<double> point)
    {
        double squares = 0;
        for (int i = 0; i < Freedom; i++)
        {
            double normal = random.NextNormal();
            squares += normal * normal;
        }

        Span<double> step = stackalloc double[centre.Length];
        foreach (ref double value in step)
        {
            value = random.NextNormal() * Math.Sqrt(Freedom / squares);
        }

        Root.Multiply(step, point);
        Vectors.AddScaled(point, 1, centre);
    }

    /// <summary>The ellipsoid of some draws. This one counts for a few draws more, which keeps the result from being flat.</summary>
    public Ellipsoid FittedTo(double[][] draws)
    {
        int size = centre.Length;
        double total = draws.Length + centre.Length + 2;
        var mean = new double[size];
        Array.ForEach(draws, draw => Vectors.AddScaled(mean, 1.0 / draws.Length, draw));
        Matrix spread = covariance.Copy();
        Vectors.Scale(spread.Values, 1 - draws.Length / total);
        Array.ForEach(draws, draw => spread.AddOuter(1 / total, Vectors.Plus(draw, -1, mean)));
        return new(mean, Factor(spread).Inverse());
    }

    private static Cholesky Factor(Matrix matrix)
    {
        var factor = new Cholesky(matrix.Rows);
        return factor.TryFactorSingular(matrix) ? factor : throw new ModelException(
            "The posterior has no finite spread at its peak. Check that the model and the link give finite values, and that no prior's "
            + "standard deviation is extreme.");
    }
}
