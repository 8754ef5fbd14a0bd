namespace BilateralModels.Regression;

/// <summary>What a fit says of one subject.</summary>
/// <param name="Cells">The chances of the outcomes, moved to the nearest valid ones if need be.</param>
/// <param name="Slopes">Row k holds cell k's derivatives in the two predictors and the dependence.</param>
/// <param name="Functions">Those three as linear functions of the fit's point.</param>
/// <param name="IsValid">Whether the subject is within the valid region.</param>
internal sealed record FittedSubject(Cells Cells, Matrix Slopes, Matrix Functions, bool IsValid)
{
    /// <summary>The gradient, in the fit's point, of a weighted sum of the cells.</summary>
    public double[] Gradient(params ReadOnlySpan<double> weights)
    {
        Span<double> local = stackalloc double[3];
        Slopes.AddRows(weights, local);
        var gradient = new double[Functions.Columns];
        Functions.AddRows(local, gradient);
        return gradient;
    }
}

/// <summary>Applies a fit's model to single subjects.</summary>
internal sealed class SubjectModel(FittedModel fit, ModelKernel kernel)
{
    /// <summary>A row's working dependence as a function of the point, from the columns of its formula or else from its stratum.</summary>
    public double[] Dependence(OrganColumns? columns, int row, int stratum) => !kernel.HasDependence ? new double[fit.Size]
        : columns is null ? fit.FunctionOf(fit.Coefficients.Count + stratum)
        : fit.Function([.. new double[fit.Coefficients.Count], .. Arrays.Make(fit.Dependence.Count, k => columns[row, k])]);

    public FittedSubject Pair(FittedOrgan first, FittedOrgan second, double[] dependence)
    {
        double theta = Vectors.Dot(dependence, fit.Solution.Point);
        Margin a = new(first.Value.Rate, first.Value.Complement);
        Margin b = new(second.Value.Rate, second.Value.Complement);
        CellTerms terms = kernel.Terms(a, b, theta);

        // At a rate of exactly 0 or 1 a slope can be 0/0, and the organ's own slope then makes it count for nothing.
        static double Finite(double value) => double.IsFinite(value) ? value : 0;
        double both1 = Finite(terms.BothSlope1 * first.Value.Slope);
        double alone1 = Finite(terms.AloneSlope1 * first.Value.Slope);
        double both2 = Finite(terms.BothSlope2 * second.Value.Slope);
        double alone2 = Finite(terms.AloneSlope2 * second.Value.Slope);
        double byTheta = terms.ThetaSlope;
        var slopes = Matrix.Of(3, [-alone1, -alone2, byTheta, alone1, -both2, -byTheta, -both1, alone2, -byTheta, both1, both2, byTheta]);

        // Raising the negative cells to 0 along the dependence keeps both margins.
        Cells cells = terms.Cells;
        double shift = Math.Max(0, -Math.Min(cells.None, cells.Both)) - Math.Max(0, -Math.Min(cells.FirstOnly, cells.SecondOnly));
        cells = new(
            Math.Max(0, cells.None + shift),
            Math.Max(0, cells.FirstOnly - shift),
            Math.Max(0, cells.SecondOnly - shift),
            Math.Max(0, cells.Both + shift));
        bool valid = first.InDomain && second.InDomain
            && Math.Abs(shift) <= Constraint.Touching * Math.Abs(byTheta) + 10 * Tolerances.LastDigit;
        return new(cells, slopes, Matrix.Of(fit.Size, [.. first.Function, .. second.Function, .. dependence]), valid);
    }

    /// <summary>A lone organ, as a subject whose second organ is never affected.</summary>
    public FittedSubject Lone(FittedOrgan organ) => new(
        new(organ.Value.Complement, organ.Value.Rate, 0, 0),
        Matrix.FromRows([[-organ.Value.Slope, 0, 0], [organ.Value.Slope, 0, 0], [], []], 3),
        Matrix.FromRows([organ.Function, [], []], fit.Size),
        organ.InDomain);
}
