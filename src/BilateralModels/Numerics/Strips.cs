using System.Runtime.CompilerServices;

namespace BilateralModels.Numerics;

/// <summary>Arithmetic on whole strips.</summary>
internal static unsafe class Strips
{
    public static void Multiply(double* a, double* b, double* product, int count)
    {
        var loop = new ProductLoop(a, b, product, count);
        Simd.Run(ref loop);
    }

    private readonly struct ProductLoop(double* a, double* b, double* product, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0; i < count; i += T.Count)
            {
                T.Store(product + i, T.Load(a + i) * T.Load(b + i));
            }
        }
    }
}
