namespace BilateralModels.Numerics;

/// <summary>
/// Half-spaces normal·y ≥ bound, and the nearest point that lies in them all, by the dual active-set method of Goldfarb and
/// Idnani (1983). Quadratic steps, repairs of invalid points and the test for separation all reduce to this.
/// </summary>
internal sealed class Polyhedron(int size)
{
    // A unit normal whose squared length outside the held faces is below this is a combination of them.
    private const double Dependent = 1e-20;

    private readonly List<(double[] Normal, double Bound, double Length)> faces = [];

    /// <summary>Adds a half-space, and takes over the array.</summary>
    public void Add(double[] normal, double bound)
    {
        double length = Vectors.Norm(normal);
        length = length > 0 ? length : 1;
        Vectors.Scale(normal, 1 / length);
        faces.Add((normal, bound / length, length));
    }

    /// <summary>
    /// Moves <paramref name="y"/> to the nearest point. Returns false when some half-space could not be met, and was passed over.
    /// </summary>
    /// <param name="y">The point.</param>
    /// <param name="tolerance">The distance outside a half-space that counts as inside.</param>
    /// <param name="multipliers">The half-spaces that hold the point, with their multipliers.</param>
    public bool Project(double[] y, double tolerance, out List<(int Face, double Multiplier)> multipliers)
    {
        List<(int Face, double Multiplier)> active = [];
        var passed = new bool[faces.Count];
        var span = new Subspace(size);
        bool met = true;
        int round = 0;
        for (; round < 100 + 40 * size; round++)
        {
            int worst = -1;
            double least = -tolerance;
            for (int k = 0; k < faces.Count; k++)
            {
                double slack = Vectors.Dot(faces[k].Normal, y) - faces[k].Bound;
                if (slack < least && !passed[k] && !Holds(active, k))
                {
                    worst = k;
                    least = slack;
                }
            }

            if (worst < 0)
            {
                break;
            }

            if (!Enter(worst, y, active, ref span))
            {
                passed[worst] = true;
                met = false;
            }
        }

        multipliers = active.ConvertAll(entry => (entry.Face, entry.Multiplier / faces[entry.Face].Length));
        return met && round < 100 + 40 * size;
    }

    private static bool Holds(List<(int Face, double Multiplier)> active, int face) => active.Exists(entry => entry.Face == face);

    /// <summary>Moves onto one more face, releasing those whose multipliers reach 0 on the way.</summary>
    private bool Enter(int face, double[] y, List<(int Face, double Multiplier)> active, ref Subspace span)
    {
        double[] normal = faces[face].Normal;
        double multiplier = 0;

        // Rounding can leave the held faces dependent, and then there is no step to take.
        while (span.Rank == active.Count)
        {
            var shares = new double[active.Count];
            double[] free = span.Residual(normal, shares);
            for (int i = active.Count - 1; i >= 0; i--)
            {
                for (int j = i + 1; j < active.Count; j++)
                {
                    shares[i] -= shares[j] * Vectors.Dot(span.Axes[i], faces[active[j].Face].Normal);
                }

                shares[i] /= Vectors.Dot(span.Axes[i], faces[active[i].Face].Normal);
            }

            double room = Vectors.Dot(free, free);
            double full = room > Dependent && span.Rank < size
                ? (faces[face].Bound - Vectors.Dot(normal, y)) / room : double.PositiveInfinity;
            double step = full;
            int released = -1;
            for (int i = 0; i < active.Count; i++)
            {
                if (shares[i] > Tolerances.Cancellation && active[i].Multiplier / shares[i] < step)
                {
                    step = active[i].Multiplier / shares[i];
                    released = i;
                }
            }

            if (!double.IsFinite(step))
            {
                return false;
            }

            Vectors.AddScaled(y, double.IsFinite(full) ? step : 0, free);
            multiplier += step;
            for (int i = 0; i < active.Count; i++)
            {
                active[i] = (active[i].Face, Math.Max(0, active[i].Multiplier - step * shares[i]));
            }

            if (released < 0)
            {
                active.Add((face, multiplier));
                span.TryAdd(normal, 0);
                return true;
            }

            active.RemoveAt(released);
            span = Subspace.Of(size, active.Select(entry => faces[entry.Face].Normal), 0);
        }

        return false;
    }
}
