namespace BilateralModels.Data;

/// <summary>Rows sorted by cluster and then by subgroup. A member is a position in <paramref name="Rows"/>.</summary>
/// <param name="Rows">Each member's row in the table.</param>
/// <param name="FirstMember">Each subgroup's first member, and last the number of members.</param>
/// <param name="FirstSubgroup">Each cluster's first subgroup, and last the number of subgroups.</param>
internal sealed record Nesting(int[] Rows, int[] FirstMember, int[] FirstSubgroup)
{
    public int Clusters => FirstSubgroup.Length - 1;

    public int Subgroups => FirstMember.Length - 1;

    /// <summary>Each cluster's first member, and last the number of members.</summary>
    public int[] ClusterStarts => Arrays.Gather(FirstMember, FirstSubgroup);
}

/// <summary>The cluster and subgroup of each row of a table, and the names of the columns that say so.</summary>
internal sealed record Membership(Table Table, string Cluster, string? Subgroup, Ids ClusterIds, Ids? SubgroupIds)
{
    public Caution[] Cautions => [.. ClusterIds.Cautions, .. SubgroupIds?.Cautions ?? []];

    public static Membership Of(Table table, string cluster, string? subgroup) =>
        new(table, cluster, subgroup, Ids.Match(table, cluster), subgroup is null ? null : Ids.Match(table, subgroup));

    /// <summary>Sorts some rows, in linear time. Unless they are <paramref name="nested"/>, each cluster is one subgroup.</summary>
    public Nesting Arrange(int[] rows, bool nested)
    {
        Ids? inner = nested ? SubgroupIds : null;
        rows = Arrays.SortedBy(inner is null ? rows : Arrays.SortedBy(rows, inner.Codes, inner.Count), ClusterIds.Codes, ClusterIds.Count);
        List<int> firstMember = [];
        List<int> firstSubgroup = [];
        for (int m = 0; m < rows.Length; m++)
        {
            bool newCluster = m == 0 || ClusterIds.Codes[rows[m]] != ClusterIds.Codes[rows[m - 1]];
            if (newCluster)
            {
                firstSubgroup.Add(firstMember.Count);
            }

            if (newCluster || inner?.Codes[rows[m]] != inner?.Codes[rows[m - 1]])
            {
                firstMember.Add(m);
            }
        }

        return new(rows, [.. firstMember, rows.Length], [.. firstSubgroup, firstMember.Count]);
    }

    /// <summary>Refuses a column that takes two values within a cluster, or within a subgroup. Missing values are passed over.</summary>
    public void RequireConstant(Nesting nesting, string name, bool inSubgroups, bool asLevels = false)
    {
        Column column = Table.Find(name);
        int[]? codes = column.Numbers is null || asLevels ? column.Factor.Codes : null;
        int[] starts = inSubgroups ? nesting.FirstMember : nesting.ClusterStarts;
        for (int unit = 0; unit + 1 < starts.Length; unit++)
        {
            int first = -1;
            foreach (int row in nesting.Rows.AsSpan(starts[unit]..starts[unit + 1]))
            {
                if (column.IsMissing(row))
                {
                    continue;
                }

                first = first < 0 ? row : first;
                if (codes is null ? column.Numbers![row] != column.Numbers[first] : codes[row] != codes[first])
                {
                    string level = inSubgroups ? "subgroup" : "cluster";
                    throw new BilateralDataException(
                        $"Column '{name}' is in the {level} formula, so it must be the same for all members of a {level}, but "
                        + $"{Describe(row, inSubgroups)} has {Messages.Quote(column.Text(first))} in {Table.Place(first)} and "
                        + $"{Messages.Quote(column.Text(row))} in {Table.Place(row)}. Correct it, or move it to the member formula.");
                }
            }
        }
    }

    /// <summary>A row's cluster or subgroup, in words.</summary>
    public string Describe(int row, bool subgroup) =>
        (subgroup ? $"subgroup {Messages.Quote(Table.Find(Subgroup!).AsIds.Text(row))} of " : "")
        + $"cluster {Messages.Quote(Table.Find(Cluster).AsIds.Text(row))}";
}
