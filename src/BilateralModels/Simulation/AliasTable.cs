namespace BilateralModels.Simulation;

/// <summary>Draws a binomial count from one random word, by Walker's (1977) alias method.</summary>
internal readonly struct AliasTable
{
    // Counts this much rarer than the mode are beyond what a word can resolve.
    private const double Negligible = 1e-20;

    private readonly (ulong Threshold, int Alias)[] entries;

    public AliasTable(int trials, double chance)
    {
        (Lowest, double[] mass) = Binomial(trials, chance);
        entries = new (ulong, int)[mass.Length];
        double scale = mass.Length / mass.Sum();
        Stack<int> light = [];
        Stack<int> heavy = [];
        for (int i = 0; i < mass.Length; i++)
        {
            mass[i] *= scale;
            entries[i] = (0, i);
            (mass[i] < 1 ? light : heavy).Push(i);
        }

        while (light.Count > 0 && heavy.Count > 0)
        {
            int i = light.Pop();
            int donor = heavy.Pop();
            entries[i] = ((ulong)Math.ScaleB(mass[i], 64), donor);
            mass[donor] = mass[donor] + mass[i] - 1;
            (mass[donor] < 1 ? light : heavy).Push(donor);
        }
    }

    public int Lowest { get; }

    public int Highest => Lowest + entries.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Draw(SeededRandom random)
    {
        int index = (int)Math.BigMul(random.NextBits(), (ulong)entries.Length, out ulong rest);
        (ulong threshold, int alias) = entries[index];

        // A product in place of a branch, which would be mispredicted half the time.
        return Lowest + alias + (index - alias) * (rest < threshold ? 1 : 0);
    }

    // Ratios outward from the mode need no library function, so they are the same on every machine.
    private static (int Lowest, double[] Mass) Binomial(int trials, double chance)
    {
        int mode = (int)Math.Clamp((trials + 1.0) * chance, 0, trials);
        double odds = chance / (1 - chance);
        List<double> mass = [1];
        for (int k = mode; k > 0 && mass[^1] > Negligible && chance < 1; k--)
        {
            mass.Add(mass[^1] * k / ((trials - k + 1.0) * odds));
        }

        int lowest = mode - mass.Count + 1;
        mass.Reverse();
        for (int k = mode; k < trials && mass[^1] > Negligible && chance > 0; k++)
        {
            mass.Add(mass[^1] * odds * (trials - k) / (k + 1.0));
        }

        return (lowest, [.. mass]);
    }
}
