namespace BilateralModels.Numerics;

/// <summary>The least and greatest value of a strip.</summary>
internal unsafe struct Extremes(double* values, int count) : IVectorLoop
{
    private (double Least, double Most) found = (double.PositiveInfinity, double.NegativeInfinity);

    /// <summary>The count must be a whole number of registers.</summary>
    public static (double Least, double Most) Of(double* values, int count)
    {
        var loop = new Extremes(values, count);
        Simd.Run(ref loop);
        return loop.found;
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>()
        where T : struct, ILanes<T>
    {
        T least = found.Least;
        T most = found.Most;
        for (nint i = 0; i < count; i += T.Count)
        {
            least = T.Min(least, T.Load(values + i));
            most = T.Max(most, T.Load(values + i));
        }

        double* lanes = stackalloc double[2 * T.Count];
        T.Store(lanes, least);
        T.Store(lanes + T.Count, most);
        for (int k = 0; k < T.Count; k++)
        {
            found = (double.MinNative(found.Least, lanes[k]), double.MaxNative(found.Most, lanes[T.Count + k]));
        }
    }
}
