using System.Text.RegularExpressions;

namespace BilateralModels.Data;

/// <summary>The grades of sight below any chart.</summary>
internal enum LowVision
{
    CountingFingers,
    HandMovements,
    LightPerception,
    NoLightPerception,
}

/// <summary>Reads visual acuity as clinics write it.</summary>
internal static partial class AcuityText
{
    /// <summary>A line of a chart is 0.1 logMAR, and has five letters.</summary>
    public const double LettersPerLogMar = 50;

    /// <summary>20/8, which is better than any chart's last line. A fraction beyond it is upside down, or something else.</summary>
    public const double BestLogMar = -0.4;

    /// <summary>Worse than any value that is given to blindness.</summary>
    public const double WorstLogMar = 4;

    // Charts are read at up to 20 feet, or at 6 metres.
    private const double Feet = 20, Metres = 6;

    private static readonly Dictionary<string, LowVision> Grades = new (LowVision Grade, string Names)[]
    {
        (LowVision.CountingFingers, "CF FC COUNTFINGERS COUNTSFINGERS COUNTINGFINGERS FINGERCOUNTING"),
        (LowVision.HandMovements, "HM HANDMOVEMENT HANDMOVEMENTS HANDMOTION HANDMOTIONS"),
        (LowVision.LightPerception, "PL LP POL LIGHTPERCEPTION PERCEPTIONOFLIGHT"),
        (LowVision.NoLightPerception, "NPL NLP NOPL NOLP NPOL NOLIGHTPERCEPTION NOPERCEPTIONOFLIGHT"),
    }.SelectMany(row => row.Names.Split(' ').Select(name => (name, row.Grade))).ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The grade that a label names, with or without a distance as in "CF at 1 m", or null.</summary>
    public static LowVision? GradeOf(string label) =>
        Grades.TryGetValue(Spacing().Replace(Distance().Replace(label, ""), ""), out LowVision grade) ? grade : null;

    public static bool HasDistance(string label) => Distance().IsMatch(label);

    /// <summary>The logMAR of a Snellen fraction with the letters gained or missed, as in 6/9-2, or NaN if the label is not one.</summary>
    /// <param name="label">The label.</param>
    /// <param name="partial">Whether it says that letters were gained or missed, but not how many.</param>
    public static double LogMarOf(string label, out bool partial)
    {
        GroupCollection parts = Fraction().Match(label.Replace('\u2212', '-').Replace('\u2013', '-')).Groups;
        partial = parts["partial"].Success;
        double distance = NumberText.Parse(parts["distance"].Value.Replace(',', '.'));
        double size = NumberText.Parse(parts["size"].Value.Replace(',', '.'));
        int letters = parts["letters"].Captures.Sum(count => int.Parse(count.Value.Replace(" ", ""), CultureInfo.InvariantCulture));
        double line = Math.Log10(size / distance);
        bool upsideDown = size == Metres && distance > Metres;
        return distance <= Feet && !upsideDown && line is >= BestLogMar and <= WorstLogMar ? line - letters / LettersPerLogMar : double.NaN;
    }

    /// <summary>Whether a label could hardly be anything but an acuity. A fraction such as 1/8 could be a dilution.</summary>
    public static bool IsAcuity(string label) =>
        GradeOf(label) is not null || (label is ['6', '/', ..] or ['2', '0', '/', ..] && !double.IsNaN(LogMarOf(label, out _)));

    // A leading zero, as in 06/12, comes from a date.
    [GeneratedRegex(
        @"^(?<distance>([1-9][0-9]?|0(?=[.,]))([.,][0-9]+)?) ?/ ?(?<size>[1-9][0-9]{0,4}([.,][0-9]{1,2})?)"
            + @" ?\(?((?<letters>[-+] ?[1-5])[ /]?){0,2}(?<partial>[-+]|p|pt|part|partial)?\)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Fraction();

    [GeneratedRegex(
        @" ?(@|\bat)? ?\(?[0-9]+([.,/][0-9]+)? ?(c?m|met(re|er)s?|ft|feet|foot|'|in|inch(es)?)\.?\)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex Distance();

    [GeneratedRegex("[ ._/]")]
    private static partial Regex Spacing();
}
