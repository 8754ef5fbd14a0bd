namespace BilateralModels.Links;

/// <summary>The arithmetic of a built-in link, for any register width.</summary>
internal interface ILinkMath
{
    static abstract void Evaluate<T>(T eta, out T rate, out T complement, out T slope)
        where T : struct, ILanes<T>;

    static abstract double Predictor(double rate);

    /// <summary>As <see cref="Link.FarTail"/>, for tails below 1e-100.</summary>
    static abstract (double Log, double Hazard) FarTail(double eta);
}

/// <summary>Drives a link's arithmetic over strips and over single values.</summary>
internal sealed unsafe class VectorLink<TMath>(
    string name, double? bound, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity) : Link
    where TMath : struct, ILinkMath
{
    public override string Name => name;

    public override double? Bound => bound;

    public override (double Lower, double Upper) Domain => (lower, upper);

    internal override bool IsLogConcave => true;

    public override LinkValue Evaluate(double eta)
    {
        if (double.IsNaN(eta))
        {
            return new(eta, eta, eta);
        }

        // The vector exponential stops near 1e-304, which is as good as 0.
        static double Flush(OneLane x) => x.Value is > 0 and < Tolerances.Least ? 0 : x.Value;
        TMath.Evaluate<OneLane>(eta, out OneLane rate, out OneLane complement, out OneLane slope);
        return new(Flush(rate), Flush(complement), Flush(slope));
    }

    internal override double Predictor(double rate) => TMath.Predictor(rate);

    internal override (double Log, double Hazard) FarTail(double eta) => TMath.FarTail(eta);

    internal override bool Fill(OrganStrip organ, int count, double floor, Lookahead ahead)
    {
        var loop = new Loop(organ, count, floor, ahead);
        Simd.Run(ref loop);
        return loop.Extreme;
    }

    private struct Loop(OrganStrip strip, int count, double floor, Lookahead next) : IVectorLoop
    {
        public bool Extreme;

        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            OrganStrip organ = strip;
            Lookahead ahead = next;
            T least = 1;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                ahead.Fetch(i);
                TMath.Evaluate(T.Load(organ.Eta + i), out T rate, out T complement, out T slope);
                T.Store(organ.Rate + i, rate);
                T.Store(organ.Complement + i, complement);
                T.Store(organ.Slope + i, slope);
                least = T.Min(least, T.Min(rate, complement));
            }

            Extreme = T.AnyLess(least, floor);
        }
    }
}
