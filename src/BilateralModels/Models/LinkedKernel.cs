namespace BilateralModels.Models;

/// <summary>A model whose own working dependence is the natural one, with θ on the scale of a link instead.</summary>
internal sealed unsafe class LinkedKernel(ModelKernel model, ParameterScale scale) : ModelKernel(Linked(scale, model.Neutral, AtEnd))
{
    // This far out a dependence has reached the end of its range to the last digit, and this far it is near the end but can still move.
    private const double AtEnd = 40, NearEnd = 4;

    public override double SafeDependence => Linked(scale, model.Neutral, NearEnd);

    public override ModelKernel Unlinked => model;

    public override CellTerms Terms(Margin first, Margin second, double theta)
    {
        CellTerms terms = model.Terms(first, second, Natural<OneLane>(scale.Link, theta, out OneLane slope).Value);
        return terms with { ThetaSlope = terms.ThetaSlope * slope.Value };
    }

    public override void Fill(MarginStrip first, MarginStrip second, double? theta, CellStrip cells, int count)
    {
        if (theta is { } common)
        {
            new Span<double>(cells.Theta, count).Fill(common);
        }

        var loop = new Loop(scale.Link, cells, count);
        Simd.Run(ref loop);
        model.Fill(first, second, null, cells, count);
        Strips.Multiply(cells.ThetaSlope, cells.LinkSlope, cells.ThetaSlope, count);
    }

    public override double Matching(Margin margin, double both) => Linked(scale, model.Matching(margin, both), NearEnd);

    private static double Linked(ParameterScale scale, double natural, double end) =>
        natural >= scale.Upper ? end : natural <= scale.Lower ? -end : scale.ToWorking(natural);

    // The slope is made from the rounded dependence, so that it keeps its ratio to the cell that vanishes with it.
    [MethodImpl(Simd.Inline)]
    private static T Natural<T>(DependenceLink link, T theta, out T slope)
        where T : struct, ILanes<T>
    {
        T power = VectorMath.Exp(link == DependenceLink.Atanh ? theta + theta : theta);
        T value = link == DependenceLink.Log ? power : (link == DependenceLink.Logit ? power : power - 1) / (power + 1);
        slope = link == DependenceLink.Log ? value : (1 - value) * (link == DependenceLink.Logit ? value : 1 + value);
        return value;
    }

    private readonly struct Loop(DependenceLink link, CellStrip cells, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0; i < count; i += T.Count)
            {
                T.Store(cells.Theta + i, Natural(link, T.Load(cells.Theta + i), out T slope));
                T.Store(cells.LinkSlope + i, slope);
            }
        }
    }
}
