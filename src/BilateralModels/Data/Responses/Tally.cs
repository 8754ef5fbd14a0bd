namespace BilateralModels.Data;

/// <summary>Subjects, by weight, with none, one or both of two organs affected, and those seen in one organ only.</summary>
internal readonly record struct Tally(double None, double One, double Both, double LoneUnaffected = 0, double LoneAffected = 0)
{
    public double Pairs => None + One + Both;

    public double Lone => LoneUnaffected + LoneAffected;

    public double Subjects => Pairs + Lone;

    public double Organs => 2 * Pairs + Lone;

    public double Affected => One + 2 * Both + LoneAffected;

    public static Tally operator +(Tally a, Tally b) =>
        new(a.None + b.None, a.One + b.One, a.Both + b.Both, a.LoneUnaffected + b.LoneUnaffected, a.LoneAffected + b.LoneAffected);

    /// <summary>Counts a run of outcomes. Null weights are all 1.</summary>
    public static Tally Of(double[] outcomes, double[]? weights, int start, int count)
    {
        Span<double> sums = stackalloc double[6];
        for (int i = start; i < start + count; i++)
        {
            sums[(int)outcomes[i]] += weights is null ? 1 : weights[i];
        }

        return new(sums[0], sums[1] + sums[2], sums[3], sums[4], sums[5]);
    }
}
