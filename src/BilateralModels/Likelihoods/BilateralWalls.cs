using BilateralModels.Formulas;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Likelihoods;

/// <summary>
/// The valid region of a bilateral likelihood. Each row has eight walls: its four cells, and each organ's two ends of the link's
/// domain. A cell's slack is the cell over its derivative in the dependence, which is how far the dependence can move before the
/// cell reaches 0. Unlike the cell itself, that does not vanish in the tails.
/// </summary>
internal sealed unsafe class BilateralWalls(BilateralLikelihood likelihood)
{
    private const int PerRow = 8;
    private const int CellWalls = 4;

    private readonly DesignMatrix design = likelihood.Design.Matrix;
    private readonly (double Lower, double Upper) domain = likelihood.Guard.Link.Domain;
    private readonly bool cellsBind = likelihood.Model.HasEdges;
    private readonly double[] first = new double[likelihood.Design.Width];
    private readonly double[] second = new double[likelihood.Design.Width];

    public void Find(double[] point, double below, bool all, List<Wall> found)
    {
        if (cellsBind || likelihood.Guard.HasEnds)
        {
            likelihood.Visit(point, information: false, block => Scan(block, below, all, found));
        }
    }

    public IEnumerable<(double[] Row, double Value)> EndsNear(double[] point, double within)
    {
        List<Wall> near = [];
        Find(point, within, all: false, near);
        foreach (Wall wall in near.Where(wall => wall.Id % PerRow >= CellWalls).OrderBy(wall => wall.Slack))
        {
            var row = new double[point.Length];
            double slack = Slack(wall.Id, point, row);
            yield return (row, Vectors.Dot(row, point) - slack);
        }
    }

    public double Slack(long wall, double[] point, double[] gradient)
    {
        (int row, int kind) = ((int)(wall / PerRow), (int)(wall % PerRow));
        double Predictor(OrganColumns organ, double[] x)
        {
            likelihood.Design.Covariates(organ, row, x);
            return Vectors.Dot(x, point) + (organ.Offset?[row] ?? 0);
        }

        double eta1 = Predictor(design.First, first);
        double eta2 = design.Second is null ? eta1 : Predictor(design.Second, second);
        Array.Clear(gradient);
        if (kind >= CellWalls)
        {
            Vectors.AddScaled(gradient, kind % 2 == 0 ? 1 : -1, kind < 6 ? first : second);
            return EndSlack(kind, kind < 6 ? eta1 : eta2);
        }

        int index = first.Length + likelihood.StratumOf(row);
        double scale = likelihood.DependenceScale;
        double theta = point[index] * scale;
        TailGuard guard = likelihood.Guard;
        double At(double a, double b, double t)
        {
            (Margin own, Margin fellow) = guard.MarginsAt(a, design.Second is null ? a : b);
            CellTerms terms = likelihood.Model.Terms(own, fellow, t);
            return terms.Cells[kind] / (Math.Abs(terms.ThetaSlope) * scale);
        }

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
        gradient[index] = Slope(At(eta1, eta2, theta + h), At(eta1, eta2, theta + 2 * h), h) * scale;
        return slack;
    }

    private double EndSlack(int kind, double eta) => kind % 2 == 0 ? eta - domain.Lower : domain.Upper - eta;

    private void Scan(Block block, double below, bool all, List<Wall> found)
    {
        int from = cellsBind && !block.Segment.Lone ? 0 : CellWalls;
        int to = !likelihood.Guard.HasEnds ? CellWalls : block.TwoOrgans ? 8 : 6;
        for (int kind = from; kind < to; kind++)
        {
            if (kind == 2 && !block.TwoOrgans)
            {
                continue;
            }

            double* values = kind < CellWalls ? block.Cells.None + kind * Simd.Stride : (kind < 6 ? block.First : block.Second).Eta;
            var worst = new Wall(-1, below);
            for (int i = 0; i < block.Rows; i++)
            {
                double slack = kind < CellWalls
                    ? values[i] / (Math.Abs(block.Cells.ThetaSlope[i]) * likelihood.DependenceScale)
                    : EndSlack(kind, values[i]);
                if (slack < worst.Slack)
                {
                    var wall = new Wall((long)(block.Start + i) * PerRow + kind, slack);
                    if (all)
                    {
                        found.Add(wall);
                    }
                    else
                    {
                        worst = wall;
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
