namespace BilateralModels.Mixed;

/// <summary>
/// Gauss–Hermite nodes that are centred and scaled on each unit's own posterior (Liu and Pierce 1994), and for an inner unit afresh at
/// each outer node. Intercepts are in standard deviations here. It holds one unit at a time, and serves one thread.
/// </summary>
internal sealed unsafe class AdaptiveQuadrature
{
    // No posterior that matters is centred further out than this.
    private const double Farthest = 60;

    // The centre need only be this near the mode, in the posterior's standard deviations.
    private const double NearEnough = 0.05;

    // The outer posterior's slopes come from values this far apart, since those are themselves only quadratures.
    private const double OuterStep = 0.05;

    // A posterior that is not log-concave is taken to be at most twice as wide as the prior.
    private const double LeastPrecision = 0.25;

    private readonly NestedRows rows;
    private readonly GaussHermite rule;
    private readonly Lanes lanes;
    private readonly double[] logIntegrals;

    public AdaptiveQuadrature(NestedRows rows, Integrand integrand, int nodes)
    {
        this.rows = rows;
        Integrand = integrand;
        rule = GaussHermite.Of(nodes);
        Nodes = nodes;
        int outer = rows.IsNested ? nodes : 1;
        OuterNodes = new double[outer];
        OuterWeights = new double[outer];
        logIntegrals = new double[outer];
        lanes = new(4, outer * nodes);
    }

    public Integrand Integrand { get; }

    public int Nodes { get; }

    /// <summary>The number of lanes: the inner nodes at the first outer node, then at the second, and so on.</summary>
    public int Count => OuterNodes.Length * Nodes;

    /// <summary>The nodes of the outer unit. With one level there is one, at 0.</summary>
    public double[] OuterNodes { get; }

    /// <summary>Their posterior weights.</summary>
    public double[] OuterWeights { get; }

    /// <summary>Each lane's outer node.</summary>
    public double* Outer => lanes[0];

    /// <summary>Each lane's inner node.</summary>
    public double* Inner => lanes[1];

    /// <summary>What each lane's intercepts add to a predictor.</summary>
    public double* Intercept => lanes[2];

    /// <summary>Each lane's posterior weight, given its outer node.</summary>
    public double* Weight => lanes[3];

    /// <summary>Sets the nodes of an outer unit, then shows each of its inner units' lanes in turn. Returns its log-likelihood.</summary>
    public double Integrate(int unit, Action<int> visit)
    {
        int first = rows.OuterStarts[unit];
        int end = rows.OuterStarts[unit + 1];
        double value = 0;
        OuterWeights[0] = 1;
        if (rows.IsNested)
        {
            var mode = new OuterMode(this, unit);
            double centre = Roots.Find(ref mode, -Farthest, Farthest, 0);
            double scale = 1 / Math.Sqrt(mode.Precision);
            for (int k = 0; k < Nodes; k++)
            {
                OuterNodes[k] = centre + scale * rule.Nodes[k];
            }

            LogPosterior(unit, OuterNodes, OuterWeights);
            Vectors.AddScaled(OuterWeights, 1, rule.LogSpacings);
            double top = OuterWeights.Max();
            for (int k = 0; k < Nodes; k++)
            {
                OuterWeights[k] = Math.Exp(OuterWeights[k] - top);
            }

            value = top + Math.Log(OuterWeights.Sum() * scale);
            Vectors.Scale(OuterWeights, 1 / OuterWeights.Sum());
        }

        for (int inner = first; inner < end; inner++)
        {
            Place(inner, OuterNodes);
            value += rows.IsNested ? 0 : (rows.Copies?[inner] ?? 1) * logIntegrals[0];
            visit(inner);
        }

        return value;
    }

    private void LogPosterior(int unit, ReadOnlySpan<double> at, Span<double> logs)
    {
        for (int k = 0; k < at.Length; k++)
        {
            logs[k] = -at[k] * at[k] / 2;
        }

        for (int inner = rows.OuterStarts[unit]; inner < rows.OuterStarts[unit + 1]; inner++)
        {
            Place(inner, at);
            Vectors.AddScaled(logs, rows.Copies?[inner] ?? 1, logIntegrals.AsSpan(0, at.Length));
        }
    }

