namespace BilateralModels.Numerics;

/// <summary>A part of a long run, which spreads its work over the cores, reports its share of the progress and can be cancelled.</summary>
internal sealed class ProgressRange(IProgress<double>? progress, CancellationToken cancellation, double from = 0, double to = 1)
{
    public CancellationToken Cancellation => cancellation;

    public ProgressRange Part(double start, double end) =>
        new(progress, cancellation, from + start * (to - from), from + end * (to - from));

    public void Finish() => progress?.Report(to);

    /// <summary>Runs a body for each index, with tools that belong to one thread.</summary>
    public void For<T>(int count, Func<T> tools, Action<T, int> body)
    {
        int done = 0;
        int reported = 0;
        var gate = new Lock();
        using var own = new ThreadLocal<T>(tools);
        new ChunkRunner(i =>
        {
            cancellation.ThrowIfCancellationRequested();
            body(own.Value!, i);
            int percent = (int)(100L * Interlocked.Increment(ref done) / count);
            if (progress is not null && percent > Volatile.Read(ref reported))
            {
                lock (gate)
                {
                    reported = Math.Max(reported, percent);
                    progress.Report(from + (to - from) * Math.Min(reported, 99) / 100);
                }
            }
        }).Run(count, Environment.ProcessorCount);
    }
}
