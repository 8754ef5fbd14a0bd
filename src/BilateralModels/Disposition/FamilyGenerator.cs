namespace BilateralModels.Disposition;

/// <summary>
/// Draws families. With α above 1 the model is no mixture, so a unit is not drawn as one: its first affected part is drawn, if it has
/// any, and the parts after that are independent.
/// </summary>
internal sealed class FamilyGenerator
{
    private readonly Nesting nesting;
    private readonly Chance[] members, subgroups;
    private readonly double[] clusterAlphas, subgroupAlphas;

    public FamilyGenerator(DispositionFormulas formulas, Membership membership, IReadOnlyDictionary<string, double> coefficients)
    {
        Table table = membership.Table;
        if (formulas.ColumnsUsed.FirstOrDefault(name => table.Find(name).HasMissing) is { } gapped)
        {
            throw new BilateralDataException(
                $"Column '{gapped}' has no value in {table.Place(Arrays.Where(table.RowCount, table.Find(gapped).IsMissing)[0])}, "
                + "so that member cannot be simulated. Fill it in, or drop the row.");
        }

        nesting = formulas.Arrange(membership, Arrays.Make(table.RowCount, row => row));
        var terms = new DispositionTerms(formulas, table, nesting.Rows);
        double[] values = Values(terms.Names, coefficients);
        OrganColumns columns = terms.Encode(table, nesting.Rows).Columns;
        Logits At(int member) => terms.LogitsOf(columns, member, values);
        Chance Mixed(Mixing mixing, ReadOnlySpan<Chance> parts, int member, bool subgroup)
        {
            Chance whole = mixing.Mix(Chance.All(parts));
            return whole.None >= -Constraint.Touching ? whole : throw new ModelException(
                $"The coefficients are outside the valid region: they give {membership.Describe(nesting.Rows[member], subgroup)} a "
                + $"relative disposition of {(Cell)mixing.Alpha}, and a chance of {(Cell)whole.None} that no member is affected. "
                + "Bring the excess coefficients nearer to 0, or use smaller clusters or lower risks.");
        }

        members = Arrays.Make(nesting.Rows.Length, m => Chance.Of(At(m).Member));
        subgroups = new Chance[nesting.Subgroups];
        subgroupAlphas = new double[nesting.Subgroups];
        clusterAlphas = new double[nesting.Clusters];
        for (int s = 0; s < subgroups.Length; s++)
        {
            int first = nesting.FirstMember[s];
            Mixing mixing = At(first).Inner;
            subgroupAlphas[s] = mixing.Alpha;
            subgroups[s] = Mixed(mixing, members.AsSpan(first..nesting.FirstMember[s + 1]), first, true);
        }

        for (int c = 0; c < clusterAlphas.Length; c++)
        {
            int first = nesting.FirstMember[nesting.FirstSubgroup[c]];
            Mixing mixing = At(first).Outer;
            clusterAlphas[c] = mixing.Alpha;
            Mixed(mixing, subgroups.AsSpan(nesting.FirstSubgroup[c]..nesting.FirstSubgroup[c + 1]), first, false);
        }
    }

    /// <summary>A 0 or 1 for each row of the table.</summary>
    public double[] Draw(long seed)
    {
        var random = new SeededRandom(seed);
        var affected = new double[members.Length];
        for (int c = 0; c < clusterAlphas.Length; c++)
        {
            int end = nesting.FirstSubgroup[c + 1];
            int first = FirstAffected(subgroups, nesting.FirstSubgroup[c], end, random.NextDouble() / clusterAlphas[c]);
            for (int s = first; s < end; s++)
            {
                // The first subgroup is known to have an affected member, so its draw is confined to the chance of that.
                double draw = random.NextDouble() * (s == first ? subgroups[s].Some : 1) / subgroupAlphas[s];
                int last = nesting.FirstMember[s + 1];
                for (int start = FirstAffected(members, nesting.FirstMember[s], last, draw), m = start; m < last; m++)
                {
                    affected[nesting.Rows[m]] = m == start || random.NextDouble() < members[m].Some ? 1 : 0;
                }
            }
        }

        return affected;
    }

    /// <summary>The first part at which the chance of some so far passes a draw, or the end.</summary>
    private static int FirstAffected(Chance[] parts, int start, int end, double draw)
    {
        for (Chance sofar = Chance.Empty; start < end; start++)
        {
            sofar = sofar.And(parts[start]);
            if (sofar.Some > draw)
            {
                break;
            }
        }

        return start;
    }

    private static double[] Values(string[] names, IReadOnlyDictionary<string, double> coefficients)
    {
        double[] values = Array.ConvertAll(names, _ => double.NaN);
        foreach ((string name, double value) in coefficients)
        {
            int index = Array.IndexOf(names, name);
            index = index >= 0 ? index : Array.FindIndex(names, known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
            values[index >= 0 ? index : throw new ArgumentException(
                $"The model has no coefficient '{name}'.{Messages.Nearest(name, names)} It has: {Messages.List(names)}.",
                nameof(coefficients))] = value;
        }

        string[] absent = [.. names.Where((_, j) => !double.IsFinite(values[j]))];
        return absent.Length == 0 ? values : throw new ArgumentException(
            $"Every coefficient needs a finite value, but there is none for {Messages.List(absent)}. Give 0 for no effect.",
            nameof(coefficients));
    }
}
