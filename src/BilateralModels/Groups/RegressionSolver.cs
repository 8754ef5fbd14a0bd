namespace BilateralModels.Groups;

/// <summary>Fits any model to groups, as a logistic regression with a coefficient for each.</summary>
internal sealed class RegressionSolver(IBilateralModel model, DependenceScope scope, int size)
    : GroupSolver(size, model.DependenceName is null ? 0 : scope == DependenceScope.PerGroup ? size : 1)
{
    private readonly ModelKernel kernel = ModelKernel.For(model);
    private Inference inference = null!;
    private Solution? underNull;

    public override Convergence Convergence => Model.Convergence with { OnBoundary = Ending.OnBoundary, Separated = [] };

    private FittedModel Model => inference.Model;

    public override void Fit(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default)
    {
        (Tally, int)[] rows = [.. groups.ToArray().Select((counts, i) => (counts, scope == DependenceScope.PerGroup ? i : 0))];
        inference = GroupRegression.Saturated(rows, model, EffectScale.OddsRatio).Fit(CautionList.None, cancellation);
        underNull = null;
        Arrays.Make(Rates.Length, i => Rate(Model.Solution, i)).CopyTo(Rates, 0);
        Model.Dependence.Select(item => (item.Estimate, item.StandardError)).ToArray().CopyTo(Dependence, 0);
        LogLikelihood = Model.Solution.LogLikelihood;
        bool onBoundary = Model.Convergence.OnBoundary || Rates.Any(rate => rate is 0 or 1);
        Ending = (Model.Convergence.Converged, onBoundary, Model.Convergence.Iterations);
    }

    public override HomogeneityStatistics TestHomogeneity(ReadOnlySpan<Tally> groups, CancellationToken cancellation = default)
    {
        (Solution restricted, TestResult ratio, TestResult score) = Homogeneity(cancellation);
        double rate = Rate(restricted, 0);

        // The Wald test is of the rates, made linear at the estimate.
        double[][] contrasts = [.. Enumerable.Range(1, Rates.Length - 1).Select(i => Gradient((i, 1), (0, -1)))];
        var tangent = new Restriction(
            Model.Size, contrasts.Select((row, i) => (row, Vectors.Dot(row, Model.Solution.Point) - Rates[i + 1] + Rates[0])));
        double wald = Rates.All(each => Math.Abs(each - rate) < Tolerances.Rounding) ? 0
            : tangent.Rank < contrasts.Length ? double.NaN : Model.Wald(tangent).Statistic;
        Tally[] all = groups.ToArray();
        double? rosnerType = all.Any(counts => counts.Lone > 0)
            ? null : all.Select((counts, i) => Law(restricted, i, counts).RosnerTerm(counts)).Sum();
        return new(ratio.Statistic, wald, !double.IsNaN(wald), score.Statistic, false, rosnerType);
    }

    public override (double Rate, double[] Dependence, Caution?[] Cautions) UnderNull(Tally[] groups, CancellationToken cancellation)
    {
        (Solution restricted, TestResult ratio, TestResult score) = Homogeneity(cancellation);
        double[] dependence =
            Arrays.Make(Dependence.Length, k => kernel.Scale.ToNatural(restricted.Estimate(Model.FunctionOf(Rates.Length + k))));
        return (Rate(restricted, 0), dependence, [ratio.Remark, score.Remark]);
    }

    public override double Variance(params ReadOnlySpan<(int Group, double Weight)> terms) =>
        Math.Pow(Model.Solution.Uncertainty.StandardError(Gradient(terms)), 2);

    public override CellPoint Law(int group, in Tally counts) => Law(Model.Solution, group, counts);

    public override InvertedTest Profile(Tally[] groups, int index, Parameter parameter, CancellationToken cancellation) =>
        (inference with { Cancellation = cancellation }).Invert(parameter, Model.FunctionOf(Rates.Length + index), IntervalMethod.Profile);

    public override bool IsTied(Tally[] groups) => Model.Solution.IsTied;

    private (Solution Restricted, TestResult Ratio, TestResult Score) Homogeneity(CancellationToken cancellation)
    {
        var equal = new Restriction(
            Model.Size,
            Enumerable.Range(1, Rates.Length - 1).Select(i => (Vectors.Plus(Model.FunctionOf(i), -1, Model.FunctionOf(0)), 0.0)));
        Solution restricted = underNull ??= (inference with { Cancellation = cancellation }).Under(equal)
            ?? throw Inference.Impossible("of equal rates");
        return (restricted, LikelihoodRatioTest.Of(Model.Solution, restricted, equal.Rank),
            ScoreTest.Of(Model.Convergence, restricted, equal));
    }

    private double[] Gradient(params ReadOnlySpan<(int Group, double Weight)> terms)
    {
        var combination = new double[Rates.Length];
        foreach ((int group, double weight) in terms)
        {
            combination[group] = weight * Rates[group] * (1 - Rates[group]);
        }

        return Model.Function(combination);
    }

    private double Rate(Solution solution, int group) => 1 / (1 + Math.Exp(-solution.Estimate(Model.FunctionOf(group))));

    private CellPoint Law(Solution solution, int group, in Tally counts)
    {
        double rate = Rate(solution, group);
        if (rate is 0 or 1 || counts.Pairs == 0)
        {
            return new(1 - rate, 0, rate);
        }

        // The finite part of the point is used, as an infinite odds ratio has no cells of its own.
        double theta = Dependence.Length == 0 ? 0 : Vectors.Dot(Model.FunctionOf(Rates.Length + group % Dependence.Length), solution.Point);
        Cells cells = kernel.Terms(new(rate), new(rate), theta).Cells;
        return new(Math.Max(0, cells.None), Math.Max(0, cells.One), Math.Max(0, cells.Both));
    }
}
