namespace BilateralModels.Gee;

/// <summary>The equations of subjects with one or two organs, which the vector kernel sums in one pass.</summary>
internal sealed class PairEquations : GeeEquations
{
    public PairEquations(GeeStart start)
        : base(start)
    {
        double pairs = start.Rows.Design.Matrix.Tally.Pairs;
        bool estimated = start.Regression.WorkingCorrelation != WorkingCorrelation.Independent
            && (start.Solution.Remaining is null || pairs > start.Free);
        Classes = !estimated ? [] : pairs > start.Free ? [("between organs", pairs)] : throw new ModelException(
            "The correlation needs more subjects with both organs than coefficients, "
            + Invariant($"and there are {pairs:0.##} for {start.Free}. Check the subject ids, or use WorkingCorrelation.Independent."));
    }

    public override (string Name, double Pairs)[] Classes { get; }

    // Organs that share their covariates enter by their sum, whose variance stays positive past a correlation of 1.
    public override (double Least, double Most)? Range =>
        (-MostCorrelation, Start.Design.Matrix.Second is null ? double.PositiveInfinity : MostCorrelation);

    public override double[] Evaluate(double[] point, double[] correlations, Func<double, double[], double[]> estimate, Evaluation at)
    {
        Start.Rows.Evaluate(point, at, information: true, Terms(correlations));
        return estimate(Start.Rows.Moments[1], [Start.Rows.Moments[0]]);
    }

    public override unsafe SubjectScores Scores(double[] point, double[] correlations)
    {
        Matrix Products()
        {
            var at = new Evaluation(point.Length);
            Start.Rows.Evaluate(point, at, information: true, new OuterProductTerms(Terms(correlations), dependence: false));
            return at.Information;
        }

        void Pass(bool information, Action<Block> visitor) => Start.Rows.Copy().Visit(point, Terms(correlations), information, visitor);
        SubjectPart Part(Block block, int i) => SubjectPart.Of(
            Start.Design, block, i, point.Length, null, block.TwoOrgans ? [block.First.Slope[i], block.Second.Slope[i]] : null);
        return SubjectScores.OfBlocks(Start.Design.Matrix, Start.Design.Basis, Pass, Part) with { QuickProducts = Products };
    }

    public override unsafe Matrix InflatedProducts(double[] point, double[] correlations, Matrix covariance)
    {
        QuasiLikelihood own = Start.Rows.Copy();
        KernelRows rows = own.Design.Matrix;
        var sum = new Matrix(own.Size, own.Size);
        own.Visit(point, Terms(correlations), information: true, block =>
        {
            TermStrip terms = block.Terms;
            var functions = new Matrix(2, own.Size);
            for (int i = 0; i < block.Rows; i++)
            {
                double weight = terms.Weight[i];
                double Second(double* strip) => block.TwoOrgans ? strip[i] / weight : 0;
                own.Design.Covariates(rows.First, block.Start + i, functions.Row(0));
                own.Design.Covariates(rows.Second ?? rows.First, block.Start + i, functions.Row(1));
                var information = Matrix.FromRows([[terms.W11[i] / weight, Second(terms.W12)], [Second(terms.W12), Second(terms.W22)]], 2);
                sum.AddOuter(weight, Inflated(functions, [terms.U1[i] / weight, Second(terms.U2)], information, covariance));
            }
        });
        return sum;
    }

    private GeeTerms Terms(double[] correlations) => new(Start.Means, correlations is [var only] ? only : 0);
}
