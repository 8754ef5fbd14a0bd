namespace BilateralModels.Data;

/// <summary>
/// How the subjects of a table were sampled. It covers every row, since clusters outside the domain or without responses still count.
/// Rows past the table's end are taken round again, as those of the right organs are.
/// </summary>
internal sealed class SurveyDesign : ISurvey
{
    // With fewer degrees of freedom than this, even t limits cover too seldom when clusters differ in size.
    private const int FewDegrees = 10;

    private readonly Table table;
    private readonly double[]? weights;
    private readonly double[]? domain;
    private readonly int[] stratum;

    // Each row's cluster over all strata, or null if every subject is its own.
    private readonly int[]? cluster;

    /// <summary>Reads and checks the design.</summary>
    /// <remarks>A null id column means that no subject has two rows. A subject's first row stands for so many subjects.</remarks>
    public SurveyDesign(Table table, SurveyColumns columns, string? id, Func<int, double> subjects)
    {
        this.table = table;
        Columns = columns;
        weights = columns.Weights is null ? null : ReadWeights(columns.Weights);
        domain = columns.Domain is null ? null : YesNoLabels.Parse(table, null, [columns.Domain]);
        Ids? strata = columns.Strata is null ? null : Ids.Match(table, columns.Strata);
        Ids? clusters = columns.Cluster is null ? null : Ids.Match(table, columns.Cluster);
        stratum = strata?.Codes ?? new int[table.RowCount];

        int[] first = FirstRows(id);
        RequireAgreement(first, id, columns.Weights, row => weights![row]);
        RequireAgreement(first, id, columns.Strata, row => stratum[row]);
        RequireAgreement(first, id, columns.Cluster, row => clusters!.Codes[row]);
        RequireAgreement(first, id, columns.Domain, row => domain![row]);

        Dictionary<(int, int), int> known = [];
        cluster = clusters is null ? null : Arrays.Make(
            table.RowCount, row => known.TryAdd((stratum[row], clusters.Codes[row]), known.Count)
                ? known.Count - 1 : known[(stratum[row], clusters.Codes[row])]);
        ClusterStrata = [.. known.Keys.Select(key => key.Item1)];
        Sizes = new double[strata?.Count ?? 1];
        Array.ForEach(ClusterStrata, h => Sizes[h]++);
        Array.ForEach(cluster is null ? Arrays.Where(first.Length, row => first[row] == row) : [], row =>
            Sizes[stratum[row]] += subjects(row));
        RequireTwoClusters();
        DegreesOfFreedom = (int)Math.Min(int.MaxValue, Sizes.Sum(size => Math.Max(0, size - 1)));
        Cautions = [.. Doubts().OfType<Caution>().Union(strata?.Cautions ?? []).Union(clusters?.Cautions ?? [])
            .Union(SuspectValues.Guesses(table, (columns with { Cluster = null, Strata = null }).Names))];
    }

    public SurveyColumns Columns { get; }

    /// <summary>The number of clusters in each stratum.</summary>
    public double[] Sizes { get; }

    /// <summary>Each cluster's stratum, or none if the subjects are the clusters.</summary>
    public int[] ClusterStrata { get; }

    /// <summary>The clusters less the strata.</summary>
    public int DegreesOfFreedom { get; }

    private Caution[] Cautions { get; }

    /// <summary>What a table says of its counts and its averages.</summary>
    public string Footnote =>
        $"The survey design is {this}." + (weights is null ? "" : " Counts are of the sample, and all else is weighted.");

    /// <summary>Refuses a design for an analysis that would ignore it.</summary>
    public static void RequireNone(SurveyDesign? design, string analysis, string instead)
    {
        if (design is not null)
        {
            throw new ModelException($"{analysis} cannot honour the survey design ({design.Columns}). {instead}");
        }
    }

    /// <summary>Whether a row is in the domain and has some weight.</summary>
    public bool Includes(int row) => domain?[Own(row)] is null or 1 && WeightOf(row) > 0;

    public double WeightOf(int row) => weights?[Own(row)] ?? 1;

    public int StratumOf(int row) => stratum[Own(row)];

    public int? ClusterOf(int row) => cluster?[Own(row)];

    /// <summary>Frequencies times sampling weights that have a mean of 1 over some subjects, each given by a row.</summary>
    public double[] Scaled(int[] rows, double[]? frequencies)
    {
        double[] scaled = new double[rows.Length];
        double count = 0;
        double sum = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            count += frequencies?[i] ?? 1;
            sum += scaled[i] = (frequencies?[i] ?? 1) * WeightOf(rows[i]);
        }

