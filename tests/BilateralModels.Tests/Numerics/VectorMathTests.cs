using BilateralModels.Numerics;
using CsCheck;
using MathNet.Numerics;

namespace BilateralModels.Tests.Numerics;

[Trait("Suite", "Widths")]
public class VectorMathTests
{
    private enum Function
    {
        Exp,
        Log,
        NormalTail,
    }

    [Fact]
    public void Exp_matches_the_runtime_across_its_range() => Compare(Function.Exp, Grid(-700, 700), Math.Exp, 1e-15);

    [Fact]
    public void Log_matches_the_runtime_across_its_range() =>
        Compare(Function.Log, [.. Grid(-680, 680).Select(Math.Exp), .. Grid(0.5, 2), .. Grid(1 - 1e-9, 1 + 1e-9)], Math.Log, 1e-15);

    [Fact]
    public void The_normal_tail_matches_the_error_function() =>
        Compare(Function.NormalTail, Grid(0, 36), x => SpecialFunctions.Erfc(x / Math.Sqrt(2)) / 2 * Math.Exp(x * x / 2), 1e-12);

    [Fact]
    public void ExpM1_and_LogP1_undo_each_other_near_zero() => Gen.Double[-300, 0].Check(
        power => VectorMath.LogP1(VectorMath.ExpM1(Math.Pow(10, power)))
            .Should().BeApproximately(Math.Pow(10, power), 1e-15 * Math.Pow(10, power)),
        count: 100);

    [Fact]
    public void A_tiny_p_value_keeps_its_digits() =>
        Tails.ChiSquare(100, 6).Should().BeApproximately(Math.Exp(-50) * (1 + 50 + 1250), 1e-31);

    private static double[] Grid(double from, double to) => [.. Enumerable.Range(0, 40_000).Select(i => from + (to - from) * i / 39_999)];

    private static unsafe void Compare(Function function, double[] inputs, Func<double, double> scalar, double tolerance)
    {
        double[] outputs = [.. inputs];
        fixed (double* values = outputs)
        {
            var loop = new Loop(function, values, outputs.Length);
            Simd.Run(ref loop);
        }

        inputs.Select((x, i) => Math.Abs(outputs[i] - scalar(x)) / Math.Max(Math.Abs(scalar(x)), 1e-305)).Max()
            .Should().BeLessThan(tolerance);
    }

    private readonly unsafe struct Loop(Function function, double* values, int count) : IVectorLoop
    {
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < count; i += T.Count)
            {
                T x = T.Load(values + i);
                T.Store(values + i, function switch
                {
                    Function.Exp => VectorMath.Exp(x),
                    Function.Log => VectorMath.Log(x),
                    _ => VectorMath.ScaledNormalTail(x),
                });
            }
        }
    }
}
