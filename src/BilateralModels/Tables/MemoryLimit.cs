namespace BilateralModels.Data;

/// <summary>Refuses work that cannot fit in the memory which the process may have, before any of it is taken.</summary>
internal static class MemoryLimit
{
    // Asking the collector costs more than a small fit does.
    private const double LeastChecked = 4e6;

    // The collector needs room of its own, and cannot use every gap between large arrays.
    private const double UsableShare = 0.9;

    private static double Allowed => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether so many more bytes can be had.</summary>
    public static bool Allows(double bytes) =>
        bytes < LeastChecked
        || bytes + GC.GetTotalMemory(forceFullCollection: false) <= UsableShare * Allowed
        || (bytes <= UsableShare * Allowed && bytes + GC.GetTotalMemory(forceFullCollection: true) <= UsableShare * Allowed);

    /// <summary>Throws unless so many more bytes can be had.</summary>
    /// <param name="bytes">What is about to be taken.</param>
    /// <param name="task">The subject of the message, such as "Reading the file".</param>
    /// <param name="remedy">How to need less, as the start of a sentence.</param>
    public static void Require(double bytes, string task, string remedy)
    {
        if (!Allows(bytes))
        {
            throw Refusal(bytes, task, remedy);
        }
    }

    public static BilateralDataException Refusal(double bytes, string task, string remedy) => new(
        $"{task} needs about {Size(bytes)} of memory. This process may have {Size(Allowed)}, of which "
        + $"{Size(Math.Max(0, UsableShare * Allowed - GC.GetTotalMemory(forceFullCollection: false)))} is free. "
        + $"{remedy}, or give the process more memory.");

    /// <summary>Runs work whose whole need shows only as it goes, such as reading a column of distinct texts.</summary>
    public static T Guard<T>(Func<T> work, string task, string remedy)
    {
        try
        {
            return work();
        }
        catch (OutOfMemoryException error)
        {
            throw new BilateralDataException(
                $"{task} needs more memory than the {Size(Allowed)} that this process may have. {remedy}, or give the process more memory.",
                error);
        }
    }

    private static string Size(double bytes) => bytes >= 1e9 ? Invariant($"{bytes / 1e9:0.0} GB") : Invariant($"{bytes / 1e6:0} MB");
}
