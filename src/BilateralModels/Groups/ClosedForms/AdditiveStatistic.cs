namespace BilateralModels.Groups;

/// <summary>
/// A statistic that, given the column totals, is a sum over groups of (Σ count·weight)² / size: the score and Rosner-type statistics with
/// common dependence and no lone organs. A subject's weight goes by its number of affected organs, and Added is put into every cell first.
/// </summary>
internal readonly record struct AdditiveStatistic(double None, double One, double Both, double Added)
{
    public static bool IsOneColumn(in Tally total) =>
        (total.None > 0 ? 1 : 0) + (total.One > 0 ? 1 : 0) + (total.Both > 0 ? 1 : 0) <= 1;

    public static AdditiveStatistic Score(ClassicModel model, in Tally total, int groups)
    {
        if (IsOneColumn(total))
        {
            return default;
        }

        bool infinite = total.None == 0
            || (model == ClassicModel.Rosner && total.One == 0) || (model == ClassicModel.Donner && total.Both == 0);
        double extra = infinite ? 0.5 : 0;
        double n = total.Pairs + 3 * extra;
        double none = (total.None + extra) / n;
        double one = (total.One + extra) / n;
        double both = (total.Both + extra) / n;
        GroupCells cells = GroupCells.At(model, both + one / 2, GroupCells.DependenceOf(model, new(none, one, both)));
        double a = cells.NoneByRate / none;
        double b = one > 0 ? cells.OneByRate / one : 0;
        double c = both > 0 ? cells.ByRate / both : 0;
        double scale = 1 / Math.Sqrt(none * a * a + one * b * b + both * c * c);
        return new(a * scale, b * scale, c * scale, extra / groups);
    }

    public static AdditiveStatistic RosnerType(ClassicModel model, in Tally total, int groups)
    {
        if (model == ClassicModel.Dallal || IsOneColumn(total))
        {
            return Score(model, total, groups);
        }

        double n = total.Pairs;
        double mean = (total.One + 2 * total.Both) / n;
        double scale = n / Math.Sqrt(total.None * total.One + 4 * total.None * total.Both + total.One * total.Both);
        return new(-mean * scale, (1 - mean) * scale, (2 - mean) * scale, 0);
    }

    /// <summary>One group's term. For several groups pooled it is a lower bound on the sum of theirs, by Cauchy and Schwarz.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Term(double none, double one, double both, int groups = 1)
    {
        double added = Added * groups;
        double sum = (none + added) * None + (one + added) * One + (both + added) * Both;
        return sum * sum / (none + one + both + 3 * added);
    }

    public double Sum(ReadOnlySpan<Tally> groups)
    {
        double sum = 0;
        foreach (ref readonly Tally group in groups)
        {
            sum += Term(group.None, group.One, group.Both);
        }

        return sum;
    }
}
