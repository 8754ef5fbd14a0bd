namespace BilateralModels.Models;

/// <summary>Runs a user's model a subject at a time, with derivatives by central differences.</summary>
internal sealed unsafe class ScalarKernel(IBilateralModel model) : ModelKernel(FindNeutral(model))
{
    public override CellTerms Terms(Margin first, Margin second, double theta)
    {
        Cells cells = model.GetCells(first, second, theta);
        (double bothSlope1, double aloneSlope1) = Slopes(first, second, theta, cells, moveFirst: true);
        (double bothSlope2, double aloneSlope2) = first == second
            ? (bothSlope1, aloneSlope1) : Slopes(first, second, theta, cells, moveFirst: false);
        return new(cells, bothSlope1, aloneSlope1, bothSlope2, aloneSlope2, HasDependence ? ThetaSlope(first, second, theta, cells) : 0);
    }

    public override void Fill(MarginStrip first, MarginStrip second, double? theta, CellStrip cells, int count)
    {
        for (int i = 0; i < count; i++)
        {
            (Cells values, cells.BothSlope1[i], cells.AloneSlope1[i], cells.BothSlope2[i], cells.AloneSlope2[i], cells.ThetaSlope[i]) =
                Terms(new(first.Rate[i], first.Complement[i]), new(second.Rate[i], second.Complement[i]), theta ?? cells.Theta[i]);
            (cells.None[i], cells.FirstOnly[i], cells.SecondOnly[i], cells.Both[i]) = values;
        }
    }

    /// <summary>Finds a dependence that is valid at low and high rates, and checks there that the cells fit their margins.</summary>
    private static double FindNeutral(IBilateralModel model)
    {
        Margin[] margins = [new(0.02), new(0.3), new(0.98)];
        double[] candidates = model.Independence is { } independence ? [independence] : [0.5, 1, 0, 2, -1];
        double neutral =
            candidates.MaxBy(theta => margins.Count(margin => model.GetCells(margin, margin, theta).Least >= -Tolerances.Rounding));
        Margin first = margins[1];
        Margin second = model.AllowsUnequalRates ? new(0.4) : first;
        Cells cells = model.GetCells(first, second, neutral);
        double error = Math.Abs(cells.Both + cells.FirstOnly - first.Rate) + Math.Abs(cells.Both + cells.SecondOnly - second.Rate)
            + Math.Abs(cells.None + cells.One + cells.Both - 1);
        return error < Tolerances.Cancellation ? neutral : throw new ModelException(
            Invariant($"The cells of the {model.Name} model do not add up to its margins at rates {first.Rate} and {second.Rate} and a ")
            + Invariant($"dependence of {neutral}. Both + FirstOnly must be the first rate, Both + SecondOnly the second, ")
            + "and all four must sum to 1.");
    }

    private (double, double) Slopes(Margin first, Margin second, double theta, Cells at, bool moveFirst)
    {
        Margin margin = moveFirst ? first : second;
        double h = Tolerances.Difference * Math.Max(Math.Min(margin.Rate, margin.Complement), Tolerances.Underflow);
        bool together = first == second;
        Cells Moved(double by)
        {
            var moved = new Margin(margin.Rate + by, margin.Complement - by);
            return model.GetCells(moveFirst ? moved : first, together || !moveFirst ? moved : second, theta);
        }

        Cells up = Moved(h);
        Cells down = Moved(-h);
        double Slope(int cell) => (up[cell] - down[cell]) / (2 * h);

        // Each derivative can be read from two cells, and the smaller cell has the smaller rounding error.
        if (together)
        {
            double half = Slope(1);
            return at.Both < at.None ? (Slope(3) / 2, Slope(3) / 2 + half) : (-Slope(0) / 2 - half, -Slope(0) / 2);
        }

        int own = moveFirst ? 1 : 2;
        int fellow = 3 - own;
        return (at.Both < at[fellow] ? Slope(3) : -Slope(fellow), at[own] < at.None ? Slope(own) : -Slope(0));
    }

    private double ThetaSlope(Margin first, Margin second, double theta, Cells at)
    {
        int least = 0;
        for (int cell = 1; cell < 4; cell++)
        {
            least = at[cell] < at[least] ? cell : least;
        }

        double h = Tolerances.Difference * Math.Max(Math.Abs(theta), 0.1);
        double up = model.GetCells(first, second, theta + h)[least] - at[least];
        double down = at[least] - model.GetCells(first, second, theta - h)[least];
        double change = !double.IsFinite(down) ? up : !double.IsFinite(up) ? down : (up + down) / 2;
        return (least is 0 or 3 ? change : -change) / h;
    }
}
