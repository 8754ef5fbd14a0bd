namespace BilateralModels.HypothesisTests;

/// <summary>
/// One block of a table: the effect of a covariate, or the interaction of several, with those that modify it held at some values.
/// Every row is a contrast of rows of the design, so it means the same however the formula is coded.
/// </summary>
/// <param name="Formula">The formula.</param>
/// <param name="All">Its covariates.</param>
/// <param name="Changed">Those that are compared. With several, the contrasts are differences of differences.</param>
/// <param name="Held">Those that share a term with them, and their values.</param>
internal sealed record Comparison(Formula Formula, Covariate[] All, Covariate[] Changed, (Covariate Covariate, Setting Value)[] Held)
{
    // With more combinations of the modifiers' levels than this, only their reference levels get a block.
    private const int MostCombinations = 8;

    /// <summary>The variables of a crude fit, in order.</summary>
    public int[] Variables
    {
        get
        {
            int[] own = [.. Changed.Concat(Held.Select(held => held.Covariate)).SelectMany(covariate => covariate.Variables)];
            return Formula.WithOffsets(Arrays.Where(Formula.Variables.Length, v => Formula.FactorsOf(v).All(own.Contains)));
        }
    }

    /// <summary>Each choice of a setting other than the reference for every changed covariate.</summary>
    public IEnumerable<Setting[]> Choices => Product(Changed.Select(changed => changed.Settings.Where((_, k) => k != changed.Reference)));

    /// <summary>Choices whose contrasts span the whole effect.</summary>
    public IEnumerable<Setting[]> Probes => Product(Changed.Select(changed => changed.Probes.AsEnumerable()));

    /// <summary>The blocks of a formula: each covariate's, and then each interaction that no larger one holds.</summary>
    public static IEnumerable<Comparison> Of(Formula formula, Covariate[] all)
    {
        Covariate[][] terms = [.. formula.Terms.Select(term => term.SelectMany(formula.FactorsOf).ToArray())
            .Select(term => Array.FindAll(all, covariate => covariate.Variables.Intersect(term).Any()))];
        foreach (Covariate covariate in all)
        {
            Covariate[] modifiers =
                [.. all.Where(other => other != covariate && terms.Any(term => term.Contains(covariate) && term.Contains(other)))];
            bool each = modifiers.Aggregate(
                1.0, (count, other) => count * (other.Codes is null ? 1 : other.Settings.Length)) <= MostCombinations;
            foreach (Setting[] values in Product(
                modifiers.Select(other => each && other.Codes is not null ? other.Settings : [other.Typical])))
            {
                yield return new(formula, all, [covariate], [.. modifiers.Zip(values)]);
            }
        }

        foreach (Covariate[] term in terms.Where(term => term.Length > 1)
            .DistinctBy(term => string.Join(' ', term.Select(one => one.Variables[0]))))
        {
            if (!terms.Any(larger => larger.Length > term.Length && term.All(larger.Contains)))
            {
                yield return new(formula, all, term, []);
            }
        }
    }

    /// <summary>The contrast of a choice against the reference, in a coding of some of the formula's variables, or of all.</summary>
    public double[] Contrast(Setting[] choice, FormulaEncoding coding, int[]? variables)
    {
        double[] contrast = new double[coding.Names.Length];
        double[] size = new double[contrast.Length];
        foreach ((int lowered, Setting[] corner) in Corners(choice).Index())
        {
            // An offset has no covariate, and cancels like everything else that is not changed.
            VariableValues[] values = Arrays.Make(Formula.Variables.Length, _ => new VariableValues(null, [[0]]));
            foreach ((Covariate covariate, Setting setting) in All.Select(one => (one, one.Typical)).Concat(Held)
                .Concat(Changed.Zip(corner)))
            {
                foreach ((int v, VariableValues value) in covariate.Variables.Zip(setting.Values))
                {
                    values[v] = value;
                }
            }

            for (int v = 0; v < values.Length; v++)
            {
                if (Formula.FactorsOf(v) is [_, _, ..] factors)
                {
                    values[v] = new(null, [[factors.Aggregate(1.0, (product, k) => product * values[k].Numbers![0][0])]]);
                }
            }

            double[] row = coding.Row(Arrays.Gather(values, variables));
            Vectors.AddScaled(contrast, int.PopCount(lowered) % 2 == 0 ? 1 : -1, row);
            Vectors.AddScaled(size, 1, Array.ConvertAll(row, Math.Abs));
        }

        // What should cancel must not be left as a rounding error, which a test would count as a degree of freedom.
        return Arrays.Make(contrast.Length, j => Math.Abs(contrast[j]) < Tolerances.LastDigit * size[j] ? 0 : contrast[j]);
    }

    /// <summary>A choice with some of its covariates taken back to their reference. The bits of a corner's position say which.</summary>
    public IEnumerable<Setting[]> Corners(Setting[] choice) =>
        Product(Changed.Select((changed, k) => new[] { choice[k], changed.Settings[changed.Reference] }));

    /// <summary>The members at any choice, among those at the levels that are held.</summary>
    public Func<Setting[], Units> Members(Sample sample)
    {
        (int[] Codes, int Level)[] held =
            [.. Held.Where(one => one.Covariate.Codes is not null)
                .Select(one => (one.Covariate.Codes!, LevelOf(one.Covariate, one.Value)))];
        long Key(Func<int, int> level) => Changed.Index().Aggregate(0L, (key, one) => key * one.Item.Settings.Length + level(one.Index));
        Dictionary<long, int[]> members = Arrays.Where(sample.Count, m => Array.TrueForAll(held, one => one.Codes[m] == one.Level))
            .GroupBy(m => Key(k => Changed[k].Codes?[m] ?? 0)).ToDictionary(cell => cell.Key, cell => cell.ToArray());
        return choice =>
            new(sample, members.GetValueOrDefault(Key(k => Changed[k].Codes is null ? 0 : LevelOf(Changed[k], choice[k])), []));
    }

    private static int LevelOf(Covariate covariate, Setting setting) => Array.IndexOf(covariate.Settings, setting);

    private static IEnumerable<Setting[]> Product(IEnumerable<IEnumerable<Setting>> sets) =>
        sets.Aggregate((IEnumerable<Setting[]>)[[]], (heads, set) =>
            heads.SelectMany(head => set.Select(Setting[] (last) => [.. head, last])));
}
