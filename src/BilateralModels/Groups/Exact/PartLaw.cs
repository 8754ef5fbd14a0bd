namespace BilateralModels.Groups;

/// <summary>
/// The trinomial law of a part of the subjects, at the shares of the column totals, for the outcomes that those totals allow.
/// The product over the parts of a table, divided by the law of the whole, is the table's hypergeometric probability.
/// </summary>
internal sealed class PartLaw(int size)
{
    private double[] values = [];
    private int none;
    private int one;
    private int both;

    public int Size => size;

    public double this[Trinomial outcome]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values[none + outcome.None] * values[one + outcome.One] * values[both + outcome.Both];
    }

    public void Prepare(Trinomial totals)
    {
        int others = totals.Size - size;
        int used = 0;
        none = Fill(totals.None, -Trinomial.LogPoisson(size, size));
        one = Fill(totals.One, 0);
        both = Fill(totals.Both, 0);

        int Fill(int total, double logScale)
        {
            int first = Math.Max(0, total - others);
            int last = Math.Min(size, total);
            int offset = used - first;
            used += last - first + 1;
            if (used > values.Length)
            {
                Array.Resize(ref values, 2 * used);
            }

            double mean = (double)size * total / totals.Size;
            for (int count = first; count <= last; count++)
            {
                values[offset + count] = Math.Exp(Trinomial.LogPoisson(count, mean) + logScale);
            }

            return offset;
        }
    }
}
