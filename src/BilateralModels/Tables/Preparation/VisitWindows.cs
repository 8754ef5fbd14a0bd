using VisitWindow = (string Name, double Target, double From, double To);

namespace BilateralModels.Data;

/// <summary>Assigns visits to the windows of a schedule, and keeps each organ's nearest to each target.</summary>
internal static class VisitWindows
{
    // Months worked out from days carry rounding, which must not decide an edge or a tie. This is under a second in any unit.
    private const double SameTime = 1e-9;

    public static Table KeepNearest(Table table, string name, string time, VisitWindow[] windows, MatchedRows organs)
    {
        windows = Checked(windows);
        double[] times = ColumnChecks.NumbersOf(table, time);
        int[] codes = Array.ConvertAll(
            times, at => Array.FindIndex(windows, window => at >= window.From - SameTime && at <= window.To + SameTime));
        List<int> kept = [];
        int outside = codes.Count(code => code < 0) - times.Count(double.IsNaN);
        int further = 0;
        int ties = 0;
        foreach (ArraySegment<int> rows in Partition.Cross(organs.Parts, Partition.OfCodes(codes, windows.Length)).Parts())
        {
            if (codes[rows[0]] < 0)
            {
                continue;
            }

            double Distance(int row) => Math.Abs(times[row] - windows[codes[row]].Target);
            double least = rows.Min(Distance);
            int[] nearest = [.. rows.Where(row => Distance(row) <= least + SameTime).OrderBy(row => times[row])];
            kept.Add(nearest is [var first, var second, ..] && times[second] - times[first] <= SameTime
                ? throw organs.Repeated(first, second, time)
                : nearest[0]);
            further += rows.Count - 1;
            ties += nearest.Length > 1 ? 1 : 0;
        }

        if (kept.Count == 0 && table.RowCount > 0)
        {
            throw new BilateralDataException($"No value of '{time}' lies in any window. Give the windows in the unit of that column.");
        }

        string[] levels = Array.ConvertAll(windows, window => window.Name);
        var coding = Coding.OfText(codes.Length, row => codes[row] < 0 ? "" : levels[codes[row]]);
        int lost = organs.Parts.Count - kept.Select(row => organs.Parts.Codes[row]).Distinct().Count();
        Table result = table.With(name, new Column(coding).Listed(coding, levels))
            .Filter([.. kept.Order()], [.. organs.Cautions, .. table.Find(time).Guesses]);
        return result
            .Noting(Invariant($"The windows of '{time}' kept {kept.Count} of {Messages.Count(table.RowCount, "visit")}. ")
                + Invariant($"They dropped {outside} outside every window, and {further} beside a nearer one")
                + (ties == 0 ? "." : $", counting {Messages.Count(ties, "tie")} in which the earlier visit was kept."))
            .Warned(organs.Untimed(time, "They fit no window, and were dropped."), result.ColumnNames)
            .Warned(lost == 0 ? null : Caution.Of("no-visit-in-windows", $"The windows of '{time}' dropped every visit of "
                + $"{Messages.Count(lost, organs.Noun)}. Widen them if that was not meant.", ("count", lost)).Naming(time),
                result.ColumnNames);
    }

    private static VisitWindow[] Checked(VisitWindow[] windows)
    {
        VisitWindow[] sorted = [.. windows.Select(window => window with { Name = CellText.Value(window.Name) }).OrderBy(one => one.Target)];
        foreach ((int k, VisitWindow window) in sorted.Index())
        {
            string? fault = window.Name.Length == 0 || sorted.Take(k).Any(other => CellText.Alike(other.Name, window.Name))
                    ? "needs a name of its own, which is not a mark of a missing value"
                : !(double.IsFinite(window.Target) && window.From <= window.Target && window.Target <= window.To)
                    ? "must have its target between its ends. Write it as (name, target, from, to)"
                : k > 0 && window.From < sorted[k - 1].To ? $"overlaps {Messages.Quote(sorted[k - 1].Name)}. Windows may share only an end"
                : null;
            if (fault is not null)
            {
                throw new ArgumentException($"The window {Messages.Quote(window.Name)} {fault}.", nameof(windows));
            }
        }

        return sorted.Length > 0 ? sorted : throw new ArgumentException("List at least one window.", nameof(windows));
    }
}
