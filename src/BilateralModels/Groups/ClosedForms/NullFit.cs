namespace BilateralModels.Groups;

/// <summary>The fit of a classic model with all rates equal, and the two statistics that need nothing more.</summary>
internal readonly ref struct NullFit
{
    private readonly ClassicModel model;
    private readonly bool perGroup;
    private readonly ReadOnlySpan<Tally> groups;
    private readonly Tally total;

    public NullFit(ClassicModel model, DependenceScope scope, ReadOnlySpan<Tally> groups)
    {
        this.model = model;
        this.groups = groups;
        perGroup = scope == DependenceScope.PerGroup;
        total = GroupCells.Total(groups);
        Rate = perGroup ? SharedRate.Fit(groups) : SharedRate.Fit([total]);
    }

    public double Rate { get; }

    /// <summary>Whether the table leaves nothing to test: no organ differs from another, or no subject does.</summary>
    public bool IsDegenerate => Rate is 0 or 1 || (total.Lone == 0 && AdditiveStatistic.IsOneColumn(total));

    public CellPoint Cells(int group) => SharedRate.Cells(perGroup ? groups[group] : total, Rate);

    public double Dependence(int group) => GroupCells.DependenceOf(model, Cells(group));

    public double LogLikelihood()
    {
        double sum = 0;
        for (int i = 0; i < (perGroup ? groups.Length : 1); i++)
        {
            sum += GroupCells.LogLikelihood(perGroup ? groups[i] : total, Rate, Cells(i));
        }

        return sum;
    }

    public (double Statistic, bool CellsAdded) Score()
    {
        if (!perGroup && total.Lone == 0)
        {
            var statistic = AdditiveStatistic.Score(model, total, groups.Length);
            return (statistic.Sum(groups), statistic.Added > 0);
        }

        return (IsDegenerate ? 0 : GeneralScore(), false);
    }

    public double? RosnerType()
    {
        if (total.Lone > 0)
        {
            return null;
        }

        if (!perGroup)
        {
            return AdditiveStatistic.RosnerType(model, total, groups.Length).Sum(groups);
        }

        double sum = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            sum += Cells(i).RosnerTerm(groups[i]);
        }

        return sum;
    }

    private double GeneralScore()
    {
        double sum = 0;
        double byTheta = 0;
        double information = 0;
        GroupCells shared = perGroup ? default : GroupCells.Fitted(model, Rate, Dependence(0), total);
        for (int i = 0; i < groups.Length; i++)
        {
            GroupCells cells = perGroup ? GroupCells.Fitted(model, Rate, Dependence(i), groups[i]) : shared;
            var share = GroupInformation.At(model, groups[i], Rate, cells);
            (double byRate, double byDependence) = cells.Score(groups[i], Rate);
            sum += share.Variance * byRate * byRate;
            byTheta += byDependence + share.Follow * byRate;
            information += share.OnDependence;
            if (perGroup || i == groups.Length - 1)
            {
                sum += byTheta * byTheta * GroupInformation.Invert(information);
                byTheta = 0;
                information = 0;
            }
        }

        return sum;
    }
}
