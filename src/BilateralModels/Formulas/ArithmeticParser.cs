namespace BilateralModels.Formulas;

/// <summary>Reads arithmetic with the usual precedence, in which -x^2 is -(x^2). A comparison gives 0 or 1.</summary>
internal sealed class ArithmeticParser(Tokens tokens)
{
    private const int MostOperations = 500;
    private static readonly string[] Functions = ["log", "log2", "log10", "sqrt", "exp", "abs", "I", "factor", "ns", "offset"];

    public Arithmetic Comparison() => Chain(Sum, "<", "<=", ">", ">=", "==", "!=");

    public Arithmetic Call()
    {
        Token name = tokens.Take();
        string key = name.Text.ToLowerInvariant();
        Func<double, double, double> function = key switch
        {
            "i" => (x, _) => x,
            "log" => (x, _) => Math.Log(x),
            "log2" => (x, _) => Math.Log2(x),
            "log10" => (x, _) => Math.Log10(x),
            "sqrt" => (x, _) => Math.Sqrt(x),
            "exp" => (x, _) => Math.Exp(x),
            "abs" => (x, _) => Math.Abs(x),
            "factor" or "ns" or "offset" => throw tokens.Error($"{name.Text}() cannot go inside another function.", name.Start),
            _ => throw tokens.Error(
                $"There is no function {Messages.Quote(name.Text)}.{Messages.Nearest(name.Text, Functions)} The functions are "
                + $"{Messages.List(Functions)}. A column name with parentheses goes in `back-quotes`.",
                name.Start),
        };
        return new(key, function, Parenthesized());
    }

    private static Func<double, double, double> Operator(string symbol) => symbol switch
    {
        "+" => (a, b) => a + b,
        "-" => (a, b) => a - b,
        "*" => (a, b) => a * b,
        "/" => (a, b) => a / b,
        "^" => (a, b) => b == 2 ? a * a : Math.Pow(a, b),
        "<" => (a, b) => a < b ? 1 : 0,
        "<=" => (a, b) => a <= b ? 1 : 0,
        ">" => (a, b) => a > b ? 1 : 0,
        ">=" => (a, b) => a >= b ? 1 : 0,
        "==" => (a, b) => a == b ? 1 : 0,
        _ => (a, b) => a != b ? 1 : 0,
    };

    private Arithmetic Sum() => Chain(Product, "+", "-");

    private Arithmetic Product() => Chain(Signed, "*", "/");

    private Arithmetic Chain(Func<Arithmetic> operand, params string[] symbols)
    {
        Arithmetic value = operand();
        for (int links = 0; Array.Exists(symbols, tokens.At); links++)
        {
            Token symbol = tokens.Take();
            value = new(symbol.Text, Operator(symbol.Text), value, operand());
            if (links > 0 && symbols[0] == "<")
            {
                throw tokens.Error("Comparisons cannot be chained. For a range, write I((x > 1) * (x < 2)).", symbol.Start);
            }

            if (value.Height > MostOperations)
            {
                throw tokens.Error(Invariant($"It chains more than {MostOperations} operations, which is the limit."), symbol.Start);
            }
        }

        return value;
    }

    private Arithmetic Signed()
    {
        if (tokens.Take("-"))
        {
            return new("-", (x, _) => -x, tokens.Nested(Signed));
        }

        if (tokens.Take("+"))
        {
            return tokens.Nested(Signed);
        }

        Arithmetic value = tokens.At("(") ? Parenthesized()
            : tokens.AtCall ? Call()
            : tokens.Next.IsName ? Arithmetic.OfColumn(tokens.Take().Text)
            : tokens.Next.Kind == TokenKind.Number ? new(tokens.Take().Number)
            : throw tokens.Expected("a number or a column name");
        return tokens.Take("^") ? new("^", Operator("^"), value, tokens.Nested(Signed)) : value;
    }

    private Arithmetic Parenthesized()
    {
        tokens.Expect("(");
        Arithmetic value = tokens.Nested(Comparison);
        tokens.Expect(")");
        return value;
    }
}
