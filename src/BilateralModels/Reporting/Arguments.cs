namespace BilateralModels.Reporting;

/// <summary>Refuses a null among several arguments, by its name.</summary>
internal static class Arguments
{
    public static void NotNull(
        object first, object second, object? third = null, [CallerArgumentExpression(nameof(first))] string? firstName = null,
        [CallerArgumentExpression(nameof(second))] string? secondName = null,
        [CallerArgumentExpression(nameof(third))] string? thirdName = null)
    {
        ArgumentNullException.ThrowIfNull(first, firstName);
        ArgumentNullException.ThrowIfNull(second, secondName);
        if (thirdName is not null)
        {
            ArgumentNullException.ThrowIfNull(third, thirdName);
        }
    }
}