        Numerics.Vectors.Scale(scaled, count / sum);
        return scaled;
    }

    /// <summary>The clusters less the strata among some rows alone, each of which is one subject's or stands for so many.</summary>
    public int DegreesAmong(int[] rows, Func<int, double> subjects)
    {
        double clusters = cluster is null ? Enumerable.Range(0, rows.Length).Sum(subjects) : rows.Select(ClusterOf).Distinct().Count();
        return (int)Math.Min(DegreesOfFreedom, clusters - rows.Select(StratumOf).Distinct().Count());
    }

    /// <summary>The design's warnings, with those about the subjects that an analysis uses.</summary>
    public IEnumerable<Caution> CautionsAmong(SubjectRows used)
    {
        int[] rows = used.FirstRows;

        // One subject in a study of some size has this share of the weight only by mistake, or by a design that cannot be trusted.
        const double LargeShare = 0.2;
        const double ManySubjects = 50;
        int degrees = DegreesAmong(rows, used.WeightOf);
        int heaviest = rows.DefaultIfEmpty().MaxBy(WeightOf);
        double share = rows.Length < ManySubjects ? 0
            : WeightOf(heaviest) / rows.Select((row, i) => used.WeightOf(i) * WeightOf(row)).Sum();
        Caution?[] own =
        [
            degrees >= FewDegrees || degrees == DegreesOfFreedom || rows.Length == 0 ? null
                : Caution.Of("few-domain-clusters", $"The subjects analysed lie in clusters with only {Messages.Count(degrees, "degree")} "
                    + Invariant($"of freedom, but fits use the whole design's {DegreesOfFreedom}. Their limits are therefore too narrow, ")
                    + "and their p-values too small.", ("degrees", degrees), ("designDegrees", DegreesOfFreedom)),
            share < LargeShare ? null
                : Caution.Of("dominant-weight", $"One subject, at {table.Place(Own(heaviest))}, has {Rounding.Percent(share)} of all the "
                    + $"weight in '{Columns.Weights}', and so decides the results. Check that weight.", ("share", share)),
        ];
        return Cautions.Concat(own.OfType<Caution>());
    }

    public override string ToString() => Invariant($"{Columns}: {Sizes.Sum():0} {(cluster is null ? "subjects" : "clusters")}")
        + (Sizes.Length > 1 ? Invariant($" in {Sizes.Length} strata") : "") + Invariant($", {DegreesOfFreedom} df");

    private int Own(int row) => row < stratum.Length ? row : row - stratum.Length;

    // Dividing by the largest keeps sums in range, and the scale never matters.
    private double[] ReadWeights(string name)
    {
        double[] given = ColumnChecks.NumbersOf(table, name);
        if (Array.FindIndex(given, weight => weight is not (>= 0 and < double.PositiveInfinity)) is >= 0 and var row)
        {
            throw new BilateralDataException(
                $"Column '{name}' must hold sampling weights, finite numbers from 0 up, but {table.Place(row)} has "
                + $"{(double.IsNaN(given[row]) ? "none" : Messages.Quote(table.Find(name).Text(row)))}. "
                + "Correct it, or give a weight of 0 to leave the subject out.");
        }

        double largest = given.DefaultIfEmpty().Max();
        return largest > 0 ? Array.ConvertAll(given, weight => weight / largest) : given;
    }

    private int[] FirstRows(string? id)
    {
        Ids? ids = id is null ? null : Ids.Match(table, id);
        int[] first = Arrays.Make(ids?.Count ?? table.RowCount, i => ids is null ? i : -1);
        return ids is null ? first
            : Arrays.Make(table.RowCount, row => first[ids.Codes[row]] < 0 ? first[ids.Codes[row]] = row : first[ids.Codes[row]]);
    }

    private void RequireAgreement(int[] first, string? id, string? name, Func<int, double> value)
    {
        if (name is not null && Arrays.Where(first.Length, row => !value(row).Equals(value(first[row]))) is [var row, ..])
        {
            Column column = table.Find(name);
            throw new BilateralDataException(
                $"Column '{name}' is part of the survey design, so it must be the same in all rows of a subject, but "
                + $"{Messages.Quote(table.Find(id!).AsIds.Text(row))} has {Messages.Quote(column.Text(first[row]))} in "
                + $"{table.Place(first[row])} and {Messages.Quote(column.Text(row))} in {table.Place(row)}. "
                + "Correct it, or give different subjects different ids.");
        }
    }

    private void RequireTwoClusters()
    {
        if (Array.IndexOf(Sizes, 1) is >= 0 and var lonely)
        {
            int row = Array.IndexOf(stratum, lonely);
            string unit = cluster is null ? "subject" : "cluster";
            throw new BilateralDataException(Columns.Strata is { } name
                ? $"Stratum {Messages.Quote(table.Find(name).AsIds.Text(row))} of column '{name}' has only one {unit}, "
                + $"at {table.Place(row)}, "
                    + "so its variance cannot be estimated. Merge it with a like stratum. If a filter removed the others, use 'domain' "
                    + "instead."
                : $"The design ({Columns}) has only one {unit}, so no variance can be estimated. Check the column of {unit}s.");
        }
    }

    private IEnumerable<Caution?> Doubts()
    {
        yield return !table.IsFiltered ? null
            : Caution.Of("filtered-survey", "The table was filtered before its survey design was set, which can understate the variance. "
                + "Keep every row, and name a yes/no column of those wanted as the 'domain'.");
        yield return DegreesOfFreedom >= FewDegrees ? null
            : Caution.Of("few-survey-clusters", $"The design has only {Messages.Count(DegreesOfFreedom, "degree")} of freedom, so its "
                + "standard errors are imprecise and can be far too small, above all for what differs only between clusters.",
                ("degrees", DegreesOfFreedom));
        yield return domain?.AsSpan().Count(double.NaN) is > 0 and var unknown
            ? Caution.Of("missing-domain", $"{Messages.Count(unknown, "row")} with no value for '{Columns.Domain}' counted as outside the "
                + "domain.", ("count", unknown)) : null;
        yield return weights?.AsSpan().Count(0.0) is > 0 and var weightless
            ? Caution.Of("zero-weights", $"{Messages.Count(weightless, "row")} with a weight of 0 counted as outside the domain.",
                ("count", weightless)) : null;
    }
}
