namespace BilateralModels.Data;

/// <summary>What was seen in a subject. The codes are doubles so that vector code can compare them.</summary>
internal static class Outcomes
{
    public const double None = 0;
    public const double FirstOnly = 1;
    public const double SecondOnly = 2;
    public const double Both = 3;
    public const double LoneUnaffected = 4;
    public const double LoneAffected = 5;

    public static bool IsLone(double outcome) => outcome >= LoneUnaffected;

    public static bool FirstAffected(double outcome) => ((int)outcome & 1) != 0;

    public static bool SecondAffected(double outcome) => ((int)outcome & 2) != 0;
}
