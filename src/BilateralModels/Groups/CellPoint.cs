namespace BilateralModels.Groups;

/// <summary>A law that all groups share under the null hypothesis: the chances of 0, 1 and 2 affected organs.</summary>
/// <param name="None">The chance that neither organ is affected.</param>
/// <param name="One">The chance that exactly one is.</param>
/// <param name="Both">The chance that both are.</param>
public readonly record struct CellPoint(double None, double One, double Both)
{
    /// <summary>The chance that an organ is affected.</summary>
    public double Rate => Both + One / 2;

    internal double this[int cell] => cell == 0 ? None : cell == 1 ? One : Both;

    internal static CellPoint Mix(in CellPoint a, double x, in CellPoint b, double y) =>
        new(x * a.None + y * b.None, x * a.One + y * b.One, x * a.Both + y * b.Both);

    /// <summary>A group's term in the Rosner-type statistic: its excess of affected organs, squared, over their variance.</summary>
    internal double RosnerTerm(in Tally counts)
    {
        double excess = counts.Affected - counts.Organs * Rate;
        double variance = None * One + 4 * None * Both + One * Both;
        return variance > 0 ? excess * excess / (counts.Pairs * variance) : 0;
    }

    internal Report AddTo(Report report, string caption) =>
        report.Table(caption, ["None", "One", "Both", "Rate"], [[None, One, Both, Rate]]);

    /// <summary>The probability of every outcome for so many subjects, in the order of <see cref="Trinomial.All"/>.</summary>
    internal double[] Law(int size, double[]? into = null)
    {
        into ??= new double[(int)Trinomial.Count(size)];
        double[] none = Poisson(size, None);
        double[] one = Poisson(size, One);
        double[] both = Poisson(size, Both);
        double scale = Math.Exp(-Trinomial.LogPoisson(size, size));
        for (int a = 0, i = 0; a <= size; a++)
        {
            double row = none[a] * scale;
            for (int b = 0; b <= size - a; b++)
            {
                into[i++] = row * one[b] * both[size - a - b];
            }
        }

        return into;
    }

    private static double[] Poisson(int size, double chance)
    {
        var values = new double[size + 1];
        for (int count = 0; count <= size; count++)
        {
            values[count] = Math.Exp(Trinomial.LogPoisson(count, size * chance));
        }

        return values;
    }
}
