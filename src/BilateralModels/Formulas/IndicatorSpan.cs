namespace BilateralModels.Formulas;

/// <summary>The span of some columns of zeros and ones. Eliminating modulo a large prime is exact, so it needs no tolerance.</summary>
internal sealed class IndicatorSpan
{
    private const long Prime = int.MaxValue;

    private readonly List<(int Pivot, long[] Values)> basis = [];

    /// <summary>Adds a column, unless it is a linear combination of those already added.</summary>
    public bool TryAdd(bool[] column)
    {
        long[] values = Array.ConvertAll(column, one => one ? 1L : 0);
        foreach ((int pivot, long[] earlier) in basis)
        {
            long multiple = values[pivot];
            for (int i = 0; multiple != 0 && i < values.Length; i++)
            {
                values[i] = (values[i] * earlier[pivot] - earlier[i] * multiple) % Prime;
            }
        }

        int first = values.AsSpan().IndexOfAnyExcept(0);
        if (first >= 0)
        {
            basis.Add((first, values));
        }

        return first >= 0;
    }
}
