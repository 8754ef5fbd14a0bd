namespace BilateralModels.Simulation;

/// <summary>A subject's true chances: those of the four outcomes, and each organ's own.</summary>
internal readonly record struct TrueSubject(Cells Cells, double First, double Second);

/// <summary>Turns covariates into chances with the fitters' vector code, and refuses what is outside the valid region.</summary>
internal sealed unsafe class TrueModel(IBilateralModel model, Link link, double[] coefficients, double[] dependence)
{
    private readonly ModelKernel kernel = ModelKernel.For(model);

    public TrueSubject[] Subjects(OrganColumns first, OrganColumns? second, int[]? stratum, TrueSubject[] subjects)
    {
        int count = subjects.Length;
        var block = Block.Rent(0);
        OrganStrip a = block.First;
        OrganStrip b = second is null ? block.First : block.Second;
        CellStrip strip = block.Cells;
        double* secondOnly = second is null ? strip.FirstOnly : strip.SecondOnly;
        double common = dependence.Length == 0 ? 0 : dependence[0];
        bool oneValue = dependence.Length <= 1 && ValidRegion.InRange(kernel, common);
        int invalid = -1;
        for (int start = 0; start < count; start += Simd.Rows)
        {
            int rows = Math.Min(Simd.Rows, count - start);
            int padded = FillRates(a, first, start, rows);
            if (second is not null)
            {
                FillRates(b, second, start, rows);
            }

            kernel.Fill(new(a.Rate), new(b.Rate), kernel.Scale.ToWorking(common), strip, padded);
            for (int i = 0; i < rows; i++)
            {
                var cells = new Cells(strip.None[i], strip.FirstOnly[i], secondOnly[i], strip.Both[i]);
                if (!oneValue || !ValidRegion.Admits(cells))
                {
                    double own = dependence.Length > 1 ? dependence[stratum![start + i]] : common;
                    cells = kernel.CellsAt(new(a.Rate[i], a.Complement[i]), new(b.Rate[i], b.Complement[i]), own);
                    invalid = ValidRegion.Admits(cells) && ValidRegion.InRange(kernel, own) ? invalid : start + i;
                }

                subjects[start + i] = new(cells, a.Rate[i], b.Rate[i]);
            }
        }

        block.Return();
        return invalid < 0 ? subjects : throw Refusal(subjects, dependence.Length > 1 ? stratum : null, invalid);
    }

    private ModelException Refusal(TrueSubject[] subjects, int[]? stratum, int invalid)
    {
        TrueSubject[] like = [.. subjects.Where((_, row) => stratum?[row] == stratum?[invalid])];
        double[] rates = [.. like.SelectMany(subject => new[] { subject.First, subject.Second })];
        return ValidRegion.Refusal(
            model,
            dependence.Length == 0 ? 0 : dependence[stratum?[invalid] ?? 0],
            [.. like.Select(subject => (new Margin(subject.First), new Margin(subject.Second)))],
            Invariant($"among the covariates' rates, from {rates.Min():G4} to {rates.Max():G4}"));
    }

    // Returns the rows with their padding to whole registers.
    private int FillRates(OrganStrip strip, OrganColumns organ, int start, int rows)
    {
        var eta = new Span<double>(strip.Eta, rows);
        eta.Fill(organ.Columns[0] is null ? coefficients[0] : 0);
        for (int j = 0; j <= coefficients.Length; j++)
        {
            if ((j < coefficients.Length ? organ.Columns[j] : organ.Offset) is { } column)
            {
                Vectors.AddScaled(eta, j < coefficients.Length ? coefficients[j] : 1, column.AsSpan(start, rows));
            }
        }

        (double lower, double upper) = link.Domain;
        foreach (double value in eta)
        {
            if (!(value >= lower && value <= upper))
            {
                throw new ModelException(
                    $"The coefficients give a subject the linear predictor {(Cell)value}, but under the {link.Name} link the valid range "
                    + $"is {(Cell)lower} to {(Cell)upper}. Change the coefficients, or bound the covariates.");
            }
        }

        int padded = (rows + Simd.Width - 1) / Simd.Width * Simd.Width;
        new Span<double>(strip.Eta + rows, padded - rows).Fill(eta[^1]);
        link.Fill(strip, padded, 0, ahead: default);
        return padded;
    }
}
