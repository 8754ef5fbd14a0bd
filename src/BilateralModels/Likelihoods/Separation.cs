namespace BilateralModels.Likelihoods;

/// <summary>A linear function of the point whose rise improves one organ's fit, and whether it may rise without end.</summary>
internal readonly record struct Inequality(int Index, double[] Row, bool MayMove = true);

/// <summary>
/// The organs whose responses some combination of the coefficients predicts perfectly. They are found from the design alone, as the
/// cone of directions along which no organ's fit gets worse, so no threshold on the size of an estimate is involved.
/// </summary>
/// <param name="Direction">The direction of widest margin, along which the separated organs' predictors grow by at least 1.</param>
/// <param name="Free">Every direction, within the restriction, that leaves the other organs' predictors as they are.</param>
/// <param name="Unidentified">The same, without the restriction.</param>
/// <param name="Separated">Whether each organ is separated, at twice its row, plus 1 for a second organ.</param>
internal sealed record Separation(double[] Direction, Subspace Free, Subspace Unidentified, bool[] Separated)
{
    // The margin, for unit vectors, that the rounding of a projection cannot make.
    private const double Clear = 1e-8;

    /// <summary>
    /// Finds the separation, or returns null. A direction must keep the restriction, and leave the predictors of the held rows finite. With
    /// <paramref name="pastEnds"/> it is overlooked that the link reaches 0 or 1 at a finite predictor.
    /// </summary>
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

        KernelRows design = likelihood.Design.Matrix;
        Inequality Of(OrganColumns columns, int row, int side, bool affected, bool discordant)
        {
            var x = new double[likelihood.Size];
            likelihood.Design.Covariates(columns, row, x);
            Vectors.Scale(x, affected ? 1 : -1);
            return new(2 * row + side, x, !discordant && MayMove(row, affected));
        }

        IEnumerable<Inequality> All(int stride)
        {
            foreach ((int row, Segment segment) in design.RowsWithSegments(stride))
            {
                double outcome = design.Outcome[row];
                bool discordant = design.Second is null && outcome is Outcomes.FirstOnly or Outcomes.SecondOnly;
                yield return Of(design.First, row, 0, Outcomes.FirstAffected(outcome), discordant);
                if (design.Second is not null && !segment.Lone)
                {
                    yield return Of(design.Second, row, 1, Outcomes.SecondAffected(outcome), discordant: false);
                }
            }
        }

