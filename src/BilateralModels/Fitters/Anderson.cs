namespace BilateralModels.Fitters;

/// <summary>Anderson's (1965) extrapolation of a fixed-point iteration: the mix of recent iterates whose step would be shortest.</summary>
internal sealed class Anderson(int size)
{
    private readonly Matrix stepChanges = new(Memory(size), size);
    private readonly Matrix endChanges = new(Memory(size), size);
    private readonly Matrix normal = new(Memory(size), Memory(size));
    private readonly Cholesky solver = new(Memory(size));
    private readonly double[] mix = new double[Memory(size)];
    private readonly double[] step = new double[size];
    private readonly double[] lastStep = new double[size];
    private readonly double[] lastEnd = new double[size];
    private int seen;

    /// <summary>Notes where a plain step starts.</summary>
    public void Leave(double[] point) => point.CopyTo(step, 0);

    /// <summary>Keeps only the latest step, after an extrapolation that failed.</summary>
    public void Forget()
    {
        Array.Clear(stepChanges.Values);
        Array.Clear(endChanges.Values);
    }

    /// <summary>Notes where the plain step ended, and writes the further move from there. Returns false if there is none yet.</summary>
    public bool Extrapolate(double[] end, double[] move)
    {
        int slot = seen % mix.Length;
        for (int j = 0; j < size; j++)
        {
            step[j] = end[j] - step[j];
            stepChanges[slot, j] = seen == 0 ? 0 : step[j] - lastStep[j];
            endChanges[slot, j] = seen == 0 ? 0 : end[j] - lastEnd[j];
            lastStep[j] = step[j];
            lastEnd[j] = end[j];
        }

        for (int i = 0; i < mix.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                normal[i, j] = Vectors.Dot(stepChanges.Row(i), stepChanges.Row(j));
            }

            // An empty slot gets a mix of 0, and nearly parallel changes a bounded one.
            normal[i, i] = normal[i, i] > 0 ? normal[i, i] * (1 + Tolerances.Cancellation) : 1;
        }

        if (seen++ == 0 || !solver.TryFactor(normal, 0))
        {
            return false;
        }

        stepChanges.Multiply(step, mix);
        solver.Solve(mix);
        Array.Clear(move);
        endChanges.AddRows(mix, move);
        Vectors.Scale(move, -Math.Min(1, EdgeStepper.Reach(end) / Vectors.Norm(move)));
        return true;
    }

    private static int Memory(int size) => Math.Clamp(size, 1, 8);
}
