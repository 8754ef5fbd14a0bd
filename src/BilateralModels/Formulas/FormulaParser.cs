namespace BilateralModels.Formulas;

/// <summary>Reads a formula by R's rules. From loosest to tightest, the operators are + and -, * and /, :, and ^.</summary>
internal sealed class FormulaParser(string text, bool mixed)
{
    private const int MostSplineDegrees = 50;

    private readonly Tokens tokens = new(text);
    private readonly List<Variable> variables = [];
    private readonly Dictionary<string, int> indexes = [];
    private readonly List<string> mentioned = [];
    private readonly RandomTermParser random = new(mixed);
    private bool intercept = true;
    private bool removing;

    public Formula Parse()
    {
        tokens.Take("~");
        if (tokens.Next.Kind == TokenKind.End)
        {
            throw tokens.Error("It is empty. Write \"1\" for a model with only an intercept.", tokens.Next.Start);
        }

        int[][] terms = Sum().ByDegree();
        if (tokens.Next.Kind != TokenKind.End)
        {
            throw tokens.At("|") ? random.Misplaced(tokens) : tokens.Expected("an operator such as '+'");
        }

        var used = new bool[variables.Count];
        Array.ForEach(terms, term => Array.ForEach(term, v => used[v] = true));
        int[] kept = Arrays.Where(used.Length, v => used[v] || variables[v].Kind == VariableKind.Offset);
        return new(
            text.Trim(),
            intercept,
            Array.ConvertAll(kept, v => variables[v]),
            Array.ConvertAll(terms, term => Array.ConvertAll(term, v => Array.BinarySearch(kept, v))),
            [.. new HashSet<string>(mentioned)])
        {
            Groupings = random.Groupings(tokens),
        };
    }

    private TermSet Sum()
    {
        var terms = new TermSet();
        bool minus = tokens.Take("-");
        _ = minus || tokens.Take("+");
        do
        {
            removing ^= minus;
            TermSet operand = Product();
            removing ^= minus;
            terms = minus ? terms.Without(operand) : terms.Add(operand);
        }
        while ((minus = tokens.Take("-")) || tokens.Take("+"));

        return terms;
    }

    private TermSet Product()
    {
        TermSet terms = Interaction();
        while (tokens.At("*") || tokens.At("/"))
        {
            Token symbol = tokens.Take();
            TermSet right = Interaction();
            TermSet crossed = Cross(symbol.Text == "*" ? terms : terms.Joined(), right, symbol);
            terms = (symbol.Text == "*" ? terms.Add(right) : terms).Add(crossed);
        }

        return terms;
    }

    private TermSet Interaction()
    {
        TermSet terms = Power();
        while (tokens.At(":"))
        {
            Token symbol = tokens.Take();
            terms = Cross(terms, Power(), symbol);
        }

        return terms;
    }

    private TermSet Cross(TermSet left, TermSet right, Token symbol) => left.Count > 0 && right.Count > 0
        ? left.Cross(right)
        : throw tokens.Error(
            $"'{symbol.Text}' needs a term on each side, not a number or an offset. For arithmetic, write I(...).", symbol.Start);

    private TermSet Power()
    {
        TermSet terms = Atom();
        if (!tokens.At("^"))
        {
            return terms;
        }

        // R reads x^2 as x, which is never what its author meant.
        Token symbol = tokens.Take();
        if (terms.Count < 2)
        {
            throw tokens.Error("'^' crosses the terms of a sum, as in (a + b)^2. For a power of a number, write I(x^2).", symbol.Start);
        }

        TermSet power = terms;
        int highest = WholeNumber("the highest order of interaction", Formula.MostColumns);
        for (int degree = 1, before = 0; degree < highest && power.Count > before; degree++)
        {
            before = power.Count;
            power = terms.Cross(power);
        }

        return power;
    }

