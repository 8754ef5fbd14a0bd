namespace BilateralModels.Bayes;

/// <summary>
/// A Markov chain on a density over a valid region. It alternates Hamiltonian moves, which reflect at constraints, with independent draws
/// from a proposal for the whole density. Metropolis's rule follows each move, so both leave the density exactly as it is.
/// </summary>
internal sealed class Chain(ILikelihood density, SeededRandom random, CancellationToken cancellation)
{
    // Bounds the cost of a trajectory while the shape is still wrong.
    private const int MostSteps = 64;

    // This share of trajectories take steps this much shorter, to get into and out of places where the region narrows.
    private const double ShortShare = 0.1, ShortStep = 0.25;

    private readonly Evaluation at = new(density.Size);
    private readonly List<Constraint> crossed = [];
    private readonly double[] trial = new double[density.Size], momentum = new double[density.Size];
    private readonly double[] force = new double[density.Size], normal = new double[density.Size], scratch = new double[density.Size];
    private double logDensity = double.NegativeInfinity;

    public double[] Point { get; } = new double[density.Size];

    /// <summary>Starts at a point that is known to be valid.</summary>
    public void StartAt(ReadOnlySpan<double> point)
    {
        point.CopyTo(Point);
        density.Evaluate(Point, at, information: false);
        logDensity = at.Value;
    }

    /// <summary>Moves to a draw from an ellipsoid, however low the density is there, unless a few in a row are not valid.</summary>
    public void Disperse(Ellipsoid shape)
    {
        const int Tries = 20;
        for (int i = 0; i < Tries; i++)
        {
            shape.Draw(random, trial);
            if (TrialLogDensity() is var there && double.IsFinite(there))
            {
                MoveToTrial(there);
                return;
            }
        }
    }

    /// <summary>One Hamiltonian move, and then independent ones, of which there are more when they must cross between peaks.</summary>
    public void Sweep(Mixture proposal)
    {
        int peak = proposal.DrawPeak(random, Point);
        HamiltonianMove(proposal, peak, proposal.Peaks[peak].Step);
        Span<double> shares = stackalloc double[proposal.Peaks.Length];
        double excess = logDensity - proposal.LogDensity(Point, shares);
        for (int jumps = proposal.Peaks.Length > 1 ? 4 : 2; jumps > 0; jumps--)
        {
            proposal.Draw(random, trial);
            double there = TrialLogDensity();
            double proposed = there - proposal.LogDensity(trial, shares);
            if (random.NextDouble() < Math.Exp(proposed - excess))
            {
                MoveToTrial(there);
                excess = proposed;
            }
        }
    }

    /// <summary>
    /// A Hamiltonian move in one peak's shape, which keeps the density times that peak's responsibility. Returns the chance that the
    /// density alone would give it, by which the step is tuned.
    /// </summary>
    public double HamiltonianMove(Mixture proposal, int peak, double step)
    {
        // After a quarter of a turn a normal density has forgotten the start.
        double time = Math.PI / 2 * (0.6 + 0.8 * random.NextDouble());
        step *= random.NextDouble() < ShortShare ? ShortStep : 0.7 + 0.6 * random.NextDouble();
        int steps = (int)Math.Min(MostSteps, Math.Ceiling(time / step));
        step = Math.Min(step, time / steps);
        foreach (ref double value in momentum.AsSpan())
        {
            value = random.NextNormal();
        }

        Matrix root = proposal.Peaks[peak].Shape.Root;
        double before = logDensity - Vectors.Dot(momentum, momentum) / 2;
        Point.CopyTo(trial, 0);
        for (int i = 0; i <= steps; i++)
        {
            root.Multiply(momentum, scratch);
            Vectors.AddScaled(trial, i == 0 || i == steps ? step / 2 : step, scratch);
            if (i < steps && !UpdateMomentum(root, step))
            {
                return 0;
            }
        }

        double there = TrialLogDensity();
        double ratio = Math.Exp(there - Vectors.Dot(momentum, momentum) / 2 - before);
        if (random.NextDouble() < ratio * proposal.Responsibility(peak, trial) / proposal.Responsibility(peak, Point))
        {
            MoveToTrial(there);
        }

        return Math.Min(1, ratio);
    }

    /// <summary>The log of the mass that belongs to a peak, by importance sampling from its ellipsoid.</summary>
    public double LogMass(Mixture proposal, int peak, int draws)
    {
        Ellipsoid shape = proposal.Peaks[peak].Shape;
        var logs = new double[draws];
        foreach (ref double log in logs.AsSpan())
        {
            shape.Draw(random, trial);
            log = TrialLogDensity() + Math.Log(proposal.Responsibility(peak, trial) / draws) - shape.LogDensity(trial);
        }

        return Mixture.LogSum(logs);
    }

    /// <summary>
    /// Changes the momentum by the gradient. Beyond a constraint it reflects the momentum, and applies only the gradient along the
    /// boundary. Either depends on the position alone, keeps volume and can be run backward, so the boundary need not be met exactly.
    /// Fails where there is no way on.
    /// </summary>
    private bool UpdateMomentum(Matrix root, double step)
    {
        TrialLogDensity();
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
    private double TrialLogDensity()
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
        logDensity = there;
    }
}
