namespace BilateralModels.Bayes;

/// <summary>
/// A Markov chain on a density over a valid region. It glides along the gradient, bouncing off constraints, and jumps to draws from a proposal of
/// the whole density. Metropolis's rule follows each move, so both leave the density exactly as it is.
/// </summary>
internal sealed class Chain(ILikelihood density, SeededRandom random, CancellationToken cancellation)
{
    // Bounds the cost of a glide while the shape is still wrong.
    private const int MostSteps = 64;

    // This share of glides take steps this much shorter, to get into and out of places where the region narrows.
    private const double CarefulShare = 0.1, CarefulStep = 0.25;

    private readonly Evaluation at = new(density.Size);
    private readonly List<Constraint> crossed = [];
    private readonly double[] trial = new double[density.Size], momentum = new double[density.Size];
    private readonly double[] force = new double[density.Size], normal = new double[density.Size], scratch = new double[density.Size];
    private double height = double.NegativeInfinity;

    public double[] Point { get; } = new double[density.Size];

    /// <summary>Starts at a point that is known to be valid.</summary>
    public void StartAt(ReadOnlySpan<double> point)
    {
        point.CopyTo(Point);
        density.Evaluate(Point, at, information: false);
        height = at.Value;
    }

    /// <summary>Moves to a draw from an ellipsoid, however low the density is there, unless a few in a row are not valid.</summary>
    public void Scatter(Ellipsoid shape)
    {
        const int Tries = 20;
        for (int i = 0; i < Tries; i++)
        {
            shape.Draw(random, trial);
            if (TrialHeight() is var there && double.IsFinite(there))
            {
                MoveToTrial(there);
                return;
            }
        }
    }

    /// <summary>One glide, and then jumps, of which there are more when they must carry the chain between peaks.</summary>
    public void Sweep(Mixture proposal)
    {
        int peak = proposal.DrawPeak(random, Point);
        Glide(proposal, peak, proposal.Peaks[peak].Step);
        Span<double> claims = stackalloc double[proposal.Peaks.Length];
        double excess = height - proposal.LogDensity(Point, claims);
        for (int jumps = proposal.Peaks.Length > 1 ? 4 : 2; jumps > 0; jumps--)
        {
            proposal.Draw(random, trial);
            double there = TrialHeight();
            double proposed = there - proposal.LogDensity(trial, claims);
            if (random.NextDouble() < Math.Exp(proposed - excess))
            {
                MoveToTrial(there);
                excess = proposed;
            }
        }
    }

    /// <summary>
    /// A Hamiltonian move in one peak's shape, which keeps the density times that peak's claim. Returns the chance that the density alone
    /// would give it, by which the step is tuned.
    /// </summary>
    public double Glide(Mixture proposal, int peak, double step)
    {
        // After a quarter of a turn a normal density has forgotten the start.
        double time = Math.PI / 2 * (0.6 + 0.8 * random.NextDouble());
        step *= random.NextDouble() < CarefulShare ? CarefulStep : 0.7 + 0.6 * random.NextDouble();
        int steps = (int)Math.Min(MostSteps, Math.Ceiling(time / step));
        step = Math.Min(step, time / steps);
        foreach (ref double value in momentum.AsSpan())
        {
            value = random.NextNormal();
        }

        Matrix root = proposal.Peaks[peak].Shape.Root;
        double before = height - Vectors.Dot(momentum, momentum) / 2;
        Point.CopyTo(trial, 0);
        for (int i = 0; i <= steps; i++)
        {
            root.Multiply(momentum, scratch);
            Vectors.AddScaled(trial, i == 0 || i == steps ? step / 2 : step, scratch);
            if (i < steps && !Turn(root, step))
            {
                return 0;
            }
        }

        double there = TrialHeight();
        double ratio = Math.Exp(there - Vectors.Dot(momentum, momentum) / 2 - before);
        if (random.NextDouble() < ratio * proposal.Claim(peak, trial) / proposal.Claim(peak, Point))
        {
            MoveToTrial(there);
        }

        return Math.Min(1, ratio);
    }

    /// <summary>The log of the mass that a peak claims, by importance sampling from its ellipsoid.</summary>
    public double LogMass(Mixture proposal, int peak, int draws)
    {
        Ellipsoid shape = proposal.Peaks[peak].Shape;
        var logs = new double[draws];
        foreach (ref double log in logs.AsSpan())
        {
            shape.Draw(random, trial);
            log = TrialHeight() + Math.Log(proposal.Claim(peak, trial) / draws) - shape.LogDensity(trial);
        }

        return Mixture.LogSum(logs);
    }

    /// <summary>
    /// Changes the momentum by the gradient, or beyond a constraint mirrors it and applies only the gradient along that constraint. Either depends on
    /// the position alone, keeps volume and can be run backward, so the constraint need not be met exactly. Fails where there is no way on.
    /// </summary>
    private bool Turn(Matrix root, double step)
    {
        TrialHeight();
        Array.Clear(force);
        if (double.IsFinite(at.Value))
        {
            root.AddRows(at.Score, force);
        }

        if (crossed.Count > 0)
        {
            density.Slack(crossed.MinBy(constraint => constraint.Slack).Id, trial, scratch);
            Array.Clear(normal);
            root.AddRows(scratch, normal);
            Vectors.Scale(normal, 1 / Vectors.Norm(normal));
            Vectors.AddScaled(momentum, -2 * Vectors.Dot(momentum, normal), normal);
            Vectors.AddScaled(force, -Vectors.Dot(force, normal), normal);
        }

        Vectors.AddScaled(momentum, step, force);
        return (crossed.Count > 0 || double.IsFinite(at.Value)) && double.IsFinite(Vectors.Dot(momentum, momentum));
    }

    /// <summary>The log of the density at the trial point, which is −∞ outside the region.</summary>
    private double TrialHeight()
    {
        cancellation.ThrowIfCancellationRequested();
        density.Evaluate(trial, at, information: false);
        crossed.Clear();
        if (!at.Interior || !double.IsFinite(at.Value))
        {
            density.FindConstraints(trial, below: 0, all: false, crossed);
        }

        return crossed.Count == 0 && double.IsFinite(at.Value) ? at.Value : double.NegativeInfinity;
    }

    private void MoveToTrial(double there)
    {
        trial.CopyTo(Point, 0);
        height = there;
    }
}
