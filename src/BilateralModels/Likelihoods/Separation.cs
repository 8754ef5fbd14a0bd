using BilateralModels.Data;
using BilateralModels.Formulas;
using BilateralModels.Numerics;

namespace BilateralModels.Likelihoods;

/// <summary>
/// The organs whose responses some combination of the coefficients predicts perfectly. They are found from the design alone, as the
/// cone of directions along which no organ's fit gets worse, so no threshold on the size of an estimate is involved.
/// </summary>
/// <param name="Direction">The direction of widest margin, along which the separated organs' predictors grow by at least 1.</param>
/// <param name="Free">Every direction, within the restriction, that leaves the other organs' predictors as they are.</param>
/// <param name="Unidentified">The same, without the restriction.</param>
/// <param name="Separated">Whether each organ is separated, at twice its row, plus 1 for a second organ.</param>
internal sealed record Separation(double[] Direction, Frame Free, Frame Unidentified, bool[] Separated)
{
    // The margin, for unit vectors, that the rounding of a projection cannot make.
    private const double Clear = 1e-8;

    /// <summary>Finds the separation, or returns null.</summary>
    /// <param name="likelihood">The design and link.</param>
    /// <param name="restriction">Equations that a direction must keep.</param>
    /// <param name="held">Rows whose predictors must stay finite.</param>
    /// <param name="pastEnds">Whether to overlook that the link reaches 0 or 1 at a finite predictor.</param>
    public static Separation? Find(
        BilateralLikelihood likelihood, Restriction? restriction, HashSet<int>? held = null, bool pastEnds = false)
    {
        (double lower, double upper) = likelihood.Guard.Link.Domain;
        bool MayMove(int row, bool affected) => (pastEnds || double.IsInfinity(affected ? upper : lower)) && held?.Contains(row) != true;

        // When a sample of the rows overlaps and has full rank, the rest cannot undo that. A discordant pair overlaps with itself.
        if (likelihood.IsTall && DiscordantPairsSpan(likelihood.Design))
        {
            return null;
        }

        int stride = likelihood.Design.Matrix.Rows / (500 + 50 * likelihood.Design.Width);
        if (stride > 3)
        {
            List<Organ> sample = Organs(likelihood, restriction, MayMove, stride, out int size);
            if (Split(sample, likelihood.Size).Count == 0
                && Frame.Of(likelihood.Size, sample.Select(organ => organ.Row), Math.Sqrt(Clear)).Rank == size)
            {
                return null;
            }
        }

        List<Organ> rest = Organs(likelihood, restriction, MayMove, 1, out _);
        List<Organ> apart = Split(rest, likelihood.Size);
        if (apart.Count == 0)
        {
            return null;
        }

        var separated = new bool[2 * likelihood.Design.Matrix.Rows];
        apart.ForEach(organ => separated[organ.Index] = true);
        int width = likelihood.Design.Width;
        IEnumerable<double[]> dependences = Enumerable.Range(width, likelihood.Size - width).Select(k => Vectors.Unit(likelihood.Size, k));
        IEnumerable<Organ> whole = restriction is null
            ? rest
            : Organs(likelihood, null, MayMove, 1, out _).Where(organ => !separated[organ.Index]);
        Frame seen = Frame.Of(likelihood.Size, dependences.Concat(whole.Select(organ => organ.Row)), Clear);
        Frame kept = Frame.Of(likelihood.Size, seen.Axes.Concat(restriction?.Normals.Axes ?? []), Clear);

        var margins = new Polyhedron(likelihood.Size);
        apart.ForEach(organ => margins.Add(kept.Residual(organ.Row), 1 / organ.Length));
        var direction = new double[likelihood.Size];
        margins.Project(direction, Tolerances.Cancellation, out _);
        return new(direction, kept.Complement(), seen.Complement(), separated);
    }

    /// <summary>The same separation in other coordinates, which a matrix gives from these.</summary>
    public Separation Map(Matrix map)
    {
        Frame Mapped(Frame frame) => Frame.Of(map.Rows, frame.Axes.Select(axis => map.Multiply(axis)), 0);
        return new(map.Multiply(Direction), Mapped(Free), Mapped(Unidentified), Separated);
    }

    private static bool DiscordantPairsSpan(ScaledDesign design)
    {
        (Frame span, double[] x, double[] outcome) = (new(design.Width), new double[design.Width], design.Matrix.Outcome);
        for (int row = 0, tried = 0; row < outcome.Length && span.Rank < design.Width && tried < 20 * design.Width; row++)
        {
            if (outcome[row] is Outcomes.FirstOnly or Outcomes.SecondOnly)
            {
                design.Covariates(design.Matrix.First, row, x);
                span.TryAdd(x, Math.Sqrt(Clear));
                tried++;
            }
        }

        return span.Rank == design.Width;
    }

    /// <summary>Removes the separated organs from a list, and returns them.</summary>
    private static List<Organ> Split(List<Organ> organs, int size)
    {
        List<Organ> apart = [];
        while (true)
        {
            // The sum of the rows has a positive product with every separating direction, so it projects to 0 only if there is none.
            var cone = new Polyhedron(size);
            var direction = new double[size];
            foreach (Organ organ in organs)
            {
                cone.Add(organ.Row, 0);
                if (organ.MayMove)
                {
                    Vectors.AddScaled(direction, 1, organ.Row);
                }
                else
                {
                    cone.Add(Array.ConvertAll(organ.Row, value => -value), 0);
                }
            }

            double noise = Tolerances.Pivot * (Vectors.Norm(direction) + 1);
            cone.Project(direction, noise, out _);
            double clear = Math.Max(Clear * Vectors.Norm(direction), 1000 * noise);
            bool IsApart(Organ organ) => organ.MayMove && Vectors.Dot(organ.Row, direction) > clear;
            apart.AddRange(organs.Where(IsApart));
            if (organs.RemoveAll(IsApart) == 0)
            {
                return apart;
            }
        }
    }

    private static List<Organ> Organs(
        BilateralLikelihood likelihood, Restriction? restriction, Func<int, bool, bool> mayMove, int stride, out int size)
    {
        DesignMatrix design = likelihood.Design.Matrix;
        size = design.Width - (restriction is null || restriction.Touches(design.Width) ? 0 : restriction.Rank);

        List<Organ> organs = [];
        void Add(OrganColumns columns, int row, int side, bool affected, bool discordant)
        {
            var x = new double[likelihood.Size];
            likelihood.Design.Covariates(columns, row, x);
            double whole = Vectors.Norm(x);
            x = restriction?.Normals.Residual(x) ?? x;
            double length = Vectors.Norm(x);
            if (length > 100 * Tolerances.Rounding * whole)
            {
                Vectors.Scale(x, (affected ? 1 : -1) / length);
                organs.Add(new(2 * row + side, x, length, !discordant && mayMove(row, affected)));
            }
        }

        foreach ((int row, Segment segment) in design.RowsWithSegments(stride))
        {
            double outcome = design.Outcome[row];
            bool discordant = design.Second is null && outcome is Outcomes.FirstOnly or Outcomes.SecondOnly;
            Add(design.First, row, 0, Outcomes.FirstAffected(outcome), discordant);
            if (design.Second is not null && !segment.Lone)
            {
                Add(design.Second, row, 1, Outcomes.SecondAffected(outcome), discordant: false);
            }
        }

        return organs;
    }

    /// <summary>
    /// An organ's covariates as a unit vector that points toward a better fit, and whether it may go that way without end.
    /// </summary>
    private readonly record struct Organ(int Index, double[] Row, double Length, bool MayMove);
}
