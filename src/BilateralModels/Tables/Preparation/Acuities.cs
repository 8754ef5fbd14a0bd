namespace BilateralModels.Data;

/// <summary>A scale of visual acuity.</summary>
public enum AcuityScale
{
    /// <summary>The logarithm of the minimum angle of resolution: 0 for 6/6 and 1 for 6/60. Lower is better.</summary>
    LogMar,

    /// <summary>The Snellen fraction as a number: 1 for 6/6 and 0.1 for 6/60.</summary>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "It is the scale's name.")]
    Decimal,

    /// <summary>ETDRS letters, 85 − 50 logMAR, as a whole number from 0 to 100: 85 for 6/6 and 35 for 6/60.</summary>
    Letters,
}

/// <summary>Turns a column of acuities, as a clinic writes them, into numbers on one scale.</summary>
internal sealed class Acuities
{
    // The decimal acuities that Schulze-Bonsel and others (2006) measured, for counting fingers at 30 cm.
    private const double CountingFingers = 0.014, HandMovements = 0.005;

    private const double LettersAtZero = 85, MostLetters = 100;

    // A spreadsheet's counts of days for 1927 and 2064, between which lie the dates that it makes of fractions.
    private const double LeastSerial = 10_000, MostSerial = 60_000;

    private readonly Table table;
    private readonly string from;
    private readonly AcuityScale? numbersAre;
    private readonly KeyValuePair<string, double>[] given;
    private readonly Coding coding;
    private readonly int[] counts;
    private readonly double[] numbers;

    public Acuities(Table table, string from, AcuityScale? numbersAre, IReadOnlyDictionary<string, double>? logMarOf)
    {
        this.table = table;
        this.from = from;
        this.numbersAre = numbersAre is { } scale ? Defined(scale, nameof(numbersAre)) : null;
        given = [.. logMarOf?.Select(pair => KeyValuePair.Create(pair.Key.Trim(), pair.Value)) ?? []];
        if (Array.Find(given, pair => pair.Value is < AcuityText.BestLogMar or > AcuityText.WorstLogMar) is ({ } label, var value))
        {
            throw new ArgumentOutOfRangeException(nameof(logMarOf), value, Invariant(
                $"Give {Messages.Quote(label)} a logMAR from {AcuityText.BestLogMar} to {AcuityText.WorstLogMar}, or NaN for missing."));
        }

        coding = table.Find(from).Factor;
        counts = new int[coding.Labels.Length + 1];
        Array.ForEach(coding.Codes, code => counts[code + 1]++);

        // No acuity has thousands, so either mark starts the decimals.
        numbers = Array.ConvertAll(coding.Labels, text => NumberText.Parse(text.Replace(',', '.')));
    }

    private enum Source
    {
        Chart,
        PartOfLine,
        Published,
        Given,
        NoAcuity,
    }

    public Table AddTo(string name, AcuityScale scale)
    {
        _ = Defined(scale, nameof(scale));
        (double LogMar, Source Source)[] read = Arrays.Make(coding.Labels.Length, Read);
        bool IsOnScale(int k) => read[k].Source == Source.Chart && scale == numbersAre && !double.IsNaN(numbers[k]);
        double[] values = Arrays.Make(read.Length, k => IsOnScale(k) ? numbers[k] : FromLogMar(read[k].LogMar, scale));
        int[] Of(Source source) => Arrays.Where(read.Length, k => read[k].Source == source);
        int[] beyond = Arrays.Where(read.Length, k => scale == AcuityScale.Letters && Letters(read[k].LogMar) is < 0 or > MostLetters);
        bool distances = Array.Exists(Of(Source.Published), k => AcuityText.HasDistance(coding.Labels[k]));
        var column = new Column(Arrays.Gather([double.NaN, .. values], coding.Codes, shift: 1));
        return table.With(name, column.WithGuesses(table.Find(from).Guesses))
            .Noting(Of(Source.Given) is [_, ..] own ? $"Column '{name}' has the values that were given for {Counted(own)}." : null)
            .Warned(Of(Source.Published) is [_, ..] low ? Caution.Of("acuity-assigned", $"Column '{name}' has published values for "
                + $"{Counted(low)}: logMAR 1.85 for counting fingers and 2.30 for hand movements (Schulze-Bonsel and others 2006)"
                + $"{(distances ? ", whatever the distance" : "")}. Report that, or give others with 'logMarOf'.", Rows(low)).Naming(name)
                : null, name)
            .Warned(Of(Source.NoAcuity) is [_, ..] blind ? Caution.Of("acuity-not-measurable", $"Column '{name}' is missing for "
                + $"{Counted(blind)}, since light perception and its absence are not acuities. These are the worst eyes, so an analysis "
                + "without them looks better than the truth. Nor can KeepBetterOrgan and KeepWorseOrgan rank them: an eye with no light "
                + "perception may be kept as the better, or passed over as the worse. Report their number, and before choosing an eye give "
                + "them values with 'logMarOf', such as 2.7 for PL and 3.0 for NPL.", Rows(blind))
                .Naming(name) : null, name)
            .Warned(Of(Source.PartOfLine) is [_, ..] partial ? Caution.Of("acuity-partial", $"Column '{name}' has the value of the whole "
                + $"line for {Counted(partial)}, which do not say how many letters were gained or missed.", Rows(partial)).Naming(name)
                : null, name)
            .Warned(beyond.Length > 0 ? Caution.Of("acuity-off-chart", $"Column '{name}' has 0 or 100 letters for {Counted(beyond)}, which "
                + "lie beyond the chart. LogMAR keeps them apart.", Rows(beyond)).Naming(name) : null, name);
    }

