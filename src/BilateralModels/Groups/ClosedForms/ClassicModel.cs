namespace BilateralModels.Groups;

/// <summary>The models whose cells are polynomials in the rate and linear in the dependence, which the fast core relies on.</summary>
internal enum ClassicModel
{
    Donner,
    Rosner,
    Dallal,
}
