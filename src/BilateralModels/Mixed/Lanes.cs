namespace BilateralModels.Mixed;

/// <summary>Pinned scratch for some arrays with a value at each node, each with room for a last, partial register.</summary>
internal sealed unsafe class Lanes(int arrays, int length)
{
    private const int WidestRegister = 8;

    private readonly double[] memory = GC.AllocateArray<double>(arrays * (length + WidestRegister), pinned: true);

    public double* this[int array] => (double*)Unsafe.AsPointer(ref memory[array * (length + WidestRegister)]);

    public static double Dot(double* a, double* b, int count) => Numerics.Vectors.Dot(new(a, count), new(b, count));

    public void Clear() => Array.Clear(memory);
}
