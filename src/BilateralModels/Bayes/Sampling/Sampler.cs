namespace BilateralModels.Bayes;

/// <summary>Draws from a posterior, in the order of the chains.</summary>
/// <param name="Points">A row for each draw.</param>
/// <param name="Chains">The number of chains, which are equally long.</param>
/// <param name="Shares">Each peak's estimated share of the posterior.</param>
internal sealed record ChainDraws(Matrix Points, int Chains, double[] Shares);

/// <summary>
/// Warms up a pilot chain at each peak, fixes the proposal that they give, and runs the chains on it. Every chain has its own random
/// stream, and they meet only between stages, so the number of threads changes nothing. Each chain gets its own density, whose passes may
/// use so many threads. Progress is heard on the calling thread, and cancellation stops the chains between passes.
/// </summary>
internal sealed class Sampler(
    Func<int, ILikelihood> newDensity, long seed, int threads, IProgress<double>? progress, CancellationToken cancellation)
{
    // Below the usual 0.8, as a trajectory that ends beyond a constraint is refused however exact it was.
    private const double WantedAcceptance = 0.75;

    // In standard deviations. Leapfrog steps are unstable from 2.
    private const double LeastStep = 1e-4, MostStep = 1.2;

    private const int BurnIn = 50, TrialSweeps = 150, MostSweeps = 12, Stages = 20;

    // A chain is started at each peak with more than this share, so that R-hat sees any failure to cross between them.
    private const double NotableShare = 1e-3;

    private const double WarmUpProgress = 0.2;

    // The trajectories between fits of a shape. Short rounds mend a bad shape quickly, and long ones measure a good one.
    private static readonly int[] Rounds = [30, 30, 60, 60, 120, 200, 400];

    public ChainDraws Run(PeakApproximation[] peaks, int count, int length)
    {
        Chain[] pilots = NewChains(peaks.Length, k => -1 - k);
        Chain[] chains = NewChains(count, c => c);
        Mixture proposal = WarmUp(pilots, new(peaks));
        int[] notable = [.. Arrays.Where(peaks.Length, k => proposal.Shares[k] > NotableShare).OrderByDescending(k => proposal.Shares[k])];
        ForEach(count, c =>
        {
            int peak = notable[c % notable.Length];
            chains[c].StartAt(pilots[peak].Point);
            chains[c].Disperse(proposal.Peaks[peak].Shape);
            Advance(chains[c], proposal, BurnIn);
        });

        // Where the chains are slow, several sweeps go to each draw, so that a number of draws is worth about the same on any data.
        int size = pilots[0].Point.Length;
        var trial = new Matrix(count * TrialSweeps, size);
        Record(chains, proposal, trial, 0, TrialSweeps, sweeps: 1);
        Matrix columns = trial.Transpose();
        double correlationTime =
            Enumerable.Range(0, size).Max(j => trial.Rows / ChainDiagnostics.EffectiveSize(columns.Row(j).ToArray(), count));
        int sweeps = double.IsNaN(correlationTime) ? MostSweeps : (int)Math.Clamp(Math.Round(correlationTime), 1, MostSweeps);

        var points = new Matrix(count * length, size);
        for (long stage = 0; stage < Stages; stage++)
        {
            progress?.Report(double.Lerp(WarmUpProgress, 1, (double)stage / Stages));
            Record(chains, proposal, points, (int)(length * stage / Stages), (int)(length * (stage + 1) / Stages), sweeps);
        }

        progress?.Report(1);
        return new(points, count, proposal.Shares);
    }

    private static void Advance(Chain chain, Mixture proposal, int sweeps)
    {
        for (int i = 0; i < sweeps; i++)
        {
            chain.Sweep(proposal);
        }
    }

    /// <summary>A peak's shape and step, from some trajectories over the part of the posterior that belongs to it.</summary>
    private static PeakApproximation Adapt(Chain pilot, Mixture proposal, int peak, int trajectories)
    {
        PeakApproximation known = proposal.Peaks[peak];
        double step = known.Step;
        var draws = new double[trajectories][];
        for (int i = 0; i < trajectories; i++)
        {
            double surplus = pilot.HamiltonianMove(proposal, peak, step) - WantedAcceptance;
            step = Math.Clamp(step * Math.Exp(surplus / Math.Sqrt(i + 1)), LeastStep, MostStep);
            draws[i] = [.. pilot.Point];
        }

        return known with { Shape = known.Shape.FittedTo(draws), Step = step };
    }

    private Mixture WarmUp(Chain[] pilots, Mixture proposal)
    {
        ForEach(pilots.Length, k => pilots[k].StartAt(proposal.Peaks[k].Shape.Centre));

        // A covariance takes draws in proportion to its size.
        int stretch = 1 + pilots[0].Point.Length / 12;
        foreach ((int round, int trajectories) in Rounds.Index())
        {
            progress?.Report(WarmUpProgress * round / Rounds.Length);
            var peaks = new PeakApproximation[pilots.Length];
            ForEach(peaks.Length, k => peaks[k] = Adapt(pilots[k], proposal, k, stretch * trajectories));
            Mixture shaped = new([.. peaks]);
            ForEach(peaks.Length > 1 ? peaks.Length : 0, k =>
                peaks[k] = pilots[k].LogMass(shaped, k, 2 * trajectories) is var mass && double.IsFinite(mass)
                    ? peaks[k] with { LogMass = mass } : peaks[k]);
            proposal = new(peaks);
        }

        return proposal;
    }

    private void Record(Chain[] chains, Mixture proposal, Matrix points, int from, int to, int sweeps) => ForEach(chains.Length, c =>
    {
        for (int i = from; i < to; i++)
        {
            Advance(chains[c], proposal, sweeps);
            chains[c].Point.CopyTo(points.Row(c * (points.Rows / chains.Length) + i));
        }
    });

    private Chain[] NewChains(int count, Func<int, int> stream) =>
        Arrays.Make(count, i => new Chain(newDensity(Math.Max(1, threads / count)), new(seed, stream(i)), cancellation));

    private void ForEach(int count, Action<int> work) => new ChunkRunner(work).Run(count, threads);
}
