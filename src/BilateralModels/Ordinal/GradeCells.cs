namespace BilateralModels.Ordinal;

/// <summary>The cuts between which each organ's grade lies. An organ that is not seen lies between the ends of the scale.</summary>
internal readonly record struct GradeCell(int Low1, int High1, int Low2, int High2);

/// <summary>The chance of any <see cref="GradeCell"/> in a block of rows, with its slopes, from the model's cells at its corners.</summary>
/// <remarks>It uses <see cref="StripsFor"/> strips, and two zeros for each threshold. Equal margins are passed twice.</remarks>
internal readonly unsafe ref struct GradeCells(
    ModelKernel model, double theta, Block block, GradeMargins first, GradeMargins second, double* start, Span<int> filled)
{
    /// <summary>A cell has a slope in each of its four cuts, in their order, and then in the dependence.</summary>
    public const int Slopes = 5;

    private readonly bool alike = first.Below(1) == second.Below(1);

    // Two rows of corners are kept, which serves cells that are taken row by row. This has the first cut of each that is filled.
    private readonly Span<int> filled = filled;

    public double* Chance => start;

    public static int StripsFor(int thresholds) => 1 + 2 * Slopes + 2 * thresholds * CellStrip.Strips;

    public double* Slope(int k) => start + (1 + k) * Simd.Stride;

    /// <summary>The weighted score that the cell gives if it is observed: the weight times a slope over the chance.</summary>
    public double* Score(int k) => Slope(Slopes + k);

    /// <summary>Fills the strips, but not for an end of the scale. Returns false if a chance was lost to rounding or underflow.</summary>
    public bool Fill(GradeCell cell)
    {
        var loop = new Loop
        {
            LowLow = At(cell.Low1, cell.Low2),
            LowHigh = At(cell.Low1, cell.High2),
            HighLow = At(cell.High1, cell.Low2),
            HighHigh = At(cell.High1, cell.High2),
            Zeros = first.Below(0),
            Low1 = first.Slope(cell.Low1),
            High1 = first.Slope(cell.High1),
            Low2 = second.Slope(cell.Low2),
            High2 = second.Slope(cell.High2),
            Weight = block.Terms.Weight,
            Target = start,
            Count = block.Count,
        };
        Simd.Run(ref loop);
        return !loop.Lost;
    }

    /// <summary>The model's cells when each organ is cut in two, with "affected" for lying below the cut.</summary>
    private Corner At(int j, int k)
    {
        double* zeros = first.Below(0);
        double* ones = first.Above(0);
        if (second.IsEnd(k))
        {
            return k == 0 ? new(first.Above(j), first.Below(j), zeros, zeros, zeros, ones, zeros, zeros, zeros)
                : new(zeros, zeros, first.Above(j), first.Below(j), ones, zeros, zeros, zeros, zeros);
        }

        if (first.IsEnd(j))
        {
            return j == 0 ? new(second.Above(k), zeros, second.Below(k), zeros, zeros, zeros, zeros, ones, zeros)
                : new(zeros, second.Above(k), zeros, second.Below(k), zeros, zeros, ones, zeros, zeros);
        }

        (int row, int column) = alike && k > j ? (k, j) : (j, k);
        int slot = 2 * (column - 1) + (row & 1);
        var c = new CellStrip(Slope(2 * Slopes) + slot * CellStrip.Strips * Simd.Stride);
        if (filled[slot] != row)
        {
            model.Fill(first.Margin(row), second.Margin(column), theta, c, block.Count);
            filled[slot] = row;
        }

        return !alike || j > k
                ? new(c.None, c.FirstOnly, c.SecondOnly, c.Both, c.BothSlope1, c.AloneSlope1, c.BothSlope2, c.AloneSlope2, c.ThetaSlope)
            : j < k ? new(c.None, c.SecondOnly, c.FirstOnly, c.Both, c.BothSlope2, c.AloneSlope2, c.BothSlope1, c.AloneSlope1, c.ThetaSlope)
            : new(c.None, c.FirstOnly, c.FirstOnly, c.Both, c.BothSlope1, c.AloneSlope1, c.BothSlope1, c.AloneSlope1, c.ThetaSlope);
    }

    /// <summary>The strips of a <see cref="CellStrip"/>, each of which can lie anywhere.</summary>
    private readonly struct Corner(
        double* none, double* firstOnly, double* secondOnly, double* both, double* both1, double* alone1, double* both2, double* alone2,
        double* theta)
    {
        public readonly double* None = none, FirstOnly = firstOnly, SecondOnly = secondOnly, Both = both;
        public readonly double* Both1 = both1, Alone1 = alone1, Both2 = both2, Alone2 = alone2, Theta = theta;
    }

    private struct Loop : IVectorLoop
    {
        public Corner LowLow, LowHigh, HighLow, HighHigh;
        public double* Low1, High1, Low2, High2, Zeros, Weight, Target;
        public int Count;
        public bool Lost;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            // The last score's strip holds the weight over the chance until its own turn.
            double* share = Target + 2 * Slopes * Simd.Stride;
            Lost = Chances<T>(share);
            Edge<T>(0, -1, Low1, LowHigh.Both1, LowLow.Both1, LowLow.Alone1, LowHigh.Alone1, share);
            Edge<T>(1, 1, High1, HighHigh.Both1, HighLow.Both1, HighLow.Alone1, HighHigh.Alone1, share);
            Edge<T>(2, -1, Low2, HighLow.Both2, LowLow.Both2, LowLow.Alone2, HighLow.Alone2, share);
            Edge<T>(3, 1, High2, HighHigh.Both2, LowHigh.Both2, LowHigh.Alone2, HighHigh.Alone2, share);
            for (nint i = 0; i < Count; i += T.Count)
            {
                T slope = T.Load(HighHigh.Theta + i) - T.Load(LowHigh.Theta + i) - (T.Load(HighLow.Theta + i) - T.Load(LowLow.Theta + i));
                T.Store(Target + Slopes * Simd.Stride + i, slope);
                T.Store(share + i, slope * T.Load(share + i));
            }
        }

        /// <summary>Each corner has a quadrant that holds the cell. Starting from the smallest loses the fewest digits.</summary>
        [MethodImpl(Simd.Hot)]
        private readonly bool Chances<T>(double* share)
            where T : struct, ILanes<T>
        {
            T room = 1;
            for (nint i = 0; i < Count; i += T.Count)
            {
                T least = 2;
                T chance = 0;
                Try(HighHigh.Both, LowHigh.Both, HighLow.Both, LowLow.Both, i, ref least, ref chance);
                Try(LowLow.None, HighLow.None, LowHigh.None, HighHigh.None, i, ref least, ref chance);
                Try(HighLow.FirstOnly, LowLow.FirstOnly, HighHigh.FirstOnly, LowHigh.FirstOnly, i, ref least, ref chance);
                Try(LowHigh.SecondOnly, HighHigh.SecondOnly, LowLow.SecondOnly, HighLow.SecondOnly, i, ref least, ref chance);
                T noise = T.MultiplyAdd(least, Tolerances.Pivot, Tolerances.Underflow);
                room = T.Min(room, chance - noise);
                chance = T.Max(chance, noise);
                T.Store(Target + i, chance);
                T.Store(share + i, T.Load(Weight + i) / chance);
            }

            return T.AnyLess(room, 0);
        }

        [MethodImpl(Simd.Inline)]
        private static void Try<T>(double* whole, double* beside, double* other, double* beyond, nint i, ref T least, ref T chance)
            where T : struct, ILanes<T>
        {
            T quadrant = T.Load(whole + i);
            chance = T.IfLess(quadrant, least, quadrant - T.Load(beside + i) - (T.Load(other + i) - T.Load(beyond + i)), chance);
            least = T.Min(least, quadrant);
        }

        /// <summary>The slope in a cut is its density times the fellow's chance there, which is both a − b and c − d.</summary>
        [MethodImpl(Simd.Hot)]
        private readonly void Edge<T>(int k, double sign, double* density, double* a, double* b, double* c, double* d, double* share)
            where T : struct, ILanes<T>
        {
            double* slopes = Target + (1 + k) * Simd.Stride;
            T signs = sign;
            for (nint i = 0, end = density == Zeros ? 0 : Count; i < end; i += T.Count)
            {
                T below = T.Load(a + i);
                T above = T.Load(c + i);
                T slope = T.IfLess(below, above, below - T.Load(b + i), above - T.Load(d + i)) * T.Load(density + i) * signs;
                T.Store(slopes + i, slope);
                T.Store(slopes + Slopes * Simd.Stride + i, slope * T.Load(share + i));
            }
        }
    }
}
