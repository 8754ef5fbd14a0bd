namespace BilateralModels.Fitters;

/// <summary>
/// The plain and the small-sample sandwich of one estimate. The independent units are the subjects, or a survey design's clusters.
/// </summary>
/// <param name="bread">The inverse of the information.</param>
/// <param name="scores">Makes the subjects' scores, for one thread.</param>
/// <param name="frame">The frame that was fitted.</param>
internal sealed class Sandwiches(Uncertainty bread, Func<SubjectScores> scores, ModelFrame frame)
{
    // A screen begins with about this many rows, and takes so many times more until it is sure.
    private const int ScreenedRows = 2000, Widening = 8;

    // So many units of equal weight need no correction. A sample must have met some of them to say that there are.
    private const double ManyUnits = 150, ManyMet = 15;

    public Uncertainty Plain => field ??= NewPlain();

    /// <summary>The bias-reduced sandwich, with degrees of freedom for each contrast.</summary>
    /// <remarks>Where the subjects leave the plain one no residual, stretching them gives nothing to trust.</remarks>
    public Uncertainty SmallSample =>
        field ??= Corrected().Uncertainty(HasClusters).Collapsing(Plain.Collapsed ?? new(bread.Covariance.Rows));

    public ModelFrame Frame => frame;

    public bool HasClusters => frame.Survey?.Columns.Cluster is not null;

    /// <summary>Why there is no <see cref="SmallSample"/>, or null.</summary>
    public string? Objection => frame.Survey is not { Sizes.Length: > 1 } survey ? null
        : $"The SmallSample covariance cannot honour the strata of the survey design ({survey.Columns}), since its correction takes the "
            + "clusters as one sample. Keep the design-based one, or leave the strata out of the design.";

    /// <summary>
    /// Whether many units share the variance of each of some linear functions, so that the correction would change next to nothing.
    /// A large fit is judged by a sample of its rows, as long as that sample holds its share of each variance.
    /// </summary>
    public bool AreWidelyCarried(double[][] functions)
    {
        if (HasClusters && frame.Survey!.ClusterStrata.Length < ManyUnits)
        {
            return false;
        }

        double[][] pulls = Array.ConvertAll(functions, function => bread.Covariance.Multiply(function));
        for (int step = Math.Max(1, frame.Matrix.Rows / ScreenedRows); ; step = Math.Max(1, step / Widening))
        {
            var sums = new double[pulls.Length];
            var squares = new double[pulls.Length];
            VisitUnits(step, (part, count) =>
            {
                for (int j = 0; j < pulls.Length; j++)
                {
                    double[] moves = part.Rows.Multiply(pulls[j]);
                    double share = Vectors.Dot(moves, moves);
                    sums[j] += share;
                    squares[j] += share * share / count;
                }
            });

            // More rows of the same clusters would not make them more.
            double needed = HasClusters ? ManyUnits : Math.Max(ManyMet, ManyUnits / step);
            bool wide = Enumerable.Range(0, pulls.Length).All(
                j => sums[j] * sums[j] >= needed * squares[j] && sums[j] * step > 0.7 * Vectors.Dot(pulls[j], functions[j]));
            if (wide || step == 1)
            {
                return wide;
            }
        }
    }

    private Uncertainty NewPlain()
    {
        Uncertainty plain = bread.Sandwich(scores(), frame);
        return plain.LacksRank ? plain.Collapsing(Corrected().Sole) : plain;
    }

    private BiasReduction Corrected()
    {
        var reduction = new BiasReduction(bread);
        VisitUnits(1, reduction.Add);
        return reduction;
    }

    /// <summary>Shows each set of like units, and their number, to a visitor. It takes about one subject in every so many.</summary>
    private void VisitUnits(int step, Action<SubjectPart, double> visitor)
    {
        SubjectScores all = scores();
        int size = bread.Covariance.Rows;
        SortedDictionary<int, (Matrix Information, double[] Score)> clusters = [];

        // Multiples of the golden ratio keep step with no pattern in the rows.
        all.Parts(row => step == 1 || row * 0.6180339887498949 % 1 * step < 1, (row, part) =>
        {
            (int? cluster, double count) = frame.Survey is null ? (null, all.Rows.Weight?[row] ?? 1) : frame.UnitOf(all.Rows.Origin![row]);
            if (cluster is not { } key)
            {
                visitor(part, count);
                return;
            }

            (Matrix information, double[] score) = clusters.TryGetValue(key, out var sums) ? sums
                : clusters[key] = (new(size, size), new double[size]);
            part.Rows.AddRows(part.Residuals, score);
            for (int i = 0; i < part.Rows.Rows; i++)
            {
                information.AddOuter(1, part.Rows.Row(i));
            }
        });
        foreach ((Matrix information, double[] score) in clusters.Values)
        {
            visitor(SubjectPart.Of(Matrix.Identity(size), score, information), 1);
        }
    }
}