    private static AcuityScale Defined(AcuityScale scale, string argument) =>
        Enum.IsDefined(scale) ? scale : throw new ArgumentOutOfRangeException(argument, scale, "Use a member of AcuityScale.");

    private static double Letters(double logMar) =>
        Math.Round(LettersAtZero - logMar * AcuityText.LettersPerLogMar, MidpointRounding.AwayFromZero);

    // The logarithm and back leaves 6/12 a last digit short of 0.5, on the wrong side of a threshold.
    private static double FromLogMar(double logMar, AcuityScale scale) => scale switch
    {
        AcuityScale.Decimal => NumberText.AsShown(Math.Pow(10, -logMar), digits: 14),
        AcuityScale.Letters => Math.Clamp(Letters(logMar), 0, MostLetters) + 0.0,
        _ => logMar + 0.0,
    };

    private (string, double) Rows(int[] labels) => ("count", labels.Sum(k => counts[k + 1]));

    private string Counted(int[] labels) =>
        $"{Messages.Count(Rows(labels).Item2, "row")} with {Messages.List(Arrays.Gather(coding.Labels, labels))}";

    private (double LogMar, Source Source) Read(int k)
    {
        string label = coding.Labels[k];
        LowVision? grade = AcuityText.GradeOf(label);
        int own = Array.FindIndex(given, pair => CellText.Alike(pair.Key, label));
        own = own >= 0 || grade is null ? own
            : Array.FindIndex(given, pair => AcuityText.GradeOf(pair.Key) == grade && !AcuityText.HasDistance(pair.Key));
        return own >= 0 ? (given[own].Value, Source.Given)
            : grade is LowVision.CountingFingers ? (-Math.Log10(CountingFingers), Source.Published)
            : grade is LowVision.HandMovements ? (-Math.Log10(HandMovements), Source.Published)
            : grade is not null ? (double.NaN, Source.NoAcuity)
            : AcuityText.LogMarOf(label, out bool partial) is var line && !double.IsNaN(line)
                ? (line, partial ? Source.PartOfLine : Source.Chart)
            : (OfNumber(k), Source.Chart);
    }

    private double OfNumber(int k)
    {
        double number = numbers[k];
        double logMar = numbersAre switch
        {
            AcuityScale.LogMar => number,
            AcuityScale.Decimal => -Math.Log10(number),
            AcuityScale.Letters when number is >= 0 and <= MostLetters && double.IsInteger(number) =>
                (LettersAtZero - number) / AcuityText.LettersPerLogMar,
            _ => double.NaN,
        };
        return logMar is >= AcuityText.BestLogMar and <= AcuityText.WorstLogMar ? logMar : throw Unreadable(k, number);
    }

    private BilateralDataException Unreadable(int k, double number)
    {
        string label = coding.Labels[k];

        // The date of a fraction is often shown without its year.
        bool date = (number is >= LeastSerial and <= MostSerial && double.IsInteger(number)) || WrittenDate.Of(label) is not null
            || DateText.IsDate(label) || label.AsSpan().ContainsAny("月월")
            || (label.Split('/') is [{ Length: 2 } a, { Length: 2 } b] && (a[0] == '0' || b[0] == '0'));
        string fault = date
            ? "which is a date. Excel turns a fraction such as 6/12 or 6/60 into a date as it is typed or as a CSV file is opened. "
                + "Read the original export, or format the column as text and enter those acuities again"
            : double.IsNaN(number)
                ? "which is neither a Snellen fraction such as 6/12 or 20/40-2, nor CF, HM, PL or NPL. Correct it, or give its logMAR, "
                    + "or NaN for missing, with 'logMarOf'"
            : numbersAre is null ? "which could be logMAR, decimal acuity or letters. Say which with 'numbersAre'"
            : $"which is not on the scale {numbersAre}. Correct it or 'numbersAre', or if it is a code, give its logMAR with 'logMarOf'";
        return new($"In column '{from}', {table.Place(Array.IndexOf(coding.Codes, k))} has {Messages.Quote(label)}, {fault}.");
    }
}
