namespace BilateralModels.Likelihoods;

/// <summary>
/// The two passes of Firth's penalty. That with information sums w·x·xᵀ over organs, for w = h′²/(π(1 − π)). That without sums
/// the penalty's score, ½·w′·(xᵀI⁻¹x)·x. A link gives no second derivative, so w′ is a central difference.
/// </summary>
internal sealed unsafe class FirthTerms(KernelColumns columns, Link link) : RowTerms
{
    private const double Step = Tolerances.Difference;

    private readonly Matrix inverse = new(columns.Slots, columns.Slots);

    /// <summary>Takes I⁻¹, in the design's order, for the pass of the score.</summary>
    public void TakeInverse(Matrix source)
    {
        for (int i = 0; i < source.Rows; i++)
        {
            for (int j = 0; j < source.Rows; j++)
            {
                inverse[columns.SlotOf(i), columns.SlotOf(j)] = source[i, j];
            }
        }
    }

    public override void Compute(Block block, bool information)
    {
        TermStrip terms = block.Terms;
        Compute(block, 0, terms.U1, terms.W11, information);
        if (block.TwoOrgans)
        {
            Compute(block, 1, terms.U2, terms.W22, information);
            new Span<double>(terms.W12, block.Count).Clear();
        }
    }

    // Where w has a cusp at 0, on which the maximum can lie, it is rounded off within one step, as the difference takes it to be.
    private void Compute(Block block, int side, double* score, double* weight, bool information)
    {
        OrganStrip organ = side == 0 ? block.First : block.Second;
        double organs = block.TwoOrgans || block.Segment.Lone ? 1 : 2;
        new Span<double>(score, block.Count).Clear();
        new Span<double>(weight, block.Count).Clear();
        if (information)
        {
            for (int i = 0; link.HasCusp && i < block.Count; i++)
            {
                organ.Eta[i] = Math.Abs(organ.Eta[i]) < Step ? (organ.Eta[i] * organ.Eta[i] / Step + Step) / 2 : organ.Eta[i];
            }

            AddWeights(block, organ, organs, weight);
            return;
        }

        Strips.Line(organ.Eta, 1, Step, organ.Eta, block.Count);
        AddWeights(block, organ, organs / (4 * Step), weight);
        Strips.Line(organ.Eta, 1, -2 * Step, organ.Eta, block.Count);
        AddWeights(block, organ, -organs / (4 * Step), weight);
        columns.Quadratic(side, inverse, block, score);
        Strips.Multiply(score, weight, score, block.Count);
    }

    private void AddWeights(Block block, OrganStrip organ, double factor, double* target)
    {
        link.Fill(organ, block.Count, 0, block.Lookahead(0));
        var loop = new Loop(organ, block.Terms.Weight, factor, target, block.Count);
        Simd.Run(ref loop);
    }

    private readonly struct Loop(OrganStrip strip, double* weight, double factor, double* target, int count) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            OrganStrip organ = strip;
            for (nint i = 0, end = count; i < end; i += T.Count)
            {
                T slope = T.Load(organ.Slope + i);
                T ratio = slope / T.Max(T.Load(organ.Rate + i) * T.Load(organ.Complement + i), Tolerances.Least);
                T.Store(target + i, T.MultiplyAdd(slope * ratio, T.Load(weight + i) * factor, T.Load(target + i)));
            }
        }
    }
}
