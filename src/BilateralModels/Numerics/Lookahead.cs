using System.Runtime.Intrinsics.X86;

namespace BilateralModels.Numerics;

/// <summary>
/// Four runs of memory that a later block will read. A loop that is busy with arithmetic asks for a line of each as it goes, so the
/// wait for memory is hidden. The processor's own look-ahead does poorly on short runs from many columns. A prefetch never faults,
/// so the addresses need be neither pinned nor in range.
/// </summary>
internal readonly unsafe struct Lookahead(double** runs)
{
    public const int Runs = 4;

    private readonly double* a = runs[0], b = runs[1], c = runs[2], d = runs[3];

    [MethodImpl(Simd.Inline)]
    public void Fetch(nint row)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1(a + row);
            Sse.Prefetch1(b + row);
            Sse.Prefetch1(c + row);
            Sse.Prefetch1(d + row);
        }
    }
}
