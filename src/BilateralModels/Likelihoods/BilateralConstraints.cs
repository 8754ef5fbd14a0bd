namespace BilateralModels.Likelihoods;

/// <summary>
/// The valid region of a bilateral likelihood. Each row has eight constraints: its four cells, and each organ's two ends of the link's
/// domain. A cell's slack is the cell over its derivative in the dependence, which is how far the dependence can move before the
/// cell reaches 0. Unlike the cell itself, that does not vanish in the tails.
/// </summary>
internal sealed unsafe class BilateralConstraints(BilateralLikelihood likelihood)
{
    private const int PerRow = 8;
    private const int CellConstraints = 4;

    private readonly KernelRows design = likelihood.Design.Matrix;
    private readonly (double Lower, double Upper) domain = likelihood.Guard.Link.Domain;
    private readonly bool cellsBind = likelihood.Model.HasEdges;
    private readonly double[] first = new double[likelihood.Design.Width];
    private readonly double[] second = new double[likelihood.Design.Width];

    public void Find(double[] point, double below, bool all, List<Constraint> found)
    {
        if (!cellsBind && !likelihood.Guard.HasEnds)
        {
            return;
        }

        if (likelihood.IsTall)
        {
            FindAtExtremes(point, below, all, found);
            return;
        }

        likelihood.Visit(point, information: false, block => Scan(block, below, all, found));
    }

    /// <summary>Adds a multiple of the Hessian of a monotone constraint's slack, which curves only in the predictor.</summary>
    public void AddCurvature(long constraint, double[] point, double factor, Matrix hessian)
    {
        int row = (int)(constraint / PerRow);
        int kind = (int)(constraint % PerRow);
        if (kind < CellConstraints)
        {
            (double from, double h) = likelihood.Guard.Stencil(Predictor(design.First, row, point, first));
            double theta = Vectors.Dot(likelihood.DependenceOf(row), point);
            double At(int steps) => CellSlacks(from + 10 * h * steps, from + 10 * h * steps, theta)[kind];
            hessian.AddOuter(factor * (At(2) - 2 * At(1) + At(0)) / (100 * h * h), first);
        }
    }

    public IEnumerable<(double[] Row, double Value)> EndsNear(double[] point, double within)
    {
        List<Constraint> near = [];
        Find(point, within, all: false, near);
        foreach (Constraint constraint in near.Where(one => one.Id % PerRow >= CellConstraints).OrderBy(one => one.Slack))
        {
            var row = new double[point.Length];
            double slack = Slack(constraint.Id, point, row);
            yield return (row, Vectors.Dot(row, point) - slack);
        }
    }

    public double Slack(long constraint, double[] point, double[] gradient)
    {
        int row = (int)(constraint / PerRow);
        int kind = (int)(constraint % PerRow);
        double eta1 = Predictor(design.First, row, point, first);
        double eta2 = design.Second is null ? eta1 : Predictor(design.Second, row, point, second);
        Array.Clear(gradient);
        if (kind >= CellConstraints)
        {
            Vectors.AddScaled(gradient, kind % 2 == 0 ? 1 : -1, kind < 6 ? first : second);
            return EndSlack(kind, kind < 6 ? eta1 : eta2);
        }

        double[] dependence = likelihood.DependenceOf(row);
        double theta = Vectors.Dot(dependence, point);
        TailGuard guard = likelihood.Guard;
        double At(double a, double b, double t) => CellSlacks(a, design.Second is null ? a : b, t)[kind];

        // One-sided differences of second order never step outside a link's domain.
        double slack = At(eta1, eta2, theta);
        double Slope(double near, double far, double step) => (4 * (near - slack) - (far - slack)) / (2 * step);
        (double from, double h) = guard.Stencil(eta1);
        Vectors.AddScaled(gradient, Slope(At(from + h, eta2, theta), At(from + 2 * h, eta2, theta), h), first);
        if (design.Second is not null)
        {
            (from, h) = guard.Stencil(eta2);
            Vectors.AddScaled(gradient, Slope(At(eta1, from + h, theta), At(eta1, from + 2 * h, theta), h), second);
        }

        h = 10 * Tolerances.Difference * Math.Max(Math.Abs(theta), 0.1);
        Vectors.AddScaled(gradient, Slope(At(eta1, eta2, theta + h), At(eta1, eta2, theta + 2 * h), h), dependence);
        return slack;
    }

