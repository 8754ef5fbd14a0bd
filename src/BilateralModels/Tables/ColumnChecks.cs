namespace BilateralModels.Data;

/// <summary>Decides whether a text column can serve as numbers or as a factor, and explains when it cannot.</summary>
internal static class ColumnChecks
{
    private const int MostDigitLabels = 12;
    private const string MarkRemedy = "Say which with new ReadOptions { DecimalMark = ',' } or '.'";

    private static readonly string[] Currencies =
    [
        "EUR", "USD", "GBP", "CHF", "JPY", "CNY", "RMB", "INR", "AUD", "CAD", "NZD", "SGD", "HKD", "TWD", "KRW", "SEK", "NOK", "DKK", "PLN",
        "CZK", "HUF", "RON", "RUB", "TRY", "ILS", "AED", "SAR", "EGP", "ZAR", "NGN", "KES", "BRL", "MXN", "ARS", "THB", "MYR", "IDR", "PKR",
        "kr", "kr.", "Rs", "Rs.", "Fr.",
    ];

    /// <summary>The column as numbers. Text counts if all of it is numbers, or true and false.</summary>
    public static double[] NumbersOf(Table table, string name)
    {
        Column column = table.Find(name);
        if (column.Numbers is not null)
        {
            return column.Numbers;
        }

        Coding coding = column.Factor;
        if (Array.TrueForAll(coding.Labels, label => CellText.IsAnyOf(label, ["false", "true"])))
        {
            return Column.Values(coding, label => label.Equals("true", StringComparison.OrdinalIgnoreCase) ? 1 : 0);
        }

        if (!column.Undecided && !Array.Exists(coding.Labels, IsWord))
        {
            return Column.Values(coding, NumberText.Parse);
        }

        throw new BilateralDataException(
            (Fault(table, name, column) ?? AcuityFault(table, name, column)
                ?? $"Column '{name}' must hold numbers here, but {Example(table, column, IsWord)}") + ".");
    }

    /// <summary>Refuses a key that some rows lack.</summary>
    /// <param name="table">The table.</param>
    /// <param name="name">The key's name.</param>
    /// <param name="column">Its values.</param>
    /// <param name="consequence">What cannot be done for those rows.</param>
    public static void RequireComplete(Table table, string name, Column column, string consequence)
    {
        if (column.HasMissing && Arrays.Where(column.Count, column.IsMissing) is var rows)
        {
            throw new BilateralDataException(
                $"Column '{name}' is missing in {Messages.Count(rows.Length, "row")}, starting at {table.Place(rows[0])}, "
                + $"so {consequence}. Fill it in, or drop the rows with table.Where(row => !row.IsMissing(\"{name}\")).");
        }
    }

    /// <summary>Whether a column's labels are visual acuities as a clinic writes them.</summary>
    public static bool AreAcuities(string[] labels) =>
        labels.Any(label => label.AsSpan().ContainsAnyInRange('0', '9')) && labels.Any(AcuityText.IsAcuity)
        && 2 * labels.Count(label => AcuityText.IsAcuity(label) || IsNumber(label)) > labels.Length;

    /// <summary>Refuses text that would become a factor though it was probably meant as a measurement.</summary>
    public static void RequireLabels(Table table, string name, bool inFormula = true)
    {
        if (table.Find(name) is { ListedLevels: null } column && Fault(table, name, column) is { } fault)
        {
            string quoted = name.All(char.IsLetterOrDigit) ? name : $"`{name}`";
            throw new BilateralDataException(
                $"{fault}. If its values are categories, {(inFormula ? $"write factor({quoted})" : "list them with table.WithLevels")}.");
        }
    }

    /// <summary>The column as whole numbers from 0 up. Missing values are left to the caller.</summary>
    public static double[] CountsOf(Table table, string name, string rule, double most = NumberText.LeastRounded)
    {
        double[] counts = NumbersOf(table, name);
        int row = Array.FindIndex(counts, count => count < 0 || count > most || (!double.IsNaN(count) && !double.IsInteger(count)));
        return row < 0 ? counts : throw new BilateralDataException(
            $"Column '{name}' must hold {rule}, but {table.Place(row)} has {Messages.Quote(table.Find(name).Text(row))}. "
            + "Correct the value.");
    }

