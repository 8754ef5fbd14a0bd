namespace BilateralModels.Disposition;

/// <summary>The cluster, subgroup and member formulas of a model, parsed.</summary>
internal sealed record DispositionFormulas(Formula Cluster, Formula Subgroup, Formula Member, DispositionForm Form)
{
    public bool IsNested => Subgroup.Terms.Length > 0;

    public string[] ColumnsUsed => [.. Member.ColumnsUsed, .. Subgroup.ColumnsUsed, .. Cluster.ColumnsUsed];

    /// <summary>Sorts rows into their units, and checks that each covariate belongs to the level of its formula.</summary>
    public Nesting Arrange(Membership membership, int[] rows)
    {
        Nesting nesting = membership.Arrange(rows, IsNested);
        Array.ForEach(Cluster.ColumnsUsed, name => membership.RequireConstant(nesting, name, false, Cluster.AsksForFactor(name)));
        Array.ForEach(IsNested ? Subgroup.ColumnsUsed : [], name =>
            membership.RequireConstant(nesting, name, true, Subgroup.AsksForFactor(name)));
        return nesting;
    }
}

/// <summary>
/// The three formulas with their levels and knots. The columns are the cluster's, the subgroup's and then the member's. The
/// coefficients are a mean for each cluster and subgroup column, an excess for each, and then one for each member column.
/// </summary>
internal sealed class DispositionTerms
{
    private const string Mean = "mean:", Excess = "excess:";

    private readonly FormulaEncoding cluster, subgroup, member;
    private readonly Lazy<FittedRange[]> ranges;

    public DispositionTerms(DispositionFormulas formulas, Table table, int[] rows)
    {
        FormulaEncoding Bind(Formula formula) => FormulaEncoding.Bind(formula, table, rows, weights: null);
        Formulas = formulas;
        cluster = Bind(formulas.Cluster);
        subgroup = Bind(formulas.Subgroup);
        member = Bind(formulas.Member);
        ranges = new(() => FittedRange.Of(table, rows, cluster, subgroup, member));

        // Subgroups and members have no intercept, but it is dropped only now so that their factors keep a reference level.
        string[] shared = [.. cluster.Names, .. subgroup.Names[Dropped(subgroup)..]];
        string[] own = member.Names[Dropped(member)..];
        Shared = shared.Length;
        ColumnNames = [.. shared.Select(name => Mean + name), .. own];
        Names = [.. ColumnNames[..Shared], .. shared.Select(name => Excess + name), .. own];
    }

    public DispositionFormulas Formulas { get; }

    public bool IsWeibull => Formulas.Form == DispositionForm.Weibull;

    public string[] Names { get; }

    public string[] ColumnNames { get; }

    public int ClusterWidth => cluster.Names.Length;

    /// <summary>The number of cluster and subgroup columns.</summary>
    public int Shared { get; }

    public int Width => ColumnNames.Length;

    /// <summary>The formula of the members, and those of the clusters and the subgroups, each for its means and for its excesses.</summary>
    public FormulaPart[] Parts =>
    [
        new(member, 2 * Shared - Dropped(member)),
        new(cluster, 0, "mean"),
        new(cluster, Shared, "excess", "the aggregation"),
        new(subgroup, ClusterWidth - Dropped(subgroup), "mean"),
        new(subgroup, Shared + ClusterWidth - Dropped(subgroup), "excess", "the aggregation"),
    ];

    /// <summary>The formulas with only some variables of one of <see cref="Parts"/>.</summary>
    public DispositionFormulas Within(int part, int[] variables)
    {
        Formula Kept(FormulaEncoding coding) => coding.Formula.Within(coding == Parts[part].Coding ? variables : []);
        return Formulas with { Cluster = Kept(cluster), Subgroup = Kept(subgroup), Member = Kept(member) };
    }

    public IEnumerable<Caution> Cautions(Table table) => new[] { cluster, subgroup, member }.SelectMany(formula => formula.Cautions(table));

    /// <inheritdoc cref="RowCoding.Extrapolation(Table)"/>
    public Func<int, Caution?> Extrapolation(Table table) => FittedRange.Check(ranges.Value, table);

