namespace BilateralModels.Numerics;

/// <summary>
/// The xoshiro256** generator (Blackman and Vigna 2021). Each (seed, stream) pair starts its own sequence, the same on every
/// machine and release, so a replicate does not depend on the thread that runs it.
/// </summary>
internal sealed class SeededRandom : Random
{
    [ThreadStatic]
    private static SeededRandom? spare;

    private ulong a, b, c, d;

    public SeededRandom(long seed, long stream = 0)
        : base(0) => Restart(seed, stream);

    /// <summary>The first uniform draw of a sequence, without the cost of making a generator.</summary>
    public static double FirstOf(long seed, long stream)
    {
        (spare ??= new(seed)).Restart(seed, stream);
        return spare.NextDouble();
    }

    public void Restart(long seed, long stream)
    {
        ulong state = (ulong)seed;
        state = Mix(ref state) ^ (ulong)stream;
        state = Mix(ref state);
        a = Mix(ref state);
        b = Mix(ref state);
        c = Mix(ref state);
        d = Mix(ref state);
    }

    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(b * 5, 7) * 9;
        ulong shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = BitOperations.RotateLeft(d, 45);
        return result;
    }

    public override double NextDouble() => (NextBits() >> 11) * (1.0 / (1L << 53));

    public override int Next() => (int)(NextDouble() * int.MaxValue);

    public override int Next(int maxValue) => Next(0, maxValue);

    public override int Next(int minValue, int maxValue) => (int)(minValue + (long)(NextDouble() * ((long)maxValue - minValue)));

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    public override void NextBytes(Span<byte> buffer)
    {
        foreach (ref byte value in buffer)
        {
            value = (byte)(NextBits() >> 56);
        }
    }

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * double.CosPi(2 * NextDouble());

    protected override double Sample() => NextDouble();

    private static ulong Mix(ref ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        ulong z = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
