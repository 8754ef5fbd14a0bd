using System.Text.RegularExpressions;

namespace BilateralModels.Tests.Agreement;

/// <summary>Recognises the two cautions that account for a disagreement. No other caution does.</summary>
internal static partial class Wording
{
    public static bool SaysMaximaAreTied(IEnumerable<string> warnings) => warnings.Any(Tie().IsMatch);

    public static bool SaysLimitsSpanAGap(IEnumerable<string?> notes) => notes.OfType<string>().Any(Gap().IsMatch);

    [GeneratedRegex(@"\b(tie[sd]?|equally (well|high|good))\b", RegexOptions.IgnoreCase)]
    private static partial Regex Tie();

    [GeneratedRegex(@"\b(pieces?|gaps?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Gap();
}
