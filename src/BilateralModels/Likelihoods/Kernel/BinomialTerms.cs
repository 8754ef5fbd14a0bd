namespace BilateralModels.Likelihoods;

/// <summary>
/// The terms a·log π + b·log(1 − π). With a and b from a lone organ's response they are its likelihood. With the fractional
/// responses that Jensen's inequality gives for Donner's model they are the MM fitter's surrogate.
/// </summary>
internal sealed unsafe class BinomialTerms(int rows) : RowTerms
{
    private readonly double[] affected = new double[rows];
    private readonly double[] unaffected = new double[rows];

    public static void ComputeLone(Block block)
    {
        new Span<double>(block.Terms.UTheta, block.Count).Clear();
        var loop = new Loop(block, observed: true);
        Simd.Run(ref loop);
    }

    /// <summary>Sets a block's responses from the model's own terms: the surrogate is the binomial that shares their score.</summary>
    public void Anchor(Block block)
    {
        OrganStrip organ = block.First;
        double trials = block.Segment.Lone ? 1 : 2;
        for (int i = 0; i < block.Rows; i++)
        {
            double excess = block.Terms.U1[i] / (block.Terms.Weight[i] * organ.Slope[i]) * organ.Rate[i] * organ.Complement[i];
            affected[block.Start + i] = trials * organ.Rate[i] + excess;
            unaffected[block.Start + i] = trials * organ.Complement[i] - excess;
        }
    }

    public override void Compute(Block block, bool information)
    {
        DesignLoops.Copy(affected, 0, block, block.Spare);
        DesignLoops.Copy(unaffected, 0, block, block.Spare + Simd.Stride);
        var loop = new Loop(block, observed: false);
        Simd.Run(ref loop);
    }

    /// <summary>The responses are the lone organs' own if they are observed, and otherwise lie in the spare strips.</summary>
    private readonly struct Loop(Block block, bool observed) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TermStrip terms = block.Terms;
            OrganStrip organ = block.First;
            double* responses = block.Spare;
            T value = 0;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T weight = T.Load(terms.Weight + i);
                T rate = T.Load(organ.Rate + i);
                T complement = T.Load(organ.Complement + i);
                T a = weight * (observed ? T.Load(terms.Outcome + i) - Outcomes.LoneUnaffected : T.Load(responses + i));
                T b = observed ? weight - a : weight * T.Load(responses + Simd.Stride + i);
                T slope = T.Load(organ.Slope + i);
                T ratio = slope / (rate * complement);
                T.Store(terms.U1 + i, (a * complement - b * rate) * ratio);
                T.Store(terms.W11 + i, (a + b) * slope * ratio);
                value = T.MultiplyAdd(observed ? weight : a, VectorMath.Log(observed ? T.IfLess(b, a, rate, complement) : rate), value);
                if (!observed)
                {
                    value = T.MultiplyAdd(b, VectorMath.Log(complement), value);
                }
            }

            block.Sums.Value = T.Sum(value);
        }
    }
}
