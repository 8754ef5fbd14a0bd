using System.Runtime.CompilerServices;

namespace BilateralModels.Gee;

/// <summary>
/// The estimating function and its expected slope at a working correlation. In place of a dependence score and its squares, the
/// block's sums carry Σe₁e₂ and Σe² of the Pearson residuals, from which the next correlation comes.
/// </summary>
internal sealed unsafe class GeeTerms(double correlation, bool poisson) : RowTerms
{
    public override void Compute(Block block, bool information)
    {
        var loop = new Loop(block, correlation, poisson);
        Simd.Run(ref loop);
    }

    /// <summary>The Pearson residual, and the rate's slope over the same standard deviation. See <see cref="PoissonLink"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Residual<T>(OrganStrip organ, nint i, T affected, bool poisson, out T slope)
        where T : struct, ILanes<T>
    {
        T rate = T.Load(organ.Rate + i);
        T complement = T.Load(organ.Complement + i);
        T inverse = 1 / T.Sqrt(rate * complement);
        slope = T.Load(organ.Slope + i) * inverse;
        return T.IfLess(affected, 0.5, 0 - rate, poisson ? 1 - rate : complement) * inverse;
    }

    private readonly struct Loop(Block block, double correlation, bool poisson) : IVectorLoop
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
                T outcome = T.Load(terms.Outcome + i) - (lone ? 4 : 0);
                T weight = T.Load(terms.Weight + i);
                T fellowAffected = T.IfLess(outcome, 1.5, 0, 1);
                T e1 = Residual(first, i, outcome - fellowAffected - fellowAffected, poisson, out T d1);
                T e2 = Residual(second, i, fellowAffected, poisson, out T d2);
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
