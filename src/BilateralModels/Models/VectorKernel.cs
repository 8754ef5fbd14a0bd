using System.Runtime.CompilerServices;
using BilateralModels.Numerics;

namespace BilateralModels.Models;

/// <summary>
/// The arithmetic of a built-in model, in factored form, for any register width. See <see cref="CellTerms"/> for the names.
/// </summary>
internal interface IModelMath
{
    /// <summary>What the arithmetic needs of the working dependence, computed once for a strip.</summary>
    static virtual double Prepare(double theta) => theta;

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
        theta = TMath.Prepare(theta);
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

    public override void Fill(MarginStrip first, MarginStrip second, double theta, CellStrip cells, int count)
    {
        if (first.Rate == second.Rate)
        {
            var loop = new EqualLoop(first, TMath.Prepare(theta), cells, count);
            Simd.Run(ref loop);
        }
        else
        {
            var loop = new UnequalLoop(first, second, TMath.Prepare(theta), cells, count);
            Simd.Run(ref loop);
        }
    }

    private readonly struct EqualLoop(MarginStrip margins, double dependence, CellStrip target, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            (MarginStrip organ, CellStrip cells) = (margins, target);
            T theta = dependence;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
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

    private readonly struct UnequalLoop(MarginStrip first, MarginStrip second, double theta, CellStrip cells, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                TMath.Unequal<T>(
                    T.Load(first.Rate + i), T.Load(first.Complement + i), T.Load(second.Rate + i), T.Load(second.Complement + i),
                    theta, cells, i);
            }
        }
    }
}
