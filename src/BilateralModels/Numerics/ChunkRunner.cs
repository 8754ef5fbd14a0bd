using System.Runtime.ExceptionServices;

namespace BilateralModels.Numerics;

/// <summary>
/// Runs numbered chunks on the calling thread and on helpers from the pool. Unlike <see cref="Parallel"/> it allocates nothing for
/// each run, and the caller never waits for a helper that has not started. After a failure the remaining chunks are skipped.
/// </summary>
internal sealed class ChunkRunner(Action<int> work) : IThreadPoolWorkItem
{
    private int unclaimed;
    private int unfinished;
    private ExceptionDispatchInfo? failure;

    public static int RequireThreads(int maxThreads) =>
        maxThreads >= 1
            ? maxThreads
            : throw new ArgumentOutOfRangeException(nameof(maxThreads), maxThreads, "MaxThreads must be at least 1.");

    public void Run(int chunks, int threads)
    {
        Volatile.Write(ref unfinished, chunks);
        Volatile.Write(ref unclaimed, chunks);
        for (int helper = 1; helper < Math.Min(threads, chunks); helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        Execute();
        SpinWait wait = default;
        while (Volatile.Read(ref unfinished) > 0)
        {
            wait.SpinOnce(sleep1Threshold: -1);
        }

        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Execute()
    {
        while (Interlocked.Decrement(ref unclaimed) is >= 0 and var chunk)
        {
            try
            {
                if (failure is null)
                {
                    work(chunk);
                }
            }
            catch (Exception error)
            {
                // A user's model may throw, and on a pool thread that would end the process.
                failure = ExceptionDispatchInfo.Capture(error);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }

    /// <summary>Cuts whole units into chunks of about equal rows, which no count of threads enters.</summary>
    /// <param name="starts">Each unit's first row, and last the number of rows.</param>
    /// <param name="fewestRows">The size below which a chunk is not worth a thread.</param>
    /// <param name="mostChunks">About the most that are wanted.</param>
    /// <returns>Each chunk's first unit, and last the number of units.</returns>
    public static int[] Divide(int[] starts, int fewestRows, int mostChunks)
    {
        int rows = Math.Max(fewestRows, starts[^1] / mostChunks);
        return Arrays.RunStarts(Array.ConvertAll(starts[..^1], first => first / rows));
    }
}
