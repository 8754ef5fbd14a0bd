namespace BilateralModels.Likelihoods;

/// <summary>The data as their separated organs near a rate of 0 or 1: what is left to fit, and what those organs still forbid.</summary>
internal sealed class LimitApproach(BilateralLikelihood likelihood, Separation separation)
{
    // A tail below this changes no log-likelihood, and allows no more than its limit does.
    private const double AsGoodAsZero = 1e-30;

    private readonly KernelRows design = likelihood.Design.Matrix;
    private readonly double farOut = FarOut(likelihood.Guard.Link);
    private readonly double[] covariates = new double[likelihood.Design.Width];

    /// <summary>Each row's stratum. Under a formula, the rows with the same columns in it make one.</summary>
    public int[] Strata { get; } = likelihood.Design.Matrix.DependencePatterns();

    /// <summary>
    /// The design in the limit, with the log 2 that each discordant pair among the lost ones keeps. A separated organ says nothing more,
    /// so its fellow becomes a lone organ. In the strata that keep their constraints the pair stays instead, put far out by an offset.
    /// </summary>
    public (KernelRows Rows, double Constant) Rows(Func<int, bool> keepsConstraints)
    {
        double[] outcome = [.. design.Outcome];
        double[] weight = design.Weight is null ? Arrays.Make(design.Rows, _ => 1.0) : [.. design.Weight];
        var stratum = new int[design.Rows];
        OrganColumns Own(OrganColumns organ) => new(
            design.Second is null ? organ.Stored : Array.ConvertAll(organ.Stored, column => (double[]?)column?.Clone()),
            (double[]?)organ.Offset?.Clone() ?? new double[design.Rows],
            organ.Factor is { } factor ? factor with { Codes = [.. factor.Codes] } : null);
        OrganColumns first = Own(design.First);
        OrganColumns? second = design.Second is null ? null : Own(design.Second);
        double constant = 0;
        foreach ((int i, Segment segment) in design.RowsWithSegments())
        {
            stratum[i] = segment.Stratum;
            bool firstGone = separation.Separated[2 * i];
            bool secondGone = second is null || segment.Lone ? firstGone : separation.Separated[2 * i + 1];
            if (!segment.Lone && keepsConstraints(Strata[i]))
            {
                first.Offset![i] += Push(i, 0);
                second?.Offset![i] += Push(i, 1);
                continue;
            }

            constant += (firstGone || secondGone) && outcome[i] is Outcomes.FirstOnly or Outcomes.SecondOnly ? weight[i] * Math.Log(2) : 0;
            weight[i] = firstGone && secondGone ? 0 : weight[i];
            if (firstGone != secondGone)
            {
                bool affected = firstGone ? Outcomes.SecondAffected(outcome[i]) : Outcomes.FirstAffected(outcome[i]);
                outcome[i] = affected ? Outcomes.LoneAffected : Outcomes.LoneUnaffected;
                OrganColumns kept = firstGone ? second! : first;
                first.Offset![i] = kept.Offset![i];
                first.Factor?.Codes[i] = kept.Factor!.Codes[i];
                for (int j = 0; j < design.Width; j++)
                {
                    first.Stored[j]?[i] = kept[i, j];
                }
            }
        }

        return (KernelRows.Arrange(design.Names, first, second, outcome, weight, stratum, design.Strata, design), constant);
    }

    /// <summary>
    /// The separated pairs that leave the valid region on the way from a point to the limit, and the strata in which they allow nothing
    /// but the neutral dependence.
    /// </summary>
    /// <param name="point">The finite part of the point.</param>
    /// <param name="touchBlocks">Whether a pair that ends on a constraint counts, though it does not cross it.</param>
    public (int[] Blocked, int[] Neutral) Obstacles(double[] point, bool touchBlocks)
    {
        ModelKernel model = likelihood.Model.Unlinked;
        double scale = likelihood.DependenceScale;
        List<int> blocked = [];
        HashSet<int> noneAbove = [];
        HashSet<int> noneBelow = [];
        foreach ((int row, Segment segment) in design.RowsWithSegments())
        {
            if (segment.Lone || !(separation.Separated[2 * row] || separation.Separated[2 * row + 1]))
            {
                continue;
            }

            double Eta(int side) => Along(row, side, point) + (Organ(side).Offset?[row] ?? 0) + Push(row, side);
            (Margin a, Margin b) = likelihood.Guard.MarginsAt(Eta(0), Eta(design.Second is null ? 0 : 1));
            double Slack(double at) => model.Terms(a, b, at).Cells.Least / Math.Abs(model.Terms(a, b, at).ThetaSlope * scale);
            bool above = Slack(model.Neutral + Tolerances.Stray) >= 0;
            bool below = Slack(model.Neutral - Tolerances.Stray) >= 0;
            noneAbove.UnionWith(above ? [] : [Strata[row]]);
            noneBelow.UnionWith(below ? [] : [Strata[row]]);
            double theta = Vectors.Dot(likelihood.DependenceOf(row), point);
            theta = model == likelihood.Model ? theta : likelihood.Model.Scale.ToNatural(theta);
            if (!(above || below) || Slack(theta) < (touchBlocks ? Constraint.Touching : -Constraint.Rounding))
            {
                blocked.Add(row);
            }
        }

        return ([.. blocked], [.. noneAbove.Intersect(noneBelow)]);
    }

    private OrganColumns Organ(int side) => side == 0 ? design.First : design.Second!;

    private double Along(int row, int side, double[] direction)
    {
        likelihood.Design.Covariates(Organ(side), row, covariates);
        return Vectors.Dot(covariates, direction);
    }

    private double Push(int row, int side) => separation.Separated[2 * row + side] ? farOut * Along(row, side, separation.Direction) : 0;

    /// <summary>A predictor at which both of a link's tails are as good as 0.</summary>
    public static double FarOut(Link link)
    {
        double eta = 1000;
        while (eta < 1 / AsGoodAsZero && Math.Max(link.Evaluate(-eta).Rate, link.Evaluate(eta).Complement) > AsGoodAsZero)
        {
            eta *= 10;
        }

        return eta;
    }
}
