namespace BilateralModels.Gee;

/// <summary>Keeps each lone row's Pearson residual and scaled slope, for equations that join many rows.</summary>
internal sealed unsafe class ResidualTerms(int rows, MeanModel means) : RowTerms
{
    public double[] Residuals { get; } = GC.AllocateUninitializedArray<double>(rows);

    public double[] Slopes { get; } = GC.AllocateUninitializedArray<double>(rows);

    public override void Compute(Block block, bool information)
    {
        means.Fill(block);
        var loop = new Loop(block, means.Variance, means.LoneCode);
        Simd.Run(ref loop);
        new Span<double>(block.Spare, block.Rows).CopyTo(Residuals.AsSpan(block.Start));
        new Span<double>(block.Spare + Simd.Stride, block.Rows).CopyTo(Slopes.AsSpan(block.Start));
    }

    private readonly struct Loop(Block block, VarianceFunction variance, double loneCode) : IVectorLoop
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : struct, ILanes<T>
        {
            for (nint i = 0, end = block.Count; i < end; i += T.Count)
            {
                T residual = MeanModel.Residual(block.First, i, T.Load(block.Terms.Outcome + i) - loneCode, variance, out T slope);
                T.Store(block.Spare + i, residual);
                T.Store(block.Spare + Simd.Stride + i, slope);
                T.Store(block.Terms.U1 + i, residual * slope);
            }
        }
    }
}
