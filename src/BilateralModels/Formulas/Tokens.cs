namespace BilateralModels.Formulas;

internal enum TokenKind
{
    End,
    Name,
    QuotedName,
    Number,
    String,
    Symbol,
}

internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End)
{
    public bool IsName => Kind is TokenKind.Name or TokenKind.QuotedName;

    public double Number => Kind == TokenKind.Number ? NumberText.Parse(Text) : double.NaN;
}

/// <summary>A cursor over the tokens of a formula, which makes errors that point at them.</summary>
internal sealed class Tokens
{
    private readonly string text;
    private int depth;

    public Tokens(string text)
    {
        this.text = text;
        Next = Scan(0);
    }

    public Token Next { get; private set; }

    /// <summary>Where the last token taken ends.</summary>
    public int Taken { get; private set; }

    public bool AtCall => Next.Kind == TokenKind.Name && Follows("(");

    public bool At(string symbol) => Next.Kind == TokenKind.Symbol && Next.Text == symbol;

    /// <summary>Whether a symbol comes straight after the next token.</summary>
    public bool Follows(string symbol) => Scan(Next.End) is { Kind: TokenKind.Symbol } after && after.Text == symbol;

    public Token Take()
    {
        Token token = Next;
        Taken = token.End;
        Next = Scan(token.End);
        return token;
    }

    public bool Take(string symbol)
    {
        bool found = At(symbol);
        _ = found ? Take() : default;
        return found;
    }

    public void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Expected($"'{symbol}'");
        }
    }

    /// <summary>Parses one level deeper, within the limit that keeps the stack safe.</summary>
    public T Nested<T>(Func<T> parse)
    {
        if (++depth > Formula.MostNesting)
        {
            throw Error(Invariant($"It is nested more than {Formula.MostNesting} deep, which is the limit."), Next.Start);
        }

        T result = parse();
        depth--;
        return result;
    }

    public FormulaException Expected(string what)
    {
        string found = Next.Kind == TokenKind.End ? "the formula ends" : $"found {Messages.Quote(text[Next.Start..Next.End])}";
        string hint = At("~") ? " Write only the right-hand side: BilateralData names the response."
            : Next.IsName || Next.Kind is TokenKind.Number or TokenKind.String || Next.Text is "." or "%" or "#" or "$" or "?" or "["
                ? " A column name with spaces or symbols, or that starts with a digit, goes in `back-quotes`."
                : "";
        return Error($"Expected {what}, but {found}.{hint}", Next.Start);
    }

    public FormulaException Error(string problem, int at)
    {
        int from = Math.Max(0, at - 60);
        int to = Math.Min(text.Length, at + 40);
        string excerpt = string.Concat(text[from..to].Select(c => char.IsControl(c) ? ' ' : c));
        return new(
            Invariant($"The formula has an error at position {at + 1}. {problem}\n  {excerpt}\n  {new string(' ', at - from)}^"), at + 1);
    }

    private static bool InName(char c) => char.IsLetterOrDigit(c) || c is '_' or '.'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private Token Scan(int start)
    {
        start = Skip(start, char.IsWhiteSpace);
        if (start == text.Length)
        {
            return new(TokenKind.End, "", start, start);
        }

        char c = text[start];
        char after = start + 1 < text.Length ? text[start + 1] : ' ';
        if (c is '`' or '"' or '\'')
        {
            int close = text.IndexOf(c, start + 1);
            return close < 0 ? throw Error($"This {c} is never closed.", start)
                : text[(start + 1)..close].Trim() is not { Length: > 0 } inner ? throw Error("There is nothing between the quotes.", start)
                : new(c == '`' ? TokenKind.QuotedName : TokenKind.String, inner, start, close + 1);
        }

        (TokenKind kind, int end) = char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(after)) ? (TokenKind.Number, EndOfNumber(start))
            : char.IsLetter(c) || c == '_' || (c == '.' && InName(after)) ? (TokenKind.Name, Skip(start, InName))
            : (TokenKind.Symbol, start + (c is '<' or '>' or '=' or '!' && after == '=' ? 2 : 1));
        var token = new Token(kind, text[start..end], start, end);
        return kind == TokenKind.Number && !double.IsFinite(token.Number)
            ? throw Error(
                $"{Messages.Quote(token.Text)} is not a number. A column name that starts with a digit goes in `back-quotes`.", start)
            : token;
    }

    private int EndOfNumber(int start)
    {
        int end = Skip(start, InName);
        return text[end - 1] is 'e' or 'E' && end < text.Length && text[end] is '+' or '-' ? Skip(end + 1, InName) : end;
    }

    private int Skip(int at, Func<char, bool> test)
    {
        while (at < text.Length && test(text[at]))
        {
            at++;
        }

        return at;
    }
}