    /// <summary>An organ's predictor. Its covariates, in scaled coordinates, are left in <paramref name="x"/>.</summary>
    private double Predictor(OrganColumns organ, int row, double[] point, double[] x)
    {
        likelihood.Design.Covariates(organ, row, x);
        return Vectors.Dot(x, point) + (organ.Offset?[row] ?? 0);
    }

    private Cells CellSlacks(double eta1, double eta2, double theta)
    {
        (Margin own, Margin fellow) = likelihood.Guard.MarginsAt(eta1, eta2);
        CellTerms terms = likelihood.Model.Terms(own, fellow, theta);
        Cells cells = terms.Cells;
        double unit = Math.Abs(terms.ThetaSlope) * likelihood.DependenceScale;
        return new(cells.None / unit, cells.FirstOnly / unit, cells.SecondOnly / unit, cells.Both / unit);
    }

    /// <summary>
    /// The predictors that are clear of the constraints form an interval, so only a row outside the part known so far is looked at.
    /// </summary>
    private void FindAtExtremes(double[] point, double below, bool all, List<Constraint> found)
    {
        double least = 0;
        double most = 0;
        likelihood.VisitPredictors(point, block =>
        {
            if (block.Start == block.Segment.Start)
            {
                least = double.PositiveInfinity;
                most = double.NegativeInfinity;
            }

            var eta = new ReadOnlySpan<double>(block.First.Eta, block.Rows);
            void Check(int i)
            {
                double value = block.First.Eta[i];
                int before = found.Count;
                Cells cells = cellsBind && !block.Segment.Lone
                    ? CellSlacks(value, value, block.Theta!.Value) : new(below, below, below, below);
                for (int kind = 0; kind < 6; kind++)
                {
                    if (kind != 2 && (kind < CellConstraints ? cells[kind] : EndSlack(kind, value)) is var slack && slack < below)
                    {
                        found.Add(new((long)(block.Start + i) * PerRow + kind, slack));
                    }
                }

                least = found.Count > before ? least : Math.Min(least, value);
                most = found.Count > before ? most : Math.Max(most, value);
            }

            (double low, double high) = Extremes.Of(block.First.Eta, block.Count);
            for (int i = 0; all && !(low >= least && high <= most) && i < eta.Length; i++)
            {
                if (!(eta[i] >= least && eta[i] <= most))
                {
                    Check(i);
                }
            }

            foreach (double extreme in all ? [] : (ReadOnlySpan<double>)[low, high])
            {
                if (!(extreme >= least && extreme <= most))
                {
                    Check(Math.Max(0, eta.IndexOf(extreme)));
                }
            }
        });
    }

    private double EndSlack(int kind, double eta) => kind % 2 == 0 ? eta - domain.Lower : domain.Upper - eta;

    private void Scan(Block block, double below, bool all, List<Constraint> found)
    {
        int from = cellsBind && !block.Segment.Lone ? 0 : CellConstraints;
        int to = !likelihood.Guard.HasEnds ? CellConstraints : block.TwoOrgans ? 8 : 6;
        for (int kind = from; kind < to; kind++)
        {
            if (kind == 2 && !block.TwoOrgans)
            {
                continue;
            }

            double* values = kind < CellConstraints ? block.Cells.None + kind * Simd.Stride : (kind < 6 ? block.First : block.Second).Eta;
            var worst = new Constraint(-1, below);
            for (int i = 0; i < block.Rows; i++)
            {
                double slack = kind < CellConstraints
                    ? values[i] / (Math.Abs(block.Cells.ThetaSlope[i]) * likelihood.DependenceScale)
                    : EndSlack(kind, values[i]);
                if (slack < worst.Slack)
                {
                    var constraint = new Constraint((long)(block.Start + i) * PerRow + kind, slack);
                    if (all)
                    {
                        found.Add(constraint);
                    }
                    else
                    {
                        worst = constraint;
                    }
                }
            }

            if (worst.Id >= 0)
            {
                found.Add(worst);
            }
        }
    }
}