    private static string? Fault(Table table, string name, Column column)
    {
        string[] labels = column.Factor.Labels;
        if (!Array.Exists(labels, label => label.AsSpan().ContainsAnyInRange('0', '9')))
        {
            return null;
        }

        if (!Array.Exists(labels, label => !IsNumber(label)))
        {
            static Predicate<string> Shows(Marks mark) => label => DecimalMarks.Of(label) == mark;
            if (Array.Exists(labels, Shows(Marks.Comma)) && Array.Exists(labels, Shows(Marks.Point)))
            {
                return $"Column '{name}' mixes decimal marks: {Example(table, column, Shows(Marks.Comma))}, and "
                    + $"{Example(table, column, Shows(Marks.Point))}. Write all of its numbers with the same mark";
            }

            if (column.Undecided || Array.Exists(labels, IsWord))
            {
                string example = Example(table, column, Array.Exists(labels, IsWord) ? IsWord : label => label.Contains('.'));
                return $"In column '{name}', {example}, where the mark could start the decimals or group the thousands. "
                    + (table.IsFromFile ? $"{MarkRemedy}, and write every number that way" : "Pass numbers, or write them as in 1234.5");
            }

            bool codes = labels.Length <= MostDigitLabels && Array.TrueForAll(labels, label => double.IsInteger(NumberText.Parse(label)));
            return column.DeclaredText && codes ? null
                : $"Column '{name}' holds numbers stored as text: {Example(table, column, _ => true)}. Pass numbers, or write I({name})";
        }

        // A few cells such as "unknown" do not make dates categories.
        if (2 * labels.Count(DateText.IsDate) >= labels.Count(label => label.AsSpan().ContainsAnyInRange('0', '9')))
        {
            return Array.Exists(labels, AcuityText.IsAcuity) ? Acuities(table, name, column)
                : $"Column '{name}' holds dates or times: {Example(table, column, DateText.IsDate)}. "
                    + "Derive a number from them, such as years since entry with table.WithTimeSinceFirstVisit";
        }

        if (Array.Exists(labels, label => IsNumber(label) && label.AsSpan().ContainsAnyInRange('0', '9')))
        {
            return AcuityFault(table, name, column)
                ?? $"Column '{name}' mixes numbers and text: {Example(table, column, label => !IsNumber(label))}, which is not a number. "
                + "Correct it, or list it in ReadOptions.MissingValues if it marks a missing value";
        }

        string[] amounts = Array.FindAll(labels, label => label.AsSpan().ContainsAnyInRange('0', '9'));

        // "CAD 1" to "CAD 3" are grades, and "1 month" and "6 months" are visits unless there are many.
        bool grades = Array.TrueForAll(amounts, label => char.IsLetter(label[0]) && label.Count(char.IsAsciiDigit) == 1);
        string? Singular(string? unit) => amounts.Length > MostDigitLabels ? unit?.TrimEnd('s') : unit;
        return !grades && Unit(amounts[0]) is { } unit && amounts.Length > MostDigitLabels * (labels.Length - amounts.Length)
            && Array.TrueForAll(amounts, label => Singular(unit)!.Equals(Singular(Unit(label)), StringComparison.OrdinalIgnoreCase))
            ? $"Column '{name}' holds numbers with a unit or symbol: {Example(table, column, amounts.Contains)}. "
                + $"Remove the {Messages.Quote(unit)} to use them as numbers"
            : null;
    }

    // One CF among numbers is enough: to call it missing would drop the worst eyes.
    private static string? AcuityFault(Table table, string name, Column column) =>
        AreAcuities(column.Factor.Labels) ? Acuities(table, name, column) : null;

    private static string Acuities(Table table, string name, Column column) =>
        $"Column '{name}' seems to hold visual acuities: {Example(table, column, AcuityText.IsAcuity)}. "
        + $"Make numbers of them with table.WithAcuity(\"logMar\", from: \"{name}\")";

    private static bool IsWord(string label) => double.IsNaN(NumberText.Parse(label));

    private static bool IsNumber(string label) =>
        !double.IsNaN(NumberText.Parse(label, '.')) || !double.IsNaN(NumberText.Parse(label, ','));

    private static string Example(Table table, Column column, Predicate<string> test)
    {
        bool[] passes = Array.ConvertAll(column.Factor.Labels, test.Invoke);
        int row = Array.FindIndex(column.Factor.Codes, code => code >= 0 && passes[code]);
        row = row >= 0 ? row : Array.FindIndex(column.Factor.Codes, code => code >= 0);
        return $"{table.Place(row)} has {Messages.Quote(column.Text(row))}";
    }

    // What surrounds the number in "12 mg", "45%", "$1,200" or "EUR 19". Ranges, "80+" and names such as "site 2" have none.
    private static string? Unit(string label)
    {
        static bool IsSymbol(char c) =>
            c is '%' or '\'' || char.GetUnicodeCategory(c) == System.Globalization.UnicodeCategory.CurrencySymbol;
        int start = label.AsSpan().IndexOfAnyInRange('0', '9');
        int end = label.AsSpan().LastIndexOfAnyInRange('0', '9') + 1;
        if (start < 0 || !IsNumber(label[start..end]))
        {
            return null;
        }

        string before = label[..start].Trim(' ', '-', '\u00A0');
        string after = label[end..].Trim();
        bool currency = before is [.., '$'] || CellText.IsAnyOf(before, Currencies);
        return (currency || before.All(IsSymbol)) && after.All(c => char.IsLetter(c) || IsSymbol(c) || c is '/' or '\u00B0' or '\u00B2')
            && before + after is { Length: > 0 } unit ? unit : null;
    }
}
