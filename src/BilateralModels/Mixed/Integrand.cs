namespace BilateralModels.Mixed;

/// <summary>A point of the mixed likelihood, as the integrand needs it.</summary>
/// <param name="Predictors">Each row's predictor without the intercepts: the first organs', and the second's if they differ.</param>
/// <param name="Theta">The working dependence.</param>
/// <param name="Outer">The standard deviation of the outer intercepts, which is 0 with one level.</param>
/// <param name="Inner">That of the inner or only ones.</param>
internal sealed record MixedPoint(double[][] Predictors, double Theta, double Outer, double Inner);

/// <summary>
/// The likelihood of rows given their intercepts. It runs the kernel's own stages, on a block whose lanes hold one row at many values of
/// the intercept, or many rows at two. An instance serves one thread.
/// </summary>
internal sealed unsafe class Integrand(NestedRows rows, ModelKernel model, Link link)
{
    /// <summary>The direction of the dependence. Those below it are the organs' predictors.</summary>
    public const int Dependence = 2;

    // A cell below this has underflowed, and its scores are 0/0. No node with such a cell has any weight.
    private const double LeastCell = 1e-280;

    private readonly Block block = UnweightedBlock();
    private readonly TailGuard guard = new(link);
    private readonly ModelTerms terms = new(model);
    private bool held;

    public MixedPoint Point { get; set; } = null!;

    /// <summary>The chance of what was observed in each lane of the last pair.</summary>
    public double* Cell => block.Spare;

    /// <summary>The scores of the last call in one direction, for one subject of the row.</summary>
    public double* Score(int direction) => direction == 0 ? block.Terms.U1 : direction == 1 ? block.Terms.U2 : block.Terms.UTheta;

    /// <summary>The number of predictors that a row has.</summary>
    public int Organs(int row) => Outcomes.IsLone(rows.Outcome[row]) ? 1 : rows.Covariates.Length;

    /// <summary>Adds a row's log-likelihood at each of a strip of intercepts.</summary>
    public void AddLogs(int row, double* intercepts, double* logs, int count)
    {
        double weight = rows.Weight?[row] ?? 1;
        bool lone = Outcomes.IsLone(rows.Outcome[row]);
        FillRates(row, intercepts, count, -1, 0);
        if (!lone || held)
        {
            FillScores(row);
        }

        double* chance = !lone ? Cell : rows.Outcome[row] == Outcomes.LoneAffected ? block.First.Rate : block.First.Complement;
        Strips.AddLog(logs, weight, chance, count);
        for (int organ = 0; held && organ < Organs(row); organ++)
        {
            double* shift = (organ == 0 ? block.First : block.Second).Shift;
            for (int i = 0; i < count; i++)
            {
                logs[i] += weight * Score(organ)[i] * shift[i];
            }
        }
    }

    /// <summary>Finds a row's scores at each of a strip of intercepts, after a step in one direction.</summary>
    public void ComputeScores(int row, double* intercepts, int count, int direction, double step)
    {
        FillRates(row, intercepts, count, direction, step);
        FillScores(row);
    }

    /// <summary>The slope of an inner unit's log-likelihood in its intercept, and minus the slope of that.</summary>
    public (double Slope, double Curvature) Derivatives(int unit, double intercept)
    {
        const double Step = Tolerances.Difference;
        double below = 0;
        double above = 0;
        for (int row = rows.InnerStarts[unit], end = rows.InnerStarts[unit + 1]; row < end;)
        {
            int first = row;
            int count = 0;
            bool lone = Outcomes.IsLone(rows.Outcome[row]);
            int organs = Organs(row);
            for (; row < end && count < Simd.Rows && Outcomes.IsLone(rows.Outcome[row]) == lone; row++, count += 2)
            {
                block.Terms.Outcome[count] = block.Terms.Outcome[count + 1] = rows.Outcome[row];
                for (int organ = 0; organ < organs; organ++)
                {
                    double* eta = Eta(organ) + count;
                    eta[0] = Point.Predictors[organ][row] + intercept - Step;
                    eta[1] = Point.Predictors[organ][row] + intercept + Step;
                }
            }

            Begin(first, count, Point.Theta);
            for (int i = count; i < block.Count; i++)
            {
                block.Terms.Outcome[i] = rows.Outcome[first];
                Eta(0)[i] = 0;
                Eta(1)[i] = 0;
            }

            FillRates();
            FillScores();
            for (int i = 0; i < count; i += 2)
            {
                double weight = rows.Weight?[first + i / 2] ?? 1;
                below += weight * (Score(0)[i] + (organs > 1 ? Score(1)[i] : 0));
                above += weight * (Score(0)[i + 1] + (organs > 1 ? Score(1)[i + 1] : 0));
            }
        }

        return ((below + above) / 2, (below - above) / (2 * Step));
    }

    private static Block UnweightedBlock()
    {
        Block block = Block.Rent(0);
        new Span<double>(block.Terms.Weight, Simd.Stride).Fill(1);
        return block;
    }

    private double* Eta(int organ) => (organ == 0 ? block.First : block.Second).Eta;

    private void Begin(int row, int count, double theta)
    {
        block.Segment = new(0, count, 0, Outcomes.IsLone(rows.Outcome[row]), default);
        block.Rows = count;
        block.Count = (count + Simd.Width - 1) / Simd.Width * Simd.Width;
        block.TwoOrgans = Organs(row) > 1;
        block.Theta = theta;
    }

    private void FillRates(int row, double* intercepts, int count, int direction, double step)
    {
        Begin(row, count, Point.Theta + (direction == Dependence ? step : 0));
        for (int organ = 0; organ < Organs(row); organ++)
        {
            Strips.Line(intercepts, 1, Point.Predictors[organ][row] + (direction == organ ? step : 0), Eta(organ), count);
        }

        FillRates();
    }

    private void FillRates()
    {
        bool first = guard.Fill(block.First, block.Count, block.Lookahead(0));
        bool second = block.TwoOrgans && guard.Fill(block.Second, block.Count, block.Lookahead(0));
        held = first || second;
        if (held && block.TwoOrgans)
        {
            guard.KeepRatios(block.First, first, block.Second, second, block.Count);
        }
    }

    private void FillScores(int row)
    {
        new Span<double>(block.Terms.Outcome, block.Count).Fill(rows.Outcome[row]);
        FillScores();
    }

    private void FillScores()
    {
        terms.ComputeScores(block);
        for (int direction = 0; !block.Segment.Lone && !double.IsFinite(block.Sums.Squares) && direction <= Dependence; direction++)
        {
            Strips.ClearBelow(Score(direction), Cell, LeastCell, block.Count);
        }
    }
}
