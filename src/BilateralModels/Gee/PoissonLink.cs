namespace BilateralModels.Gee;

/// <summary>
/// A link whose complement is always 1. Rate times complement is then the Poisson variance, and no constraint keeps a rate below 1.
/// </summary>
internal sealed class PoissonLink(Link link) : Link
{
    public override string Name => link.Name;

    public override (double Lower, double Upper) Domain => (link.Domain.Lower, double.PositiveInfinity);

    public override LinkValue Evaluate(double eta) => link.Evaluate(eta) with { Complement = 1 };

    internal override (double Log, double Hazard) FarTail(double eta) => link.FarTail(eta);

    internal override unsafe bool Fill(OrganStrip organ, int count, double floor, Lookahead ahead)
    {
        bool extreme = link.Fill(organ, count, floor, ahead);
        new Span<double>(organ.Complement, count).Fill(1);
        (double least, _) = Extremes.Of(organ.Rate, count);
        return extreme && !(least >= floor);
    }
}
