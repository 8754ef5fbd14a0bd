namespace BilateralModels.Likelihoods;

/// <summary>
/// Half the log determinant of the information that independent organs would give (Firth 1993). A model's own information is infinite on
/// an edge, and would draw the fit there.
/// </summary>
internal sealed class FirthPenalty : IDesignPenalty
{
    public IPenaltyTerm In(ScaledDesign design, Link link, int threads) => new Term(design, link, threads);

    private sealed class Term(ScaledDesign design, Link link, int threads) : IPenaltyTerm
    {
        private readonly Kernel kernel = new(design.Matrix, link: null, threads);
        private readonly FirthTerms terms = new(new(design.Matrix), link);
        private readonly Matrix gram = new(design.Width, design.Width);
        private readonly Matrix scaled = new(design.Width, design.Width);
        private readonly Cholesky factor = new(design.Width);
        private readonly double[] buffer = new double[design.Width];

        // The determinant is that in the user's coefficients, so that two scalings of a design give one value.
        private readonly double constant = -Enumerable.Range(0, design.Width).Sum(j => Math.Log(Math.Abs(design.Coefficients[j, j])));

        public bool IsConcave => false;

        public void Add(double[] point, Evaluation result, bool information)
        {
            Array.Clear(kernel.Beta);
            design.Basis.AddRows(point, kernel.Beta);
            kernel.Run(terms, withInformation: true);
            kernel.CopyInformation(gram);
            design.Basis.Sandwich(gram, scaled);
            if (!factor.TryFactor(scaled, Tolerances.Pivot))
            {
                result.Value = double.NegativeInfinity;
                return;
            }

            // The inverse in the kernel's own columns, from which each organ's leverage follows.
            Array.Clear(gram.Values);
            Matrix root = factor.InverseRoot().Transpose();
            for (int k = 0; k < design.Width; k++)
            {
                Array.Clear(buffer);
                design.Basis.AddRows(root.Row(k), buffer);
                gram.AddOuter(1, buffer);
                result.Value -= Math.Log(root[k, k]);
            }

            terms.TakeInverse(gram);
            kernel.Run(terms, withInformation: false);
            design.Basis.Multiply(kernel.Score, buffer);
            Vectors.AddScaled(result.Score, 1, buffer);
            result.Value += constant;
        }
    }
}
