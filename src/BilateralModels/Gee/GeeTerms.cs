namespace BilateralModels.Gee;

/// <summary>
/// The estimating function and its expected slope at a working correlation. In place of a dependence score and its squares, the
/// block's sums carry Σe₁e₂ and Σe² of the Pearson residuals, from which the next correlation comes.
/// </summary>
internal sealed unsafe class GeeTerms(MeanModel means, double correlation) : RowTerms
{
    /// <summary>A function of each response and its mean, whose weighted sum becomes the value of the pass, or null.</summary>
    public Func<double, LinkValue, double>? Value { get; init; }

    public override void Compute(Block block, bool information)
    {
        means.Fill(block);
        var loop = new Loop(block, correlation, means.Variance, means.LoneCode);
        Simd.Run(ref loop);
        for (int i = 0; Value is not null && i < block.Rows; i++)
        {
            double Of(double response, OrganStrip organ) => Value(response, new(organ.Rate[i], organ.Complement[i], organ.Slope[i]));
            double code = block.Terms.Outcome[i];
            block.Sums.Value += block.Terms.Weight[i] * (block.Segment.Lone ? Of(code - means.LoneCode, block.First)
                : Of(code % 2, block.First) + Of(Math.Floor(code / 2), block.TwoOrgans ? block.Second : block.First));
        }
    }

    // A row of two organs has a yes/no response, with one of the codes of Outcomes.
    private readonly struct Loop(Block block, double correlation, VarianceFunction variance, double loneCode) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            TermStrip terms = block.Terms;
            bool lone = block.Segment.Lone;
            bool twoOrgans = block.TwoOrgans;
            OrganStrip first = block.First;
            OrganStrip second = twoOrgans ? block.Second : block.First;
            T alpha = correlation;
            T factor = lone ? 1 : twoOrgans ? 1 / (1 - correlation * correlation) : 1 / (1 + correlation);
            T products = 0;
            T squares = 0;
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T outcome = T.Load(terms.Outcome + i) - (lone ? loneCode : 0);
                T weight = T.Load(terms.Weight + i);
                T fellowAffected = lone ? 0 : T.IfLess(outcome, 1.5, 0, 1);
                T e1 = MeanModel.Residual(first, i, outcome - fellowAffected - fellowAffected, variance, out T d1);
                T e2 = MeanModel.Residual(second, i, fellowAffected, variance, out T d2);
                e2 = lone ? 0 : e2;
                products = T.MultiplyAdd(weight * e1, e2, products);
                squares = T.MultiplyAdd(weight, e1 * e1 + e2 * e2, squares);
                T scaled1 = weight * factor * d1;
                if (twoOrgans)
                {
                    T scaled2 = weight * factor * d2;
                    T.Store(terms.U1 + i, scaled1 * (e1 - alpha * e2));
                    T.Store(terms.U2 + i, scaled2 * (e2 - alpha * e1));
                    T.Store(terms.W11 + i, scaled1 * d1);
                    T.Store(terms.W12 + i, 0 - scaled1 * d2 * alpha);
                    T.Store(terms.W22 + i, scaled2 * d2);
                }
                else
                {
                    T.Store(terms.U1 + i, scaled1 * (e1 + e2));
                    T.Store(terms.W11 + i, scaled1 * (lone ? d1 : d1 + d1));
                }
            }

            block.Sums.Score = T.Sum(products);
            block.Sums.Squares = T.Sum(squares);
        }
    }
}
