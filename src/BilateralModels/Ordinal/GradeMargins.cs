namespace BilateralModels.Ordinal;

/// <summary>
/// One organ's chance of lying below each cut, for a block of rows. Cut j is between the grades j − 1 and j, so the first and last are
/// the ends of the scale, with chances of exactly 0 and 1.
/// </summary>
internal readonly unsafe struct GradeMargins(double* start, int grades, double* zeros, double* ones)
{
    // A grade whose chance is below the first is held there. No tail falls below the second, whose square is still a normal number.
    private const double Floor = 1e-100, Least = 1e-130;

    /// <summary>The strips of a cut between two grades. Its predictor is the threshold less the organ's own.</summary>
    public OrganStrip this[int cut] => new(start + (cut - 1) * OrganStrip.Strips * Simd.Stride);

    /// <summary>The log of the factor by which each row's own grade is rarer than <see cref="Hold"/> left it.</summary>
    private double* Depth => this[1].Shift;

    public bool IsEnd(int cut) => cut == 0 || cut == grades;

    public MarginStrip Margin(int cut) => new(this[cut].Rate);

    public double* Below(int cut) => cut == 0 ? zeros : cut == grades ? ones : this[cut].Rate;

    public double* Above(int cut) => cut == 0 ? ones : cut == grades ? zeros : this[cut].Complement;

    public double* Slope(int cut) => IsEnd(cut) ? zeros : this[cut].Slope;

    /// <summary>Fills the chances from the predictors. Returns whether any tail is so small that <see cref="Hold"/> must follow.</summary>
    public bool Fill(Link link, Block block)
    {
        bool extreme = false;
        for (int cut = 1; cut < grades; cut++)
        {
            extreme |= link.Fill(this[cut], block.Count, Floor, block.Lookahead(0));
        }

        return extreme;
    }

    /// <summary>
    /// Keeps tails off 0. Where the observed grade lies wholly in a far tail, that tail is scaled up to the floor, and the log-likelihood
    /// is corrected later. So an outlier still pulls on the fit as it should, as under <see cref="TailGuard"/>.
    /// </summary>
    public void Hold(Link link, int grade, int count)
    {
        for (int i = 0; i < count; i++)
        {
            int nearest = Below(grade + 1)[i] < Floor ? grade + 1 : Above(grade)[i] < Floor ? grade : 0;
            Depth[i] = nearest == 0 ? 0 : link.FarTail(this[nearest].Eta[i]).Log - Math.Log(Floor);
            for (int cut = 1; cut < grades; cut++)
            {
                OrganStrip at = this[cut];
                double* tail = at.Rate[i] < at.Complement[i] ? at.Rate : at.Complement;
                if (tail[i] < Floor)
                {
                    (double log, double hazard) = link.FarTail(at.Eta[i]);
                    bool scaled = nearest > 0 && (tail == at.Rate) == (nearest > grade);
                    tail[i] = Math.Clamp(Math.Exp(scaled ? log - Depth[i] : log), Least, Floor);
                    at.Slope[i] = tail[i] * hazard;
                }
            }
        }
    }

    /// <summary>
    /// What <see cref="Hold"/> took from the log-likelihood, if the cell falls in proportion to the tail. It does, except under
    /// the Gaussian copula. There the score is made to agree, so that a climb can still end.
    /// </summary>
    public double Correct(Block block, GradeCells cells, int firstSlope, int grade)
    {
        double sum = 0;
        for (int i = 0; i < block.Rows; i++)
        {
            if (Depth[i] < 0)
            {
                (int near, int far) = Below(grade + 1)[i] < 0.5 ? (1, 0) : (0, 1);
                double other = IsEnd(grade + far) ? 0 : cells.Score(firstSlope + far)[i] * PerLogTail(grade + far, i);
                cells.Score(firstSlope + near)[i] = (block.Terms.Weight[i] - other) / PerLogTail(grade + near, i);
                sum += block.Terms.Weight[i] * Depth[i];
                block.Sums.OnEdge = true;
            }
        }

        return sum;
    }

    /// <summary>The change in a cut's predictor that goes with a unit change in the log of its smaller tail.</summary>
    private double PerLogTail(int cut, int row) =>
        (Below(cut)[row] < Above(cut)[row] ? Below(cut)[row] : -Above(cut)[row]) / Slope(cut)[row];
}
