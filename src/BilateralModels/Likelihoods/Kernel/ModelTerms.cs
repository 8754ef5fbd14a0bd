namespace BilateralModels.Likelihoods;

/// <summary>The log-likelihood, score and expected information of any model, from its cells and their derivatives.</summary>
internal sealed unsafe class ModelTerms(ModelKernel model) : RowTerms
{
    // Below this an observed cell counts as impossible, and an unobserved one is capped.
    private const double LeastCell = 1e-280;

    public override void Compute(Block block, bool information)
    {
        ComputeScores(block);
        if (block.Segment.Lone)
        {
            return;
        }

        var value = new ValueLoop(block);
        Simd.Run(ref value);
        if (information && block.TwoOrgans)
        {
            var loop = new UnequalInformationLoop(block);
            Simd.Run(ref loop);
        }
        else if (information)
        {
            var loop = new EqualInformationLoop(block);
            Simd.Run(ref loop);
        }
    }

    /// <summary>The first stage alone, which for lone organs is all.</summary>
    public void ComputeScores(Block block)
    {
        if (block.Segment.Lone)
        {
            BinomialTerms.ComputeLone(block);
            return;
        }

        model.Fill(new(block.First.Rate), new((block.TwoOrgans ? block.Second : block.First).Rate), block.Theta, block.Cells, block.Count);
        var score = new ScoreLoop(block);
        Simd.Run(ref score);
    }

    /// <summary>The entry of each row's outcome.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Pick<T>(T outcome, T none, T one, T both)
        where T : struct, ILanes<T> => T.IfLess(outcome, 0.5, none, T.IfLess(outcome, 2.5, one, both));

    /// <summary>
    /// The scores of the observed cells, which are left in the first spare strip, doubled when one organ of two is affected.
    /// </summary>
    private readonly struct ScoreLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            CellStrip cells = block.Cells;
            TermStrip terms = block.Terms;
            OrganStrip first = block.First;
            OrganStrip second = block.Second;
            double* observed = block.Spare;
            bool twoOrgans = block.TwoOrgans;
            Lookahead ahead = block.Lookahead(1);
            T margin = 1;
            T score = 0;
            T squares = 0;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                ahead.Fetch(i);
                T outcome = T.Load(terms.Outcome + i);
                T weight = T.Load(terms.Weight + i);
                T none = T.Load(cells.None + i);
                T single = T.Load(cells.FirstOnly + i);
                T both = T.Load(cells.Both + i);
                T bothSlope = T.Load(cells.BothSlope1 + i);
                T aloneSlope = T.Load(cells.AloneSlope1 + i);
                T thetaSlope = T.Load(cells.ThetaSlope + i);
                T least = T.Min(T.Min(none, both), single);

                T slope, other = 0;
                if (twoOrgans)
                {
                    T secondOnly = T.Load(cells.SecondOnly + i);
                    T bothSlope2 = T.Load(cells.BothSlope2 + i);
                    T aloneSlope2 = T.Load(cells.AloneSlope2 + i);
                    least = T.Min(least, secondOnly);
                    single = T.IfLess(outcome, 1.5, single, secondOnly);
                    slope = Pick(outcome, 0 - aloneSlope, T.IfLess(outcome, 1.5, aloneSlope, 0 - bothSlope), bothSlope);
                    other = Pick(outcome, 0 - aloneSlope2, T.IfLess(outcome, 1.5, 0 - bothSlope2, aloneSlope2), bothSlope2);
                }
                else
                {
                    slope = Pick(outcome, aloneSlope * -2, aloneSlope - bothSlope, bothSlope + bothSlope);
                }

                margin = T.Min(margin, T.MultiplyAdd(T.Abs(thetaSlope), -Constraint.Touching, least));
                T cell = Pick(outcome, none, single, both);
                T.Store(observed + i, Pick(outcome, cell, cell + cell, cell));
                T inverse = 1 / cell;
                T weighted = weight * inverse;
                T.Store(terms.U1 + i, weighted * slope * T.Load(first.Slope + i));
                if (twoOrgans)
                {
                    T.Store(terms.U2 + i, weighted * other * T.Load(second.Slope + i));
                }

