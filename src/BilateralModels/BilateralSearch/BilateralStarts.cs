namespace BilateralModels.Fitters;

/// <summary>Where climbs on a bilateral likelihood begin.</summary>
internal sealed class BilateralStarts
{
    private readonly Margin pooled;
    private readonly int width;

    // The coordinates that are a dependence. Any after them are the slopes of its formula.
    private readonly int levels;

    public BilateralStarts(ScaledDesign design, ModelKernel model, Link link, int threads)
    {
        KernelRows rows = design.Matrix;
        Tally tally = rows.Tally;
        width = design.Width;
        levels = design.Width + (model.HasDependence ? rows.Strata : 0);
        pooled = new((tally.Affected + 0.5) / (tally.Organs + 1));
        double thetaSlope = Math.Abs(model.Terms(pooled, pooled, model.Neutral).ThetaSlope);

        // In these units a step of 1 moves the correlation by about 1, even when Rosner's R is in the hundreds.
        DependenceScale = !model.HasEdges || model.Scale.IsTransformed || !(thetaSlope > 0)
            ? 1 : Math.Max(1, pooled.Rate * pooled.Complement / thetaSlope);

        Pooled = new double[width + (model.HasDependence ? rows.Dependences : 0)];
        double level = link.Predictor(pooled.Rate);
        if (rows.HasIntercept && rows.First.Offset is null)
        {
            Pooled[0] = level;
        }
        else
        {
            design.Nearest(level, threads).CopyTo(Pooled, 0);
        }

        Array.Fill(Pooled, model.SafeDependence / DependenceScale, width, levels - width);
        foreach (Segment segment in rows.Segments)
        {
            if (model.HasDependence && !segment.Lone)
            {
                // The pairs' own correlation, with half a subject added to each cell to keep it off the edge.
                Tally pairs = segment.Tally;
                double rate = (pairs.One / 2 + pairs.Both + 0.75) / (pairs.Pairs + 1.5);
                double correlation = ((pairs.Both + 0.5) / (pairs.Pairs + 1.5) - rate * rate) / (rate * (1 - rate));
                Pooled[width + segment.Stratum] = WithCorrelation(model, correlation);
            }
        }
    }

    public double DependenceScale { get; }

    /// <summary>One rate for everyone, as nearly as the design allows, with each stratum's observed correlation.</summary>
    public double[] Pooled { get; }

    /// <summary>
    /// Starts for a search among several peaks. Those differ in how far the rates spread, which the valid region trades against the
    /// dependence. So the starts cross several spreads with several dependences, and then scatter at random.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="independent">The coefficients under independence, which fit the margins whatever the dependence.</param>
    /// <param name="best">The highest point so far.</param>
    /// <param name="enough">Whether so many random starts will do.</param>
    public IEnumerable<double[]> Scatter(ModelKernel model, double[] independent, Func<double[]> best, Func<int, bool> enough)
    {
        double[] Start(double[] centre, double spread, Func<double> correlation)
        {
            double[] start = [.. Pooled];
            for (int j = 0; j < start.Length; j++)
            {
                start[j] = j < width ? Pooled[j] + spread * (centre[j] - Pooled[j]) : j < levels
                    ? WithCorrelation(model, correlation()) : 0;
            }

            return start;
        }

        (double, double)[] shapes = [(1, 0), (1, 0.8), (1, -0.5), (2, 0.02), (1, -1), (0.3, 1), (-0.5, 0.8), (0.5, -0.05)];
        foreach ((double spread, double correlation) in shapes)
        {
            yield return Start(independent, spread, () => correlation);
        }

        // An edge set by the highest rate has a crease where the slopes are 0, and there can be a peak on each side of it.
        yield return [.. best().Select((value, j) => j > 0 && j < width ? 2 * Pooled[j] - value : value)];

        // An odds ratio has peaks at 0 and ∞ that are hard to reach from inside, and flats there that are hard to leave.
        foreach (double theta in model.Scale.IsTransformed ? new double[] { -10, 10, -3, 3 } : [])
        {
            yield return [.. best().Select((value, j) => j < width ? value : j < levels ? theta : 0)];
        }

        var random = new SeededRandom(1);
        double unit = Math.Max(0.1, Math.Min(1, Vectors.Norm(independent)));
        for (int i = 0; !enough(i); i++)
        {
            double[] start = Start(
                i % 2 == 0 ? independent : best(),
                i % 4 < 2 ? 1 : random.NextDouble(),
                () => Math.Sin(Math.PI * (random.NextDouble() - 0.5)));
            for (int j = 0; j < width; j++)
            {
                start[j] += unit * (0.5 + i % 3) * random.NextNormal();
            }

            for (int j = levels; j < start.Length; j++)
            {
                start[j] = (0.25 + i % 4 * 0.5) * random.NextNormal();
            }

            yield return start;
        }

        // One stratum's odds ratio can have such a peak while the others stay inside.
        int strata = Pooled.Length - width;
        for (int turn = 0; model.Scale.IsTransformed && strata is > 1 and <= 4 && turn < 2 * strata; turn++)
        {
            yield return [.. best().Select((value, j) => j != width + turn / 2 ? value : turn % 2 == 0 ? -10 : 10)];
        }
    }

    /// <summary>
    /// Starts near a peak on an edge. The edge has a crease wherever another row takes over as the most extreme, and a peak can lie behind
    /// each. So these shrink or stretch the slopes and, where a ceiling makes the slopes compete, give all their spread to one at a time.
    /// </summary>
    public IEnumerable<double[]> AlongEdge(ModelKernel model, double[] peak)
    {
        double spread = Vectors.Norm(peak.AsSpan(1..width));
        double[] With(Func<int, double> slope) => Arrays.Make(peak.Length, j => j == 0 || j >= width ? peak[j] : slope(j));
        IEnumerable<int> turns = Enumerable.Range(2, model.PeaksInOneRate && width > 2 ? 2 * width - 2 : 0);
        return turns.Select(turn => With(j => j != turn / 2 ? 0 : turn % 2 == 0 ? spread : -spread))
            .Concat(((double[])[0.1, 1.25]).Select(factor => With(j => factor * peak[j])));
    }

    private double WithCorrelation(ModelKernel model, double correlation)
    {
        double least = -Math.Min(pooled.Rate / pooled.Complement, pooled.Complement / pooled.Rate);
        double both = pooled.Rate * (pooled.Rate + Math.Clamp(correlation, 0.99 * least, 0.999) * pooled.Complement);
        return model.Matching(pooled, both) / DependenceScale;
    }
}