    private TermSet Atom()
    {
        if (tokens.Take("("))
        {
            bool hadIntercept = intercept;
            bool alone = tokens.Next.Number == 1 && tokens.Follows("|");
            TermSet inner = tokens.Nested(Sum);
            if (tokens.At("|"))
            {
                random.Read(tokens, alone, removing);
                intercept = hadIntercept;
            }

            tokens.Expect(")");
            return inner;
        }

        Token start = tokens.Next;
        if (start.Kind == TokenKind.Number)
        {
            intercept = start.Number is 0 or 1
                ? tokens.Take().Number == 1 != removing
                : throw tokens.Error(
                    "The only numbers that are terms are 1 and 0, for the intercept. For arithmetic, write I(...).", start.Start);
            return new();
        }

        Variable variable = tokens.AtCall ? Call()
            : start.IsName ? new(VariableKind.Column, tokens.Take().Text, Arithmetic.OfColumn(start.Text))
            : throw tokens.Expected("a column name");
        mentioned.AddRange(variable.Columns);
        if (variable.Columns.Length == 0 && variable.Kind != VariableKind.Offset)
        {
            throw tokens.Error($"{Messages.Quote(variable.Name)} uses no column, so it is a constant.", start.Start);
        }

        if (!indexes.TryGetValue(variable.Key, out int index))
        {
            indexes[variable.Key] = index = variables.Count;
            variables.Add(variable);
        }
        else if (variable.Reference is not null)
        {
            variables[index] = (variables[index].Reference ?? variable.Reference) == variable.Reference
                ? variables[index] with { Reference = variable.Reference }
                : throw tokens.Error($"The factor '{variable.Name}' is given two reference levels. Choose one.", start.Start);
        }

        return variable.Kind != VariableKind.Offset ? TermSet.Of([index])
            : removing ? throw tokens.Error("An offset cannot be subtracted. Write + offset(-x).", start.Start)
            : new();
    }

    private Variable Call()
    {
        Token name = tokens.Next;
        string Spelled() => text[name.Start..tokens.Taken].Replace("`", "", StringComparison.Ordinal);
        var arithmetic = new ArithmeticParser(tokens);
        string function = name.Text.ToLowerInvariant();
        if (function is not ("factor" or "as.factor" or "ns" or "offset"))
        {
            Arithmetic number = arithmetic.Call();
            return new(VariableKind.Number, Spelled(), number);
        }

        tokens.Take();
        tokens.Expect("(");
        if (function is "factor" or "as.factor")
        {
            return Factor();
        }

        Arithmetic value = arithmetic.Comparison();
        int degrees = 0;
        if (function == "ns")
        {
            _ = tokens.Take(",") ? 0 : throw tokens.Expected("',' and the degrees of freedom, as in ns(age, 3)");
            SkipLabel("df");
            degrees = WholeNumber("the degrees of freedom", MostSplineDegrees);
        }

        tokens.Expect(")");
        return new(function == "ns" ? VariableKind.Spline : VariableKind.Offset, Spelled(), value) { DegreesOfFreedom = degrees };
    }

    private Variable Factor()
    {
        string column = tokens.Next.IsName ? tokens.Take().Text : throw tokens.Expected("a column name");
        string? reference = null;
        if (tokens.Take(","))
        {
            SkipLabel("ref");
            string sign = tokens.Take("-") ? "-" : "";
            reference = tokens.Next.Kind is TokenKind.End or TokenKind.Symbol
                ? throw tokens.Expected("the reference level")
                : sign + tokens.Take().Text;
        }

        tokens.Expect(")");
        return new(VariableKind.Factor, column, Arithmetic.OfColumn(column)) { Reference = reference };
    }

    private void SkipLabel(string label)
    {
        if (tokens.Next.IsName && tokens.Follows("="))
        {
            _ = tokens.Next.Text.Equals(label, StringComparison.OrdinalIgnoreCase)
                ? tokens.Take()
                : throw tokens.Error($"The only named argument here is {label}.", tokens.Next.Start);
            tokens.Take();
        }
    }

    private int WholeNumber(string meaning, int most) =>
        double.IsInteger(tokens.Next.Number) && tokens.Next.Number >= 1 && tokens.Next.Number <= most
        ? (int)tokens.Take().Number
        : throw tokens.Error(Invariant($"Expected {meaning}, a whole number from 1 to {most}."), tokens.Next.Start);
}
