namespace BilateralModels.Data;

/// <summary>Keeps the better or the worse of each subject's organs.</summary>
internal static class OrganChoice
{
    public static Table Keep(Table table, string value, bool lowerIsBetter, string subject, string organ, string? time, bool better)
    {
        ArgumentNullException.ThrowIfNull(organ);
        var organs = new MatchedRows(table, subject, organ);
        int[] ranks = table.Find(value).Numbers is null ? OrderedText(table, value) : Sorting.Ranks(table, value);
        int[] sides = table.Find(organ).AsIds.Factor.Codes;
        int sign = lowerIsBetter == better ? 1 : -1;
        Partition occasions = time is null ? organs.Subjects : Partition.Cross(organs.Subjects, Times(table, time));
        List<int> kept = [];
        int ties = 0;
        int alone = 0;
        int unmeasured = 0;
        int unranked = 0;
        foreach (ArraySegment<int> rows in occasions.Parts())
        {
            int[] rivals = [.. rows.DistinctBy(row => organs.Parts.Codes[row]).OrderBy(row => sides[row])];
            RequireOneValueEach(table, rows, rivals, organs, ranks, (value, subject, organ, time));
            int[] measured = Array.FindAll(rivals, row => ranks[row] >= 0);

            // The usual reason for a missing value beside a fellow's is that the organ is too poor to measure.
            int[] candidates = better ? measured : [.. rivals.Except(measured)];
            int chosen = measured.Length == 2 ? measured.MinBy(row => sign * ranks[row]) : candidates.FirstOrDefault(rivals[0]);
            kept.AddRange(rows.Where(row => organs.Parts.Codes[row] == organs.Parts.Codes[chosen]));
            ties += measured is [var one, var other] && ranks[one] == ranks[other] ? 1 : 0;
            unranked += rivals.Length == 2 && measured.Length == 0 ? 1 : 0;
            alone += rivals.Length == 1 ? 1 : 0;
            unmeasured += rivals.Length == 2 && measured.Length == 1 ? 1 : 0;
        }

        string which = better ? "better" : "worse";
        string noun = time is null ? "subject" : "visit";
        string byLabel = $"The first in the order {Messages.List(table.Find(organ).AsIds.Factor.Labels)} was kept as the {which}.";
        bool blind = Array.Exists(table.Find(value).Guesses, guess => guess.Code == "acuity-not-measurable");
        const string GiveValues = "Give PL and NPL values with 'logMarOf' in table.WithAcuity, and choose by logMAR.";
        string ifBoth = !blind ? "" : " Light perception and its absence are both missing, so an eye with no light perception may have "
            + $"been {(better ? "kept over" : "passed over for")} one that sees. {GiveValues}";
        string ifOne = !blind ? "" : " Do not drop an eye with light perception or none: that passes over the blind eye, as does a fit "
            + $"while its value is missing. {GiveValues}";
        Caution[] guesses =
        [
            .. organs.Cautions, .. SuspectValues.InCovariates(table, [value]), .. SuspectValues.Guesses(table, time is null ? [] : [time]),
        ];
        return table.Filter([.. kept.Order()], guesses)
            .Noting(Invariant($"Kept {kept.Count} of {Messages.Count(table.RowCount, "row")}: those of the {which} organ, which has the ")
                + $"{(sign > 0 ? "lower" : "higher")} '{value}'.")
            .Warned(ties == 0 ? null : Caution.Of("organs-tied", $"Both organs have the same '{value}' in "
                + $"{Messages.Count(ties, noun)}. {byLabel}", ("count", ties)).Naming(value), table.ColumnNames)
            .Warned(unranked == 0 ? null : Caution.Of("organs-unranked", $"Neither organ has a '{value}' in "
                + $"{Messages.Count(unranked, noun)}. {byLabel}{ifBoth}", ("count", unranked)).Naming(value), table.ColumnNames)
            .Warned(alone == 0 ? null : Caution.Of("organ-alone", $"Only one organ has a row in {Messages.Count(alone, noun)}, and it "
                + $"was kept as the {which}.", ("count", alone)).Naming(value), table.ColumnNames)
            .Warned(unmeasured == 0 ? null : Caution.Of("organ-unmeasured", $"One of two organs has no '{value}' in "
                + $"{Messages.Count(unmeasured, noun)}, and was taken to be the worse. If it was only not measured, drop its row first."
                + ifOne, ("count", unmeasured)).Naming(value), table.ColumnNames);
    }

    // Snellen fractions and stray text get the message that says how to make numbers of them.
    private static int[] OrderedText(Table table, string value) => TimeOrder.Of(table, value) is { Doubt: null } order
        ? order.Ranks
        : ColumnChecks.NumbersOf(table, value).Select(number => double.IsNaN(number) ? -1 : (int)number).ToArray();

    private static Partition Times(Table table, string time)
    {
        ColumnChecks.RequireComplete(table, time, table.Find(time), "their fellow organs cannot be found");
        (int[] ranks, string[] labels, _) = TimeOrder.Of(table, time);
        return Partition.OfCodes(ranks, labels.Length);
    }

    private static void RequireOneValueEach(
        Table table, ArraySegment<int> rows, int[] rivals, MatchedRows organs, int[] ranks,
        (string Value, string Subject, string Organ, string? Time) names)
    {
        if (rivals.Length > 2)
        {
            throw new BilateralDataException(
                $"The rows with {table.KeyAt(rows[0], [names.Subject])} have more than two organs in column '{names.Organ}': "
                + $"{Messages.List(rivals.Select(row => table.Find(names.Organ).AsIds.Text(row)!))}. Correct the labels.");
        }

        foreach (int row in rows)
        {
            int first = Array.Find(rivals, rival => organs.Parts.Codes[rival] == organs.Parts.Codes[row]);
            if (ranks[row] != ranks[first])
            {
                throw names.Time is not null ? organs.Repeated(first, row, names.Time) : new BilateralDataException(
                    $"Column '{names.Value}' differs between {table.Places(first, row)}, which both have "
                    + $"{table.KeyAt(row, [names.Subject, names.Organ])}. To choose at each visit, name its column with 'time'. To follow "
                    + "one organ throughout, choose by a column from table.WithBaseline.");
            }
        }
    }
}