        return Among(All, design.Rows, 2, design.Width, likelihood.Size, restriction);
    }

    /// <summary>Finds the counts of 0 whose means can go to 0 under the log link while all others stay, or returns null.</summary>
    public static Separation? OfZeros(ScaledDesign design)
    {
        KernelRows rows = design.Matrix;
        Inequality Of(int row)
        {
            var x = new double[design.Width];
            design.Covariates(rows.First, row, x);
            Vectors.Scale(x, -1);
            return new(row, x, MayMove: rows.Outcome[row] == 0);
        }

        return !rows.Outcome.Contains(0) ? null
            : Among(stride => rows.RowsWithSegments(stride).Select(one => Of(one.Row)), rows.Rows, 1, design.Width, design.Width, null);
    }

    /// <summary>Finds the separation of any likelihood that rises with each of some linear functions, or returns null.</summary>
    /// <param name="inequalities">Gives those of every so many rows.</param>
    /// <param name="rows">The number of rows.</param>
    /// <param name="perRow">The number of indexes that each row takes.</param>
    /// <param name="width">The number of coordinates that they involve, which come first.</param>
    /// <param name="size">The number of all coordinates.</param>
    /// <param name="restriction">Equations that a direction must keep.</param>
    public static Separation? Among(
        Func<int, IEnumerable<Inequality>> inequalities, int rows, int perRow, int width, int size, Restriction? restriction)
    {
        int stride = rows / (500 + 50 * width);
        if (stride > 3)
        {
            List<Organ> sample = Organs(inequalities(stride), restriction);
            int rank = width - (restriction is null || restriction.Touches(width) ? 0 : restriction.Rank);
            if (Split(sample, size).Count == 0 && Subspace.Of(size, sample.Select(organ => organ.Row), Math.Sqrt(Clear)).Rank == rank)
            {
                return null;
            }
        }

        List<Organ> rest = Organs(inequalities(1), restriction);
        List<Organ> apart = Split(rest, size);
        if (apart.Count == 0)
        {
            return null;
        }

        var separated = new bool[perRow * rows];
        apart.ForEach(organ => separated[organ.Index] = true);
        IEnumerable<double[]> dependences = Enumerable.Range(width, size - width).Select(k => Vectors.Unit(size, k));
        IEnumerable<Organ> whole = restriction is null ? rest : Organs(inequalities(1), null).Where(organ => !separated[organ.Index]);
        Subspace seen = Subspace.Of(size, dependences.Concat(whole.Select(organ => organ.Row)), Clear);
        Subspace kept = Subspace.Of(size, seen.Axes.Concat(restriction?.Normals.Axes ?? []), Clear);

        var margins = new Polyhedron(size);
        apart.ForEach(organ => margins.Add(kept.Residual(organ.Row), 1 / organ.Length));
        var direction = new double[size];
        margins.Project(direction, Tolerances.Cancellation, out _);
        return new(direction, kept.Complement(), seen.Complement(), separated);
    }

    /// <summary>The directions of the dependence that no pair sees, once those with a separated organ are set aside.</summary>
    /// <remarks>Any further condition is on a pair's row and segment.</remarks>
    public static Subspace UnseenDependence(BilateralLikelihood likelihood, Separation? separation, Func<int, Segment, bool> sees)
    {
        KernelRows rows = likelihood.Design.Matrix;
        int size = likelihood.Size;
        int settled = -1;
        var seen = Subspace.Of(size, Enumerable.Range(0, rows.Width).Select(j => Vectors.Unit(size, j)));
        foreach ((int row, Segment segment) in rows.RowsWithSegments().TakeWhile(_ => seen.Rank < size))
        {
            if (!segment.Lone && segment.Start != settled && separation?.Separated.AsSpan(2 * row, 2).Contains(true) != true
                && sees(row, segment))
            {
                seen.TryAdd(likelihood.DependenceOf(row), Tolerances.Stray);

                // Without a formula, one pair speaks for its segment.
                settled = rows.Dependence is null ? segment.Start : -1;
            }
        }

        return seen.Complement();
    }

    /// <summary>The same separation in other coordinates, which a matrix gives from these.</summary>
    public Separation Map(Matrix map)
    {
        Subspace Mapped(Subspace subspace) => Subspace.Of(map.Rows, subspace.Axes.Select(axis => map.Multiply(axis)), 0);
        return new(map.Multiply(Direction), Mapped(Free), Mapped(Unidentified), Separated);
    }

    private static bool DiscordantPairsSpan(ScaledDesign design)
    {
        Subspace span = new(design.Width);
        double[] x = new double[design.Width];
        double[] outcome = design.Matrix.Outcome;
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

    private static List<Organ> Organs(IEnumerable<Inequality> inequalities, Restriction? restriction)
    {
        List<Organ> organs = [];
        foreach ((int index, double[] whole, bool mayMove) in inequalities)
        {
            double[] x = restriction?.Normals.Residual(whole) ?? whole;
            double length = Vectors.Norm(x);
            if (length > 100 * Tolerances.Rounding * Vectors.Norm(whole))
            {
                Vectors.Scale(x, 1 / length);
                organs.Add(new(index, x, length, mayMove));
            }
        }

        return organs;
    }

    /// <summary>
    /// An organ's covariates as a unit vector that points toward a better fit, and whether it may go that way without end.
    /// </summary>
    private readonly record struct Organ(int Index, double[] Row, double Length, bool MayMove);
}
