namespace BilateralModels.Data;

/// <summary>Some subjects counted by their grades, without the grades that none of them has.</summary>
internal sealed class GradeCounts
{
    private readonly Grading columns;

    // By the first organ's grade, and then by the second's after a place for none.
    private readonly double[] subjects;

    // The new code of each of the columns' pairs.
    private readonly int[] recoded;

    public GradeCounts(Grading columns, double[] pairs, double[]? weights)
    {
        this.columns = columns;
        int all = columns.Names.Length;
        var counts = new double[columns.CodeCount];
        for (int i = 0; i < pairs.Length; i++)
        {
            counts[(int)pairs[i]] += weights?[i] ?? 1;
        }

        (int First, int Second)[] cells = Arrays.Make(counts.Length, pair => Grading.Split(pair, all));
        double[] organs = Arrays.Make(all, grade => cells.Select(
            (cell, pair) => counts[pair] * ((cell.First == grade ? 1 : 0) + (cell.Second == grade ? 1 : 0))).Sum());
        int[] kept = Arrays.Where(all, grade => organs[grade] > 0);
        Names = Arrays.Gather(columns.Names, kept);
        Organs = Arrays.Gather(organs, kept);
        recoded = Array.ConvertAll(cells, cell => Grading.Pair(kept.IndexOf(cell.First), kept.IndexOf(cell.Second), kept.Length));
        subjects = new double[Cells];
        Array.ForEach(Arrays.Where(counts.Length, pair => counts[pair] > 0), pair => subjects[recoded[pair]] = counts[pair]);
    }

    /// <summary>The grades, from the lowest.</summary>
    public string[] Names { get; }

    /// <summary>The number of organs with each.</summary>
    public double[] Organs { get; }

    /// <summary>The number of codes that <see cref="Grading.Pair"/> can give.</summary>
    public int Cells => Grading.Pair(Names.Length, -1, Names.Length);

    public Caution[] Cautions => Names.Length > 0 && columns.Scale.Except(Names).ToArray() is [_, ..] absent
        ? [Caution.Of("unused-grade", $"None of the organs used has the grade{(absent.Length > 1 ? "s" : "")} {Messages.List(absent)}, so "
            + $"the analysis leaves {(absent.Length > 1 ? "them" : "it")} out. The grades used are "
            + $"{string.Join(" < ", Names)}.").Naming(absent), .. columns.Cautions]
        : columns.Cautions;

    /// <summary>The same pairs, coded among these grades.</summary>
    public int[] Recode(double[] pairs) => Array.ConvertAll(pairs, pair => recoded[(int)pair]);

    /// <summary>The pairs by how many of their organs are above the lowest grade.</summary>
    public Tally AboveLowest()
    {
        double[] outcomes = Arrays.Make(Cells, pair => Grading.Split(pair, Names.Length) is (var first, >= 0 and var second)
            ? Math.Sign(first) + 2 * Math.Sign(second) : Outcomes.LoneUnaffected);
        return Tally.Of(outcomes, subjects, 0, Cells);
    }

    public Report AddTo(Report report, string first, string second) => report.Table(
        $"Subjects by the grade of {first} (rows) and of {second} (columns)",
        ["Grade", .. Names, "Lone organs", "All organs"],
        Names.Select(Cell[] (name, j) =>
        [
            name, .. Names.Select((_, k) => (Cell)subjects[Grading.Pair(j, k, Names.Length)]),
            subjects[Grading.Pair(j, -1, Names.Length)], Organs[j],
        ]));
}
