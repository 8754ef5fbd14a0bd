using System.Globalization;
using BilateralModels.Reporting;

namespace BilateralModels.Data;

/// <summary>Warns of what was guessed about the columns that an analysis uses, and of values in them that may not be data.</summary>
internal static class SuspectValues
{
    // With fewer, any value may be far from the others.
    private const int FewestOrdinaryValues = 5;

    private static readonly string[] MissingWords = ["null", "missing", "(blank)", "n.a.", "n.a", "n.d.", "n/k", "n/d", "NaT", "undefined"];

    // Runs of nines, and their neighbours for "refused" and "not applicable".
    private static readonly HashSet<double> MissingCodes =
    [
        9, 77, 88, 97, 98, 99, 99.9, 99.99, 666, 777, 888, 997, 998, 999, 999.9, 999.99, 7777, 8888, 9997, 9998, 9999, 9999.9, 9999.99,
        77777, 88888, 99998, 99999, 999999, 9999999, 99999999, 999999999,
    ];

    public static IEnumerable<string> Guesses(Table table, IEnumerable<string> names) => names.SelectMany(name => table.Find(name).Guesses);

    /// <summary>The warnings for columns that serve as covariates, groups or strata.</summary>
    public static IEnumerable<string> InCovariates(Table table, IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            Column column = table.Find(name);
            foreach (string guess in column.Guesses)
            {
                yield return guess;
            }

            if (column.Placeholders is [_, ..] found)
            {
                yield return $"Column '{name}' has {Messages.List(found)}{(column.Numbers is null ? "" : ", far from its other values")}. "
                    + "That was used as data. If it marks a missing value, list it in ReadOptions.MissingValuesByColumn, or replace it "
                    + "with null in table.With.";
            }

            if (column is { Count: >= FewestOrdinaryValues, Numbers: { } numbers }
                && Array.TrueForAll(numbers, number => double.IsNaN(number) || DateText.IsPackedDate(number)))
            {
                yield return $"Column '{name}' seems to hold dates written as numbers, such as 20240131, whose differences are not times. "
                    + "If so, derive a number from them, such as years since entry.";
            }
        }
    }

    /// <summary>The further warnings for columns that serve as categories.</summary>
    public static IEnumerable<string> InCategories(Table table, IEnumerable<string> names) =>
        names.SelectMany(name => table.Find(name) is { OneSpellingEach: false } column ? column.Codes!.Warnings(name) : []);

    public static string[] Placeholders(Column column) =>
        column.Numbers is { } numbers ? OutlyingCodes(numbers) : Placeholders(column.Factor.Labels);

    public static string[] Placeholders(string[] labels)
    {
        // Beside a plus, a minus is a result.
        bool signs = Array.Exists(labels, label => label.StartsWith('+'));
        return Array.FindAll(labels, label => CellText.IsAnyOf(label, MissingWords) || label is ['.', >= 'A' and <= 'z']
            || (label.StartsWith('-') && MissingCodes.Contains(-NumberText.Parse(label)))
            || !label.AsSpan().ContainsAnyExcept(signs ? "?*_.\"" : "?*_.\"/-\u2013\u2014"));
    }

    // A code is suspect when it lies further from the other values than they do from each other, or is the only negative one.
    private static string[] OutlyingCodes(double[] numbers)
    {
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        int ordinary = 0;
        HashSet<double>? codes = null;
        foreach (double number in numbers)
        {
            if (number >= low && number <= high)
            {
                ordinary++;
            }
            else if (Math.Abs(number) >= 9 && MissingCodes.Contains(Math.Abs(number)))
            {
                (codes ??= []).Add(number);
            }
            else if (double.IsFinite(number))
            {
                (low, high, ordinary) = (Math.Min(low, number), Math.Max(high, number), ordinary + 1);
            }
        }

        return codes is null || ordinary < FewestOrdinaryValues || low == high ? [] :
        [
            .. codes.Where(code => Math.Max(code - high, low - code) > high - low || (code < 0 && low >= 0)).Order()
                .Select(code => code.ToString(CultureInfo.InvariantCulture)),
        ];
    }
}
