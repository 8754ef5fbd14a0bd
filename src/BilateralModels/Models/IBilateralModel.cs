namespace BilateralModels.Models;

/// <summary>The chance that one organ is affected, with its complement kept apart for accuracy near 1.</summary>
/// <param name="Rate">The chance, π.</param>
/// <param name="Complement">1 − π.</param>
public readonly record struct Margin(double Rate, double Complement)
{
    /// <summary>A margin from its rate alone.</summary>
    public Margin(double rate)
        : this(rate, 1 - rate)
    {
    }
}

/// <summary>The chances of the four outcomes of a subject's two organs.</summary>
/// <param name="None">Neither organ is affected.</param>
/// <param name="FirstOnly">Only the first is.</param>
/// <param name="SecondOnly">Only the second is.</param>
/// <param name="Both">Both are.</param>
public readonly record struct Cells(double None, double FirstOnly, double SecondOnly, double Both)
{
    /// <summary>The chance that exactly one organ is affected.</summary>
    public double One => FirstOnly + SecondOnly;

    internal double Least => Math.Min(Math.Min(None, Both), Math.Min(FirstOnly, SecondOnly));

    /// <summary>The cell of an outcome code.</summary>
    internal double this[int outcome] => outcome switch { 0 => None, 1 => FirstOnly, 2 => SecondOnly, _ => Both };
}

/// <summary>The scale on which a formula for the dependence is linear.</summary>
public enum DependenceLink
{
    /// <summary>The dependence itself.</summary>
    Identity,

    /// <summary>Its logarithm, for one above 0.</summary>
    Log,

    /// <summary>Its logit, for one between 0 and 1.</summary>
    Logit,

    /// <summary>Fisher's z, for one between −1 and 1.</summary>
    Atanh,
}

/// <summary>
/// How a subject's two organs depend on each other. A model of your own needs only these members: the library finds its
/// derivatives numerically and keeps every fit where all four cells are at least 0. It must be safe to call from several threads.
/// </summary>
public interface IBilateralModel
{
    /// <summary>The name that summaries print.</summary>
    string Name { get; }

    /// <summary>The name of the dependence parameter, or null if the model has none. The default is "dependence".</summary>
    string? DependenceName => "dependence";

    /// <summary>The dependence at which the organs are independent whatever their rates, or null if there is no such value.</summary>
    double? Independence { get; }

    /// <summary>Whether the model is defined when a subject's organs have different rates. The default is true.</summary>
    bool AllowsUnequalRates => true;

    /// <summary>The scale on which a formula for the dependence is linear. The default is the identity.</summary>
    DependenceLink DependenceLink => DependenceLink.Identity;

    /// <summary>
    /// The four cells, which must add up to the given margins. Outside the valid region return the negative value, and do
    /// not clamp it: that is how the fitter finds the edge. Products of rates and complements keep their digits in the tails,
    /// where differences do not.
    /// </summary>
    Cells GetCells(Margin first, Margin second, double dependence);
}
