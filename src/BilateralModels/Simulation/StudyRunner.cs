namespace BilateralModels.Simulation;

/// <summary>Draws one replicate from a random stream, analyses it and adds the outcome to the totals. Each thread has its own.</summary>
internal delegate void Replicate(long index, SeededRandom random, StudyTotals totals);

/// <summary>
/// Runs the replicates of any study. Chunks of a fixed size are added in order, so no bit depends on the number of threads.
/// </summary>
/// <remarks>A chunk should take about a millisecond. Each thread makes its own worker.</remarks>
internal sealed class StudyRunner(StudyLayout layout, int chunkSize, Func<Replicate> newReplicate)
{
    // Enough that threads seldom wait for the last chunk of a wave, and few enough for steady progress reports.
    private const int ChunksPerThread = 32;
    private const int MostThreads = 1024;
    private const int MostReports = 1000;

    public StudyLayout Layout => layout;

    public StudyTotals Run(long first, long count, long seed, int threads, IProgress<StudyProgress>? progress, CancellationToken token)
    {
        // A worker is made by the thread that uses it, which keeps the threads' writes on separate cache lines.
        using var workers = new ThreadLocal<(Replicate, SeededRandom, StudyTotals)>(() => (newReplicate(), new(seed), new(layout)));
        var slots = new StudyTotals[Math.Min(Math.Min(threads, MostThreads) * ChunksPerThread, (count - 1) / chunkSize + 1)];
        long done = 0;
        long reported = 0;
        var runner = new ChunkRunner(chunk =>
        {
            (Replicate replicate, SeededRandom random, StudyTotals totals) = workers.Value;
            totals.Clear();
            long start = done + (long)chunk * chunkSize;
            for (long index = first + start, end = first + Math.Min(count, start + chunkSize); index < end; index++)
            {
                token.ThrowIfCancellationRequested();
                random.Restart(seed, index);
                replicate(index, random, totals);
            }

            (slots[chunk] ??= new(layout)).Clear();
            slots[chunk].Add(totals);
        });

        var all = new StudyTotals(layout);
        while (done < count)
        {
            int chunks = (int)Math.Min(slots.Length, (count - done - 1) / chunkSize + 1);
            runner.Run(chunks, threads);
            for (int chunk = 0; chunk < chunks; chunk++)
            {
                all.Add(slots[chunk]);
            }

            done = Math.Min(count, done + (long)chunks * chunkSize);
            if (done == count || done - reported >= count / MostReports)
            {
                reported = done;
                progress?.Report(new(done, count));
            }
        }

        return all;
    }
}
