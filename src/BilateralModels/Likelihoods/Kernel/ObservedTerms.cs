namespace BilateralModels.Likelihoods;

/// <summary>
/// The observed information in place of the expected, for organs that share a predictor and cells that are linear in the dependence. One
/// difference in each row's predictor then does the work of a pass for each coordinate. It gives no value or score.
/// </summary>
/// <remarks>
/// For the observed cell c the information is (c′/c)² − c″/c. Only c″ is found by a difference. The square is exact, as it must be where a
/// cell nears 0 and the square dwarfs all else.
/// </remarks>
internal sealed unsafe class ObservedTerms(ModelTerms model, TailGuard guard) : RowTerms
{
    // This difference is one-sided, so its step is shorter than a central one's.
    private const double Step = Tolerances.Difference / 10;

    public override void Compute(Block block, bool information)
    {
        model.ComputeScores(block);
        double squares = block.Sums.Squares;
        var nudge = new NudgeLoop(block);
        Simd.Run(ref nudge);

        guard.Fill(block.First, block.Count, block.Lookahead(0));
        model.ComputeScores(block);
        var difference = new DifferenceLoop(block);
        Simd.Run(ref difference);
        block.Sums.Information = squares;
    }

    /// <summary>
    /// Moves each predictor toward the middle, which never leaves a link's domain. The second organ's strips keep the rest.
    /// </summary>
    private readonly struct NudgeLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TermStrip terms = block.Terms;
            double* eta = block.First.Eta;
            double* rate = block.First.Rate;
            double* cell = block.Segment.Lone ? block.Ones : block.Spare;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T step = T.IfLess(T.Load(rate + i), 0.5, Step, -Step);
                T.Store(eta + i, T.Load(eta + i) + step);
                T.Store(terms.W22 + i, step * (1 / (Step * Step)));
                T.Store(terms.U2 + i, T.Load(terms.U1 + i));
                T.Store(terms.C2 + i, T.Load(terms.UTheta + i));
                T.Store(terms.W12 + i, T.Load(cell + i));
            }
        }
    }

    private readonly struct DifferenceLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            // A lone organ has no edge but its link's ends, so its score itself is differenced.
            TermStrip terms = block.Terms;
            bool lone = block.Segment.Lone;
            double* cell = lone ? block.Ones : block.Spare;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T weight = T.Load(terms.Weight + i);
                T score = T.Load(terms.U2 + i);
                T byTheta = T.Load(terms.C2 + i);
                T growth = T.Load(cell + i) / T.Load(terms.W12 + i);
                T perStep = T.Load(terms.W22 + i);
                T square = lone ? 0 : score * score / T.Max(weight, Tolerances.Underflow);
                T.Store(terms.W11 + i, square - (T.Load(terms.U1 + i) * growth - score) * perStep);
                T.Store(terms.C1 + i, score * byTheta - weight * (T.Load(terms.UTheta + i) * growth - byTheta) * perStep);
            }
        }
    }
}
