namespace BilateralModels.Mixed;

/// <summary>The units of one random intercept, such as sites, and the unit of each row of a design.</summary>
/// <remarks>The values of the columns together name a unit. Codes count from 0, and labels are the units' names.</remarks>
internal sealed record RandomLevel(string[] Columns, int[] Codes, string[] Labels)
{
    public string Name => string.Join(':', Columns);

    public int Count => Labels.Length;

    /// <summary>The level of some columns, for a design whose rows are the given rows of a table.</summary>
    public static RandomLevel Of(string[] columns, Table table, int[] rows, List<Caution> warnings)
    {
        Ids[] ids = Array.ConvertAll(columns, name => Ids.Match(table, name));
        warnings.AddRange(ids.SelectMany(one => one.Cautions));
        int[] codes = new int[rows.Length];
        List<string> labels = [];
        foreach ((int c, Ids one) in ids.Index())
        {
            Dictionary<long, int> known = [];
            for (int i = 0; i < rows.Length; i++)
            {
                long key = (long)codes[i] * one.Count + one.Codes[rows[i]];
                if (known.TryAdd(key, known.Count) && c == ids.Length - 1)
                {
                    labels.Add(LabelIn(columns, table, rows[i])!);
                }

                codes[i] = known[key];
            }
        }

        return new(columns, codes, [.. labels]);
    }

    /// <summary>The name of a row's unit, or null if an id is missing.</summary>
    public static string? LabelIn(string[] columns, Table table, int row)
    {
        Column[] ids = Array.ConvertAll(columns, name => table.Find(name).AsIds);
        return Array.Exists(ids, id => id.IsMissing(row)) ? null
            : string.Join(':', ids.Select(id => NumericCodes.WithoutZeroDecimals(id.Text(row)!, id.Numbers?[row]).ToString()));
    }

    /// <summary>Two rows that share a unit here but not in another level, or null if these units lie within the other's.</summary>
    public (int First, int Second)? Straddling(int[] other)
    {
        int[] first = Arrays.Make(Count, _ => -1);
        for (int i = 0; i < Codes.Length; i++)
        {
            first[Codes[i]] = first[Codes[i]] < 0 ? i : first[Codes[i]];
            if (other[i] != other[first[Codes[i]]])
            {
                return (first[Codes[i]], i);
            }
        }

        return null;
    }

    public bool IsWithin(RandomLevel other) => Straddling(other.Codes) is null;

    /// <summary>
    /// The columns of a design that are constant within each unit, as the intercept is, or nearly so, as an arm is after a few subjects
    /// cross over. Each has its sum of squares within the units.
    /// </summary>
    public (int Column, double Within)[] BetweenColumns(KernelRows rows)
    {
        const double MostShareWithin = 0.1;
        (int Row, Segment Segment)[] places = [.. rows.RowsWithSegments(1)];
        double Squares(int column, Func<int, int> unitOf)
        {
            // Welford's update, which is exactly 0 for a constant.
            var weights = new double[Count];
            var means = new double[Count];
            double sum = 0;
            void Add(int unit, double value, double weight)
            {
                double gap = value - means[unit];
                double before = weights[unit];
                weights[unit] += weight;
                means[unit] = before == 0 ? value : means[unit] + gap * weight / weights[unit];
                sum += before == 0 ? 0 : gap * gap * weight * before / weights[unit];
            }

            foreach ((int row, Segment segment) in places)
            {
                Add(unitOf(row), rows.First[row, column], rows.Weight?[row] ?? 1);
                Add(unitOf(row), (rows.Second ?? rows.First)[row, column], segment.Lone ? 0 : rows.Weight?[row] ?? 1);
            }

            return sum;
        }

        return
        [
            .. Enumerable.Range(0, rows.Width).Select(j => (Column: j, Within: Squares(j, row => Codes[row])))
                .Where(one => one.Within == 0 || one.Within < MostShareWithin * Squares(one.Column, _ => 0)),
        ];
    }

    /// <summary>Refuses a level whose variance the data cannot estimate.</summary>
    public void RequireInformative(ModelFrame design, bool copiesAreUnits)
    {
        KernelRows rows = design.Matrix;
        string member = design.Layout.Names.Member;
        Tally[] units = Tallies(rows, null, copiesAreUnits);
        string name = Messages.Quote(Name);
        string? fault = Count < 2 ? $"{name} has only one value, so it has no variance. Check the column, or drop the random term."
            : Array.TrueForAll(units, unit => unit.Organs <= 1) ? OneRowEach(Name, member)
            : Columns is [var column] && design.Encoding.LevelsOf(column) is not null
                ? $"{name} is both a factor of the formula and a random intercept, which leaves the intercept nothing to explain. Keep one."
            : !Array.Exists(units, unit => unit.Affected > 0 && unit.Affected < unit.Organs)
                ? $"Within each value of {name} all responses are the same, so its variance has no finite estimate. "
                    + "Analyse one response for each, or use GeeRegression."
            : null;
        if (fault is not null)
        {
            throw new ModelException(fault);
        }
    }

    /// <summary>The responses of each unit among some rows, which are all rows in order unless their places are given.</summary>
    public Tally[] Tallies(KernelRows rows, int[]? places, bool copiesAreUnits)
    {
        var units = new Tally[Count];
        for (int i = 0; i < rows.Rows; i++)
        {
            units[Codes[places?[i] ?? i]] += Tally.Of(rows.Outcome, copiesAreUnits ? null : rows.Weight, i, 1);
        }

        return units;
    }

    public static string OneRowEach(string name, string member) =>
        $"Each value of {Messages.Quote(name)} has only one {member}, so its intercept cannot be told from chance. Remove that level: "
        + "an intercept for each eye needs repeated visits, from ClusterData.FromVisits.";
}
