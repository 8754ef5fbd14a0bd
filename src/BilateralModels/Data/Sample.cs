namespace BilateralModels.Data;

/// <summary>What a shape of data calls its independent units, the groups of rows within them if it has any, and its responses.</summary>
internal sealed record UnitNames(string Subject, string? Subgroup, string Member)
{
    public static UnitNames Organs { get; } = new("subject", null, "organ");
}

/// <summary>
/// The responses that an analysis uses, one to a member and in order of subject, whatever the shape of the data. Tables and averages are
/// made from this, so that each is written once.
/// </summary>
/// <param name="Table">The covariates.</param>
/// <param name="Rows">Each member's row. Organs that share their covariates may share a row.</param>
/// <param name="Affected">Each member's response.</param>
/// <param name="Subject">Each member's subject, counted from 0.</param>
/// <param name="Names">The words for these.</param>
internal sealed record Sample(Table Table, int[] Rows, bool[] Affected, int[] Subject, UnitNames Names)
{
    public int Count => Rows.Length;

    /// <summary>Each member's subgroup, counted from 0 over all subjects, or null if there are none.</summary>
    public int[]? Subgroup { get; private init; }

    public SurveyDesign? Survey { get; private init; }

    /// <summary>Each member's grade, or null where the responses are yes/no.</summary>
    public Coding? Grades { get; private init; }

    /// <summary>What counts as affected, such as "grade 2 or above", where the responses are not yes/no.</summary>
    public string? Event { get; init; }

    /// <summary>The note that says so, or nothing.</summary>
    public string EventNote => Event is null ? "" : $"Events and rates are of {Names.Member}s with {Event}.";

    /// <summary>How many subjects each stands for, or null for all ones.</summary>
    private double[]? Frequency { get; init; }

    public static Sample Of(BilateralData data, Observations subjects)
    {
        int[] subject = [.. subjects.Outcome.SelectMany((outcome, i) => Enumerable.Repeat(i, Outcomes.IsLone(outcome) ? 1 : 2))];
        bool IsSecond(int m) => m > 0 && subject[m - 1] == subject[m];
        int Grade(int m, int[] pairs, int grades) =>
            GradeColumns.Split(pairs[subject[m]], grades) is var pair && IsSecond(m) ? pair.Second : pair.First;
        return new(
            data.Source,
            Arrays.Make(subject.Length, m => IsSecond(m) ? subjects.SecondRow(subject[m]) : subjects.FirstRow(subject[m])),
            Arrays.Make(subject.Length, m => IsSecond(m)
                ? Outcomes.SecondAffected(subjects.Outcome[subject[m]]) : Outcomes.FirstAffected(subjects.Outcome[subject[m]])),
            subject,
            UnitNames.Organs)
        {
            Frequency = subjects.Weight,
            Grades = data.Grades is { Names: var names } && data.GradesOf(subjects)!.Codes is var pairs
                ? new(Arrays.Make(subject.Length, m => Grade(m, pairs, names.Length)), names) : null,
            Survey = data.Survey,
        };
    }

    public static Sample Of(ClusterData data, int[] rows)
    {
        static int[] Numbered(int[] starts) => [.. starts[1..].SelectMany((end, unit) => Enumerable.Repeat(unit, end - starts[unit]))];
        Nesting nesting = data.Membership.Arrange(rows, nested: true);
        bool[] affected = Array.ConvertAll(nesting.Rows, row => data.Status[row] == 1);
        return new(data.Table, nesting.Rows, affected, Numbered(nesting.ClusterStarts), data.Names)
        {
            Subgroup = data.Names.Subgroup is null ? null : Numbered(nesting.FirstMember),
            Survey = data.Survey,
        };
    }

    /// <summary>How many members one stands for in the sample.</summary>
    public double CountOf(int member) => Frequency?[Subject[member]] ?? 1;

    /// <summary>What a member counts for in a mean or a share.</summary>
    public double WeightOf(int member) => CountOf(member) * (Survey?.WeightOf(Rows[member]) ?? 1);

    /// <summary>The variance of the weighted sum of some members' values, which sum to 0, with each subject's taken together.</summary>
    public double VarianceOfTotal(int[] members, Func<int, double> value)
    {
        double squares = 0;
        double subjects = 0;
        double sum = 0;
        SurveyTotals? totals = Survey is null ? null : new(Survey, 1);
        foreach ((int i, int m) in members.Index())
        {
            sum += value(m);
            if (i + 1 == members.Length || Subject[members[i + 1]] != Subject[m])
            {
                totals?.Add(Rows[m], [WeightOf(m) * sum], CountOf(m));
                squares = squares + CountOf(m) * sum * sum;
                subjects = subjects + CountOf(m);
                sum = 0;
            }
        }

        return totals?.Covariance()[0, 0] ?? squares * subjects / (subjects - 1);
    }

    /// <summary>Each member's level of a column, or −1 where it is missing, and the levels that occur.</summary>
    public Coding LevelsOf(string column)
    {
        Coding all = Table.Find(column).Factor;
        string[] levels = all.Levels(column, Rows);
        int[] index = [-1, .. all.Labels.Select(label => Array.IndexOf(levels, label))];
        return new(Arrays.Gather(index, Arrays.Gather(all.Codes, Rows), shift: 1), levels);
    }

    /// <summary>The same, or one nameless level for everyone if there is no column.</summary>
    public Coding Split(string? by) => by is null ? new(new int[Count], [""]) : LevelsOf(by);

    /// <summary>The warning for the members that a split leaves out, if there are any.</summary>
    public Caution[] LeftOutOf(Coding split, string? by) =>
        LeftOut.None.Add(by ?? "", Arrays.Where(Count, m => split.Codes[m] < 0).Sum(CountOf)).Describe(Names.Member);

    public Numerics.Quantiles QuantilesOf(double[] values) => new(values, Enumerable.Range(0, Count).Select(WeightOf));
}
