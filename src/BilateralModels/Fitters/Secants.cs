namespace BilateralModels.Fitters;

/// <summary>
/// Corrects an information matrix by how the score really changed over the last few steps, with the limited-memory BFGS recursion
/// (Nocedal 1980). Plain scoring slows down when the model fits poorly, since the two curvatures then differ.
/// </summary>
internal sealed class Secants(int size)
{
    private const int Memory = 4;

    // Each slot's step and fall in score. One more slot holds the start of the step under way.
    private readonly Matrix steps = new(Memory + 1, size);
    private readonly Matrix falls = new(Memory + 1, size);
    private int kept;

    /// <summary>Writes the step from a point with a given score.</summary>
    public void Solve(Cholesky information, double[] point, double[] score, double[] step)
    {
        point.CopyTo(steps.Row(Slot(kept)));
        score.CopyTo(falls.Row(Slot(kept)));
        score.CopyTo(step, 0);
        Span<double> shares = stackalloc double[Memory + 1];
        int oldest = Math.Max(0, kept - Memory);
        for (int k = kept - 1; k >= oldest; k--)
        {
            shares[Slot(k)] = Vectors.Dot(steps.Row(Slot(k)), step) / Curvature(k);
            Vectors.AddScaled(step, -shares[Slot(k)], falls.Row(Slot(k)));
        }

        information.Solve(step);
        for (int k = oldest; k < kept; k++)
        {
            Vectors.AddScaled(step, shares[Slot(k)] - Vectors.Dot(falls.Row(Slot(k)), step) / Curvature(k), steps.Row(Slot(k)));
        }
    }

    /// <summary>Ends the step under way. One that is not kept was too long to learn from, and outdates those before it.</summary>
    public void Arrive(double[] point, double[] score, bool keep)
    {
        Vectors.Scale(steps.Row(Slot(kept)), -1);
        Vectors.AddScaled(steps.Row(Slot(kept)), 1, point);
        Vectors.AddScaled(falls.Row(Slot(kept)), -1, score);
        kept = keep && Curvature(kept) > 0 ? kept + 1 : 0;
    }

    private static int Slot(int k) => k % (Memory + 1);

    private double Curvature(int k) => Vectors.Dot(steps.Row(Slot(k)), falls.Row(Slot(k)));
}