    /// <summary>Fills an inner unit's lanes, and its log-likelihood at each outer node.</summary>
    private void Place(int unit, ReadOnlySpan<double> outerNodes)
    {
        MixedPoint point = Integrand.Point;
        double* outer = Outer;
        double* inner = Inner;
        double* intercept = Intercept;
        double* weight = Weight;
        double[] nodes = rule.Nodes;
        double[] spacings = rule.LogSpacings;
        int count = outerNodes.Length * Nodes;
        double centre = 0;
        double pull = 0;
        for (int k = 0, lane = 0; k < outerNodes.Length; k++)
        {
            // The mode moves against the outer intercept, by the share of the precision that the data give.
            var mode = new InnerMode(Integrand, unit, point.Outer * outerNodes[k]);
            double guess = k == 0 ? 0 : centre - pull * point.Outer * (outerNodes[k] - outerNodes[k - 1]);
            centre = Roots.Find(ref mode, -Farthest, Farthest, guess);
            pull = point.Inner == 0 ? 0 : (1 - 1 / mode.Precision) / point.Inner;
            logIntegrals[k] = 1 / Math.Sqrt(mode.Precision);
            double scale = logIntegrals[k];
            double at = outerNodes[k];
            for (int j = 0; j < nodes.Length; j++, lane++)
            {
                double node = centre + scale * nodes[j];
                outer[lane] = at;
                inner[lane] = node;
                weight[lane] = spacings[j] - node * node / 2;
                intercept[lane] = point.Outer * at + point.Inner * node;
            }
        }

        for (int row = rows.InnerStarts[unit]; row < rows.InnerStarts[unit + 1]; row++)
        {
            for (int lane = 0; lane < count; lane += Simd.Rows)
            {
                Integrand.AddLogs(row, intercept + lane, weight + lane, Math.Min(Simd.Rows, count - lane));
            }
        }

        Normalise(outerNodes.Length);
    }

    /// <summary>Turns each outer node's log terms into weights, and its scale into the log of its integral.</summary>
    private void Normalise(int outerNodes)
    {
        Span<double> tops = stackalloc double[outerNodes];
        int nodes = Nodes;
        int count = outerNodes * Nodes;
        double* weight = Weight;
        for (int k = 0; k < outerNodes; k++)
        {
            Span<double> terms = new(weight + k * nodes, nodes);
            double top = double.NegativeInfinity;
            foreach (double term in terms)
            {
                top = double.MaxNative(top, term);
            }

            tops[k] = top;
            foreach (ref double term in terms)
            {
                term -= top;
            }
        }

        Strips.Exp(weight, count);
        for (int k = 0; k < outerNodes; k++)
        {
            Span<double> terms = new(weight + k * nodes, nodes);
            double sum = 0;
            foreach (double term in terms)
            {
                sum += term;
            }

            logIntegrals[k] = tops[k] + Math.Log(sum * logIntegrals[k]);
            Vectors.Scale(terms, 1 / sum);
        }
    }

    private static (double Value, double Next, bool Arrived) NewtonStep(double at, double slope, double precision) =>
        (slope, at + slope / precision, !(slope * slope > NearEnough * NearEnough * precision));

    private struct InnerMode(Integrand integrand, int unit, double outerIntercept) : IRootGuesser
    {
        public double Precision;

        public (double Value, double Next, bool Arrived) At(double x)
        {
            double deviation = integrand.Point.Inner;
            (double slope, double curvature) = deviation == 0 ? (0, 0) : integrand.Derivatives(unit, outerIntercept + deviation * x);
            Precision = Math.Max(1 + deviation * deviation * curvature, LeastPrecision);
            return NewtonStep(x, deviation * slope - x, Precision);
        }
    }

    private struct OuterMode(AdaptiveQuadrature quadrature, int unit) : IRootGuesser
    {
        public double Precision;

        public (double Value, double Next, bool Arrived) At(double x)
        {
            Span<double> logs = stackalloc double[3];
            quadrature.LogPosterior(unit, [x - OuterStep, x, x + OuterStep], logs);
            Precision = Math.Max((2 * logs[1] - logs[0] - logs[2]) / (OuterStep * OuterStep), LeastPrecision);
            return NewtonStep(x, (logs[2] - logs[0]) / (2 * OuterStep), Precision);
        }
    }
}