    /// <summary>All columns for some rows of any table, or for all. A row that lacks a value is marked, and holds finite filler.</summary>
    public (OrganColumns Columns, bool[] Missing) Encode(Table table, int[]? rows)
    {
        (OrganColumns outer, bool[] missing) = cluster.Encode(table, rows);
        (OrganColumns inner, bool[] missingInner) = subgroup.Encode(table, rows);
        (OrganColumns own, bool[] missingOwn) = member.Encode(table, rows);
        return (
            new([.. outer.Columns, .. inner.Columns[Dropped(subgroup)..], .. own.Columns[Dropped(member)..]], own.Offset),
            Arrays.Make(missing.Length, i => missing[i] || missingInner[i] || missingOwn[i]));
    }

    /// <summary>
    /// The coefficients of a term, and the larger terms that hold it. A cluster or subgroup term has its means and its excesses, unless a
    /// prefix picks one of the two.
    /// </summary>
    /// <exception cref="ModelException">There is no such term or coefficient.</exception>
    public (List<int> Coefficients, List<Term> Larger) Find(string name)
    {
        name = name.Trim();
        bool means = name.StartsWith(Mean, StringComparison.OrdinalIgnoreCase);
        bool excesses = name.StartsWith(Excess, StringComparison.OrdinalIgnoreCase);
        string bare = name[(means ? Mean.Length : excesses ? Excess.Length : 0)..];
        List<int> found = [];
        List<Term> larger = [];
        void Add(FormulaEncoding encoding, string term, int start)
        {
            int[] Shifted(Term match) => Array.ConvertAll(match.Columns, j => start + j);
            if (encoding.FindTerm(term) is { } match)
            {
                found.AddRange(Shifted(match));
                larger.AddRange(encoding.TermsContaining(match).Select(other => other with { Columns = Shifted(other) }));
            }
        }

        foreach (int side in means ? [0] : excesses ? [Shared] : new[] { 0, Shared })
        {
            Add(cluster, bare, side);
            Add(subgroup, bare, side + ClusterWidth - Dropped(subgroup));
        }

        Add(member, name, 2 * Shared - Dropped(member));
        if (found.Count == 0)
        {
            found.AddRange(Arrays.Where(Names.Length, j => Names[j].Equals(name, StringComparison.OrdinalIgnoreCase)).Take(1));
        }

        string[] terms = [.. new[] { member, subgroup, cluster }.SelectMany(encoding => encoding.Formula.TermNames).Union(Names)];
        return found.Count > 0 ? (found, larger) : throw new ModelException(
            $"The model has no term {Messages.Quote(name)}.{Messages.Nearest(name, terms)} Name one of {Messages.List(terms)}.");
    }

    /// <summary>The logits of a row's three dispositions, and its two excesses.</summary>
    public Logits LogitsOf(OrganColumns columns, int row, double[] coefficients)
    {
        double Sum(int from, int to, int shift)
        {
            double sum = 0;
            for (int j = from; j < to; j++)
            {
                sum += columns[row, j] * coefficients[shift + j];
            }

            return sum;
        }

        double outerExcess = Sum(0, ClusterWidth, Shared);
        double innerExcess = Sum(ClusterWidth, Shared, Shared);
        double outer = Sum(0, ClusterWidth, 0) + outerExcess;
        double inner = outer + Sum(ClusterWidth, Shared, 0) + innerExcess;
        double own = Sum(Shared, Width, Shared) + (columns.Offset?[row] ?? 0);
        return new(outer, outerExcess, inner, innerExcess, inner + (IsWeibull ? 1 - Logits.Hazard(own) : own));
    }

    private static int Dropped(FormulaEncoding encoding) => encoding.HasIntercept ? 1 : 0;
}

/// <summary>The linear predictors of one member.</summary>
internal readonly record struct Logits(double Cluster, double ClusterExcess, double Subgroup, double SubgroupExcess, double Member)
{
    public Mixing Outer => Mixing.Of(Cluster, ClusterExcess);

    public Mixing Inner => SubgroupExcess == 0 ? Mixing.None : Mixing.Of(Subgroup, SubgroupExcess);

    /// <summary>The logarithm of the member's risk when nothing is known of its relatives.</summary>
    public double LogRisk => Outer.Log + Inner.Log + Chance.Log(Member);

    /// <summary>The Weibull form's exp(xᵀβ). The cap lies far past a disposition of 0, and keeps squares finite.</summary>
    public static double Hazard(double predictor) => Math.Exp(Math.Min(predictor, 100));
}
