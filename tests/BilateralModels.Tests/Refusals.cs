namespace BilateralModels.Tests;

/// <summary>Lets a property pass over random data that cannot be fitted, and over no others.</summary>
internal static class Refusals
{
    /// <summary>The result, or null if it is refused in the words of a ground that holds. Any other refusal is thrown.</summary>
    public static T? UnlessRefused<T>(Func<T> fit, params (bool Holds, string Words)[] grounds)
        where T : class
    {
        try
        {
            return fit();
        }
        catch (BilateralException refusal) when (grounds.Any(ground => ground.Holds && refusal.Message.Contains(ground.Words)))
        {
            return null;
        }
    }
}
