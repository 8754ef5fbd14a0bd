namespace BilateralModels.Fitters;

/// <summary>A constraint as a plane that touches it near some point.</summary>
internal sealed record Tangent(long Id, double Slack, double[] Gradient)
{
    /// <summary>The share of a gradient that the differences behind it cannot resolve.</summary>
    public const double Negligible = 1e-8;

    public bool IsFinite => double.IsFinite(Slack + Vectors.Dot(Gradient, Gradient));

    /// <summary>The slack, with rounding error taken as none.</summary>
    public double Room => Slack > 10 * Constraint.Rounding ? Slack : 0;

    public static Tangent At(ILikelihood likelihood, long id, double[] point)
    {
        var gradient = new double[point.Length];
        double slack = likelihood.Slack(id, point, gradient);

        // In a far tail two constraints close in on the dependence from both sides. Their tiny tilts would trap the coefficients.
        double negligible = Negligible * Vectors.Norm(gradient);
        return new(id, slack, Array.ConvertAll(gradient, value => Math.Abs(value) < negligible ? 0 : value));
    }
}

/// <summary>Brings points into a likelihood's valid region.</summary>
internal static class Region
{
    // How far inside to aim, down to just clear of the constraints and then onto them, for a region that may be very thin.
    private static ReadOnlySpan<double> Margins => [0.01, 0.0001, 10 * Constraint.Touching, 0];

    /// <summary>Whether a point is in the closed region and gives the data a positive chance.</summary>
    public static bool Admits(ILikelihood likelihood, double[] point)
    {
        var result = Evaluation.At(likelihood, point, information: false);
        return double.IsFinite(result.Value) && (result.Interior || Violated(likelihood, point, 0).Count == 0);
    }

    /// <summary>A valid point near the given one, as far inside the region as a few margins allow, or null.</summary>
    public static double[]? Enter(ILikelihood likelihood, double[] point)
    {
        foreach (double margin in Margins)
        {
            double[] moved = [.. point];
            if (Repair(likelihood, moved, margin, [], tries: 60) && Admits(likelihood, moved))
            {
                return moved;
            }
        }

        return null;
    }

    /// <summary>Moves a point, by repeated projection on the constraints' tangents, until every slack is at least the margin.</summary>
    /// <remarks>An active constraint's slack must also be no more than the one given for it.</remarks>
    public static bool Repair(ILikelihood likelihood, double[] point, double margin, Constraint[] active, int tries)
    {
        List<long> known = [.. active.Select(constraint => constraint.Id)];
        double least = double.PositiveInfinity;
        int halvings = 0;
        var step = new double[point.Length];
        for (; tries > 0; tries--)
        {
            List<Constraint> crossed = Violated(likelihood, point, margin / 2);
            known.AddRange([.. crossed.OrderBy(one => one.Slack).Select(one => one.Id).Except(known).Take(point.Length + 2)]);
            Tangent[] tangents = [.. known.Select(id => Tangent.At(likelihood, id, point))];
            double worst = crossed.Count == 0 ? 0 : margin - crossed.Min(constraint => constraint.Slack);
            for (int k = 0; k < active.Length; k++)
            {
                worst = Math.Max(worst, tangents[k].Slack - active[k].Slack * 1.001 - Constraint.Rounding);
            }

            // Where constraints curve too much to be followed, a shorter step is cheaper than more projections.
            if (worst <= 0 || (active.Length > 0 && !(worst < least / 3)))
            {
                return worst <= 0;
            }

            if (!(worst < least) && halvings++ < 8)
            {
                // The last projection overshot, as it does across a thin region.
                Vectors.Scale(step, 0.5);
                Vectors.AddScaled(point, -1, step);
                continue;
            }

            least = worst;
            halvings = 0;

            var region = new Polyhedron(point.Length);
            for (int k = 0; k < tangents.Length; k++)
            {
                Tangent tangent = tangents[k];
                if (tangent.IsFinite && k < active.Length)
                {
                    region.Add(Array.ConvertAll(tangent.Gradient, x => -x), tangent.Slack - active[k].Slack - Constraint.Rounding / 10);
                }

                if (tangent.IsFinite)
                {
                    region.Add(tangent.Gradient, margin - tangent.Slack);
                }
            }

            Array.Clear(step);
            bool met = region.Project(step, 0, out _);
            double length = Vectors.Norm(step);
            if (!(length > 0) || (!met && margin > 0))
            {
                return false;
            }

            Vectors.Scale(step, Math.Min(1, EdgeStepper.Reach(point) / length));
            Vectors.AddScaled(point, 1, step);
        }

        return false;
    }

    private static List<Constraint> Violated(ILikelihood likelihood, double[] point, double margin)
    {
        List<Constraint> crossed = [];
        likelihood.FindConstraints(point, margin - Constraint.Rounding, all: false, crossed);
        return crossed;
    }
}
