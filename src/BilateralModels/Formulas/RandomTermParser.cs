namespace BilateralModels.Formulas;

/// <summary>Reads the random intercepts of a formula in lme4's notation, or refuses them where the analysis has none.</summary>
internal sealed class RandomTermParser(bool mixed)
{
    private const int MostLevels = 2;

    private readonly List<string[]> groupings = [];

    /// <summary>Reads from the bar to the closing bracket.</summary>
    /// <remarks>The flags say that only a 1 came before the bar, and that the term is subtracted.</remarks>
    public void Read(Tokens tokens, bool interceptAlone, bool removing)
    {
        Token bar = tokens.Next;
        if (!mixed || removing)
        {
            throw Misplaced(tokens);
        }

        if (!interceptAlone)
        {
            throw tokens.Error(
                "Only intercepts can be random, as in (1 | id), and not slopes. For subjects who change at different speeds, "
                + "use GeeRegression, whose standard errors allow for that.", bar.Start);
        }

        string[] columns = [];
        tokens.Take();
        do
        {
            do
            {
                columns =
                    [.. columns, tokens.Next.IsName && !tokens.AtCall ? tokens.Take().Text : throw tokens.Expected("a column of ids")];
            }
            while (tokens.Take(":"));

            groupings.Add(columns);
        }
        while (tokens.Take("/"));

        if (groupings.Count > MostLevels)
        {
            throw tokens.Error(
                "There can be one level of random intercepts, or two nested ones. Make the outermost a factor of the formula, "
                + "or use GeeRegression with WithSurveyDesign(cluster: ...).", bar.Start);
        }
    }

    public FormulaException Misplaced(Tokens tokens) => tokens.Error(
        mixed ? "Add a random intercept in brackets of its own, as in age + (1 | site)."
            : "Only MixedRegression takes a random term, written as in age + (1 | site). Use it, or remove the term.",
        tokens.Next.Start);

    public string[][] Groupings(Tokens tokens) => !mixed || groupings.Count > 0 ? [.. groupings]
        : throw tokens.Error("It has no random intercept. Add one, such as + (1 | site), or use BilateralRegression.", tokens.Next.Start);
}
