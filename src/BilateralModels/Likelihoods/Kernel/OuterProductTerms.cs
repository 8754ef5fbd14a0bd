namespace BilateralModels.Likelihoods;

/// <summary>Puts the outer products of subjects' scores in place of the information, which gives the meat of a sandwich.</summary>
/// <remarks>The scores are those of the inner terms, which may have one for the dependence.</remarks>
internal sealed unsafe class OuterProductTerms(RowTerms inner, bool dependence) : RowTerms
{
    public override void Compute(Block block, bool information)
    {
        inner.Compute(block, information: false);
        block.Sums.Information = dependence ? block.Sums.Squares : 0;
        var loop = new Loop(block, dependence);
        Simd.Run(ref loop);
    }

    private readonly struct Loop(Block block, bool dependence) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TermStrip terms = block.Terms;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                // The scores carry the weight once, and a weight of w stands for w subjects, so one factor comes off.
                T inverse = 1 / T.Max(T.Load(terms.Weight + i), Tolerances.SquareUnderflow);
                T theta = dependence ? T.Load(terms.UTheta + i) : 0;
                T first = T.Load(terms.U1 + i);
                T.Store(terms.W11 + i, first * first * inverse);
                T.Store(terms.C1 + i, first * theta);
                T.Store(terms.WTheta + i, T.Load(terms.Weight + i) * theta * theta);
                if (block.TwoOrgans)
                {
                    T second = T.Load(terms.U2 + i);
                    T.Store(terms.W12 + i, first * second * inverse);
                    T.Store(terms.W22 + i, second * second * inverse);
                    T.Store(terms.C2 + i, second * theta);
                }
            }
        }
    }
}
