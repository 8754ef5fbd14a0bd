using System.Runtime.CompilerServices;
using BilateralModels.Numerics;

namespace BilateralModels.Likelihoods;

/// <summary>
/// The observed information in place of the expected, for organs that share a predictor. A row's score depends on the point only through
/// that predictor and the dependence, so two differences in each row do the work of a pass for each coordinate. It gives no value or score.
/// </summary>
internal sealed unsafe class ObservedTerms(ModelTerms model, TailGuard guard) : RowTerms
{
    // These differences are one-sided, so their step is shorter than a central one's.
    private const double Step = Tolerances.Difference / 10;

    public override void Compute(Block block, bool information)
    {
        TermStrip terms = block.Terms;
        double theta = block.Theta;
        block.Theta += Step;
        model.ComputeScores(block);
        double moved = block.Sums.Score;
        new Span<double>(terms.U1, block.Count).CopyTo(new(terms.C1, block.Count));

        block.Theta = theta;
        model.ComputeScores(block);
        double curvature = (block.Sums.Score - moved) / Step;
        var nudge = new NudgeLoop(block);
        Simd.Run(ref nudge);

        guard.Fill(block.First, block.Count, block.Lookahead(0));
        model.ComputeScores(block);
        var difference = new DifferenceLoop(block);
        Simd.Run(ref difference);
        block.Sums.Information = curvature;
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
            double* eta = block.First.Eta, rate = block.First.Rate;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T step = T.IfLess(T.Load(rate + i), 0.5, Step, -Step), score = T.Load(terms.U1 + i);
                T.Store(eta + i, T.Load(eta + i) + step);
                T.Store(terms.W22 + i, step);
                T.Store(terms.U2 + i, score);
                T.Store(terms.C1 + i, (score - T.Load(terms.C1 + i)) * (1 / Step));
            }
        }
    }

    private readonly struct DifferenceLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TermStrip terms = block.Terms;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T.Store(terms.W11 + i, (T.Load(terms.U2 + i) - T.Load(terms.U1 + i)) * T.Load(terms.W22 + i) * (1 / (Step * Step)));
            }
        }
    }
}
