using System.Runtime.Intrinsics;

namespace BilateralModels.Numerics;

/// <summary>A loop over a strip of rows, written once for all register widths.</summary>
internal interface IVectorLoop
{
    void Run<T>()
        where T : struct, ILanes<T>;
}

/// <summary>Picks the register width, and fixes the layout of the strips that vector loops work on.</summary>
internal static class Simd
{
    /// <summary>Rows in a strip: few enough that a block's strips stay in the first-level cache.</summary>
    public const int Rows = 128;

    /// <summary>The distance between strips. The extra cache line keeps them from sharing cache sets.</summary>
    public const int Stride = Rows + 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Vector loops skip the runtime's first tier, which would make a call of every operator.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public static int Width => Vector512.IsHardwareAccelerated ? 8 : Vector.IsHardwareAccelerated ? Vector<double>.Count : 1;

    [MethodImpl(Inline)]
    public static void Run<TLoop>(ref TLoop loop)
        where TLoop : struct, IVectorLoop
    {
        if (Vector512.IsHardwareAccelerated)
        {
            loop.Run<WideLanes>();
        }
        else if (Vector.IsHardwareAccelerated)
        {
            loop.Run<PortableLanes>();
        }
        else
        {
            loop.Run<OneLane>();
        }
    }
}
