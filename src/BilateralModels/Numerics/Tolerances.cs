namespace BilateralModels.Numerics;

/// <summary>What counts as nothing. A threshold that belongs to one algorithm alone is a named constant beside it.</summary>
internal static class Tolerances
{
    /// <summary>A few units in a double's last place: no narrower bracket or smaller relative change can be seen.</summary>
    public const double LastDigit = 1e-15;

    /// <summary>A pivot below this share of its diagonal has lost all but three digits, so the matrix is taken as singular.</summary>
    public const double Pivot = 1e-13;

    /// <summary>The relative error that a sum of some thousands of terms can gather.</summary>
    public const double Rounding = 1e-12;

    /// <summary>What is left, as a share of their size, when terms that went through a linear solve should cancel.</summary>
    public const double Cancellation = 1e-9;

    /// <summary>
    /// Log-likelihoods this close are equally high: climbs to one peak differ by less, and no test could tell them apart.
    /// </summary>
    public const double SameHeight = 1e-8;

    /// <summary>A Newton step this short is the last one needed, since the error that it leaves is about its square.</summary>
    public const double LastStep = 1e-7;

    /// <summary>The share of a direction that may stray into a subspace which was found by differences or by a climb.</summary>
    public const double Stray = 1e-6;

    /// <summary>The relative step of a central difference, near the cube root of the precision, where its two errors balance.</summary>
    public const double Difference = 1e-5;

    /// <summary>The least chance that is told apart from 0. The vector exponential stops just below it.</summary>
    public const double Least = 1e-300;

    /// <summary>A positive number that can still be divided by, or multiplied by a small one, without leaving the range.</summary>
    public const double Underflow = 1e-290;

    /// <summary>The same for a number that will be squared.</summary>
    public const double SquareUnderflow = 1e-140;
}
