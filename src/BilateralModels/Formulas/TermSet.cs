namespace BilateralModels.Formulas;

/// <summary>Distinct terms in the order written. A term is the ascending indexes of its variables.</summary>
internal sealed class TermSet
{
    private readonly List<int[]> terms = [];
    private readonly HashSet<string> keys = [];

    public int Count => terms.Count;

    public static TermSet Of(int[] term)
    {
        var set = new TermSet();
        set.Add(term);
        return set;
    }

    /// <summary>Adds another set's terms to this one.</summary>
    public TermSet Add(TermSet other)
    {
        other.terms.ForEach(Add);
        return this;
    }

    public TermSet Without(TermSet other)
    {
        terms.RemoveAll(term => other.keys.Contains(Key(term)));
        keys.ExceptWith(other.keys);
        return this;
    }

    public TermSet Cross(TermSet other)
    {
        var crossed = new TermSet();
        terms.ForEach(left => other.terms.ForEach(right => crossed.Add(Union(left, right))));
        return crossed;
    }

    /// <summary>The one term that has every variable of these.</summary>
    public TermSet Joined() => Count == 0 ? this : Of(terms.Aggregate(Union));

    /// <summary>Main effects, then two-way interactions and so on, each in the order written.</summary>
    public int[][] ByDegree() => [.. terms.OrderBy(term => term.Length)];

    private static string Key(int[] term) => string.Join(':', term);

    private static int[] Union(int[] left, int[] right)
    {
        int[] union = [.. left, .. Array.FindAll(right, v => Array.BinarySearch(left, v) < 0)];
        Array.Sort(union);
        return union.Length <= Formula.MostNesting
            ? union
            : throw new FormulaException(Invariant($"An interaction has more than {Formula.MostNesting} variables, which is the limit."));
    }

    private void Add(int[] term)
    {
        if (keys.Add(Key(term)))
        {
            terms.Add(term);
        }

        if (Count > Formula.MostColumns)
        {
            throw new FormulaException(
                Invariant($"The formula has more than {Formula.MostColumns} terms, which is the limit. ")
                + "Ask for fewer interactions: (a + b + c)^2 stops at pairs, where a * b * c does not.");
        }
    }
}