                T theta = Pick(outcome, thetaSlope, 0 - thetaSlope, thetaSlope) * inverse;
                T.Store(terms.UTheta + i, theta);
                T weightedTheta = weight * theta;
                score += weightedTheta;
                squares = T.MultiplyAdd(weightedTheta, theta, squares);
            }

            block.Sums.Score = T.Sum(score);
            block.Sums.Squares = T.Sum(squares);
            block.Sums.OnEdge = T.AnyLess(margin, 0);
        }
    }

    private readonly struct ValueLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            double* observed = block.Spare;
            double* weight = block.Terms.Weight;
            Lookahead ahead = block.Lookahead(2);
            T value = 0;
            T least = 1;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                ahead.Fetch(i);
                T cell = T.Load(observed + i);
                least = T.Min(least, cell);
                value = T.MultiplyAdd(T.Load(weight + i), VectorMath.Log(cell), value);
            }

            block.Sums.Value = T.AnyLess(least, LeastCell) ? double.NegativeInfinity : T.Sum(value);
        }
    }

    private readonly struct EqualInformationLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            CellStrip cells = block.Cells;
            TermStrip terms = block.Terms;
            OrganStrip organ = block.First;
            T information = 0;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T weight = T.Load(terms.Weight + i);
                T thetaSlope = T.Load(cells.ThetaSlope + i);
                T slope = T.Load(organ.Slope + i);
                T cap = T.MultiplyAdd(T.Abs(thetaSlope), Constraint.Touching, LeastCell);
                T none = 1 / T.Max(T.Load(cells.None + i), cap);
                T one = 2 / T.Max(T.Load(cells.FirstOnly + i), cap);
                T both = 1 / T.Max(T.Load(cells.Both + i), cap);
                T bothSlope = T.Load(cells.BothSlope1 + i) * slope;
                T aloneSlope = T.Load(cells.AloneSlope1 + i) * slope;
                T gap = aloneSlope - bothSlope;
                bothSlope += bothSlope;
                aloneSlope += aloneSlope;
                T bothOver = bothSlope * both;
                T noneOver = aloneSlope * none;
                T gapOver = gap * one;
                T weightedSlope = weight * thetaSlope;
                T.Store(terms.W11 + i, weight * T.MultiplyAdd(bothSlope, bothOver, T.MultiplyAdd(aloneSlope, noneOver, gap * gapOver)));
                T.Store(terms.C1 + i, weightedSlope * (bothOver - noneOver - gapOver));
                T own = weightedSlope * (thetaSlope * (none + one + both));
                T.Store(terms.WTheta + i, own);
                information += own;
            }

            block.Sums.Information = T.Sum(information);
        }
    }

    private readonly struct UnequalInformationLoop(Block block) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            CellStrip cells = block.Cells;
            TermStrip terms = block.Terms;
            OrganStrip organ1 = block.First;
            OrganStrip organ2 = block.Second;
            T information = 0;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T weight = T.Load(terms.Weight + i);
                T thetaSlope = T.Load(cells.ThetaSlope + i);
                T cap = T.MultiplyAdd(T.Abs(thetaSlope), Constraint.Touching, LeastCell);
                T none = weight / T.Max(T.Load(cells.None + i), cap);
                T both = weight / T.Max(T.Load(cells.Both + i), cap);
                T first = weight / T.Max(T.Load(cells.FirstOnly + i), cap);
                T second = weight / T.Max(T.Load(cells.SecondOnly + i), cap);
                T slope1 = T.Load(organ1.Slope + i);
                T slope2 = T.Load(organ2.Slope + i);
                T bothSlope1 = T.Load(cells.BothSlope1 + i) * slope1;
                T aloneSlope1 = T.Load(cells.AloneSlope1 + i) * slope1;
                T bothSlope2 = T.Load(cells.BothSlope2 + i) * slope2;
                T aloneSlope2 = T.Load(cells.AloneSlope2 + i) * slope2;
                T bothOver1 = bothSlope1 * (both + second);
                T noneOver1 = aloneSlope1 * (none + first);
                T bothOver2 = bothSlope2 * (both + first);
                T noneOver2 = aloneSlope2 * (none + second);
                T.Store(terms.W11 + i, bothSlope1 * bothOver1 + aloneSlope1 * noneOver1);
                T.Store(terms.W22 + i, bothSlope2 * bothOver2 + aloneSlope2 * noneOver2);
                T.Store(terms.W12 + i,
                    bothSlope1 * (bothSlope2 * both - aloneSlope2 * second) + aloneSlope1 * (aloneSlope2 * none - bothSlope2 * first));
                T.Store(terms.C1 + i, thetaSlope * (bothOver1 - noneOver1));
                T.Store(terms.C2 + i, thetaSlope * (bothOver2 - noneOver2));
                T own = thetaSlope * (thetaSlope * (none + first + second + both));
                T.Store(terms.WTheta + i, own);
                information += own;
            }

            block.Sums.Information = T.Sum(information);
        }
    }
}
