namespace BilateralModels.Simulation;

/// <summary>Checks that a study's true dependence gives every subject valid cells.</summary>
internal static class ValidRegion
{
    private const double Slack = -Tolerances.Rounding;

    // Stands for an infinite end of a range: a dependence that is valid this far out is valid beyond.
    private const double Far = 1 / Tolerances.LastDigit;

    public static bool Admits(in Cells cells) => cells is { None: >= Slack, FirstOnly: >= Slack, SecondOnly: >= Slack, Both: >= Slack };

    public static bool InRange(ModelKernel kernel, double dependence) =>
        dependence >= kernel.Scale.Lower && dependence <= kernel.Scale.Upper;

    public static bool Admits(ModelKernel kernel, double dependence, (Margin First, Margin Second)[] subjects) =>
        InRange(kernel, dependence) && Array.TrueForAll(subjects, pair => Admits(kernel.CellsAt(pair.First, pair.Second, dependence)));

    /// <summary>Copies the true dependence, which has one value, or one for each group or stratum, or none under independence.</summary>
    public static double[] Dependence(IBilateralModel model, IReadOnlyList<double> dependence, int count, string each)
    {
        double[] values = Finite(dependence, nameof(dependence));
        if (model.DependenceName is null ? values.Length == 0 : values.Length == 1 || (count > 1 && values.Length == count))
        {
            return values;
        }

        string rule = model.DependenceName is null ? "has no dependence, so give an empty list"
            : count > 1 ? Invariant($"needs 1 value of {model.DependenceName}, or {count}, one for each {each}")
            : $"needs 1 value of {model.DependenceName}";
        throw new ArgumentException(Invariant($"The {model.Name} model {rule}: got {values.Length}."), nameof(dependence));
    }

    public static double[] Finite(IReadOnlyList<double> values, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        return values.All(double.IsFinite)
            ? [.. values]
            : throw new ArgumentException($"Every value of {name} must be a finite number.", name);
    }

    /// <summary>The error for an invalid dependence, with the range that is valid for all the subjects.</summary>
    public static ModelException Refusal(IBilateralModel model, double dependence, (Margin First, Margin Second)[] subjects, string where)
    {
        var kernel = ModelKernel.For(model);
        Reporting.Cell End(double limit)
        {
            double inside = kernel.Scale.ToNatural(kernel.Neutral);
            double outside = Math.Clamp(limit, -Far, Far);
            double Side(double value) => Admits(kernel, value, subjects) ? -1 : double.PositiveInfinity;
            return !kernel.HasEdges || Side(outside) < 0 ? limit
                : Math.Round(Roots.Find(Side, inside, -1, outside, Side(outside), Tolerances.Rounding), 9);
        }

        return new(
            Invariant($"Under the {model.Name} model {model.DependenceName} = {dependence} gives no valid cell probabilities {where}. ")
            + $"The valid range is {End(kernel.Scale.Lower)} to {End(kernel.Scale.Upper)}. "
            + "Choose a value inside it, or less extreme rates.");
    }
}
