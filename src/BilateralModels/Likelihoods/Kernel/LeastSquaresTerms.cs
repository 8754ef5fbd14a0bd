namespace BilateralModels.Likelihoods;

/// <summary>Least squares of every organ's predictor against one target. An organ weighs half a pair, so the information is XᵀX.</summary>
internal sealed unsafe class LeastSquaresTerms(double target) : RowTerms
{
    public override void Compute(Block block, bool information)
    {
        TermStrip terms = block.Terms;
        double share = block.TwoOrgans || block.Segment.Lone ? 0.5 : 1;
        var loop = new Loop(terms.Weight, share, target, block.First.Eta, terms.U1, terms.W11, block.Count);
        Simd.Run(ref loop);
        if (block.TwoOrgans)
        {
            loop = new Loop(terms.Weight, share, target, block.Second.Eta, terms.U2, terms.W22, block.Count);
            Simd.Run(ref loop);
            new Span<double>(terms.W12, block.Count).Clear();
        }
    }

    private readonly struct Loop(double* weight, double share, double target, double* eta, double* score, double* information, int count)
        : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0; i < count; i += T.Count)
            {
                T w = T.Load(weight + i) * share;
                T.Store(information + i, w);
                T.Store(score + i, w * (target - T.Load(eta + i)));
            }
        }
    }
}
