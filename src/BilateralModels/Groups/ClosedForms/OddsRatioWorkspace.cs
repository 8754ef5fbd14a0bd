namespace BilateralModels.Groups;

/// <summary>
/// The odds-ratio model with a ψ for each group. It is Donner's per-group model in other terms, whose closed forms reach the edges,
/// where ψ is 0 or infinite, exactly.
/// </summary>
internal sealed class OddsRatioWorkspace(int size) : GroupWorkspace(ClassicModel.Donner, DependenceScope.PerGroup, size)
{
    public override InvertedTest Profile(Tally[] groups, int index, Parameter parameter, CancellationToken cancellation)
    {
        var alone = new RegressionSolver(new OddsRatioModel(), DependenceScope.Common, 1);
        alone.Fit([groups[index]], cancellation);
        return alone.Profile(groups, 0, parameter, cancellation);
    }

    protected override (double Estimate, double Error) Describe(double value, in GroupInformation share, double rate, in GroupCells cells)
    {
        double psi = rate is 0 or 1 ? 1 : 4 * cells.None * cells.Both / (cells.One * cells.One);

        // The delta method on log ψ.
        double byRate = cells.NoneByRate / cells.None - 2 * cells.OneByRate / cells.One + cells.ByRate / cells.Both;
        double byRho = cells.ByDependence * (1 / cells.None + 4 / cells.One + 1 / cells.Both) + share.Follow * byRate;
        double error = psi * double.Hypot(byRate * Math.Sqrt(share.Variance), byRho / Math.Sqrt(share.OnDependence));
        return (psi, share.OnEdge || !(share.OnDependence > 0) ? double.PositiveInfinity : error);
    }
}
