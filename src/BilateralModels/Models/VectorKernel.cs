namespace BilateralModels.Models;

/// <summary>
/// The arithmetic of a built-in model, in factored form, for any register width. See <see cref="CellTerms"/> for the names.
/// </summary>
internal interface IModelMath
{
    /// <summary>Whether the arithmetic takes e^θ in place of θ. Its slopes are still in θ.</summary>
    static virtual bool TakesExponential => false;

    static abstract void Equal<T>(
        T p, T q, T theta, out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope)
        where T : struct, ILanes<T>;

    static abstract void Unequal<T>(T p1, T q1, T p2, T q2, T theta, CellStrip cells, nint i)
        where T : struct, ILanes<T>;
}

/// <summary>Drives a model's arithmetic over strips and over single subjects.</summary>
internal sealed unsafe class VectorKernel<TMath>(double neutral) : ModelKernel(neutral)
    where TMath : struct, IModelMath
{
    [SkipLocalsInit]
    public override CellTerms Terms(Margin first, Margin second, double theta)
    {
        theta = Prepare<OneLane>(theta).Value;
        if (first == second)
        {
            TMath.Equal<OneLane>(
                first.Rate, first.Complement, theta,
                out OneLane none, out OneLane single, out OneLane both,
                out OneLane bothSlope, out OneLane aloneSlope, out OneLane thetaSlope);
            return new(
                new(none.Value, single.Value, single.Value, both.Value),
                bothSlope.Value, aloneSlope.Value, bothSlope.Value, aloneSlope.Value, thetaSlope.Value);
        }

        double* scratch = stackalloc double[CellStrip.Strips * Simd.Stride];
        var cells = new CellStrip(scratch);
        TMath.Unequal<OneLane>(first.Rate, first.Complement, second.Rate, second.Complement, theta, cells, 0);
        return new(
            new(*cells.None, *cells.FirstOnly, *cells.SecondOnly, *cells.Both),
            *cells.BothSlope1, *cells.AloneSlope1, *cells.BothSlope2, *cells.AloneSlope2, *cells.ThetaSlope);
    }

    public override void Fill(MarginStrip first, MarginStrip second, double? theta, CellStrip cells, int count)
    {
        if (theta is null && TMath.TakesExponential)
        {
            var each = new PrepareLoop(cells.Theta, count);
            Simd.Run(ref each);
        }

        theta = theta is { } common ? Prepare<OneLane>(common).Value : null;
        if (first.Rate == second.Rate)
        {
            var loop = new EqualLoop(first, theta, cells, count);
            Simd.Run(ref loop);
        }
        else
        {
            var loop = new UnequalLoop(first, second, theta, cells, count);
            Simd.Run(ref loop);
        }
    }

    // Beyond e^±90 no cell changes.
    [MethodImpl(Simd.Inline)]
    private static T Prepare<T>(T theta)
        where T : struct, ILanes<T> => TMath.TakesExponential ? VectorMath.Exp(T.Max(T.Min(theta, 90), -90)) : theta;

    private readonly struct PrepareLoop(double* theta, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0; i < count; i += T.Count)
            {
                T.Store(theta + i, Prepare(T.Load(theta + i)));
            }
        }
    }

    private readonly struct EqualLoop(MarginStrip margins, double? dependence, CellStrip target, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            MarginStrip organ = margins;
            CellStrip cells = target;
            bool varies = dependence is null;
            T common = dependence ?? 0;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T theta = varies ? T.Load(cells.Theta + i) : common;
                TMath.Equal(
                    T.Load(organ.Rate + i), T.Load(organ.Complement + i), theta,
                    out T none, out T single, out T both, out T bothSlope, out T aloneSlope, out T thetaSlope);
                T.Store(cells.None + i, none);
                T.Store(cells.FirstOnly + i, single);
                T.Store(cells.Both + i, both);
                T.Store(cells.BothSlope1 + i, bothSlope);
                T.Store(cells.AloneSlope1 + i, aloneSlope);
                T.Store(cells.ThetaSlope + i, thetaSlope);
            }
        }
    }

    private readonly struct UnequalLoop(MarginStrip first, MarginStrip second, double? theta, CellStrip cells, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                TMath.Unequal<T>(
                    T.Load(first.Rate + i), T.Load(first.Complement + i), T.Load(second.Rate + i), T.Load(second.Complement + i),
                    theta is null ? T.Load(cells.Theta + i) : theta.GetValueOrDefault(), cells, i);
            }
        }
    }
}
