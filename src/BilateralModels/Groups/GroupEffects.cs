namespace BilateralModels.Groups;

/// <summary>
/// Turns questions about a fit's rates into fitted models. A table can have too many groups for one joint covariance, so each question
/// gets a regression on the groups that bear on it.
/// </summary>
internal sealed class GroupEffects(GroupFit fit, GroupSolver solver, CancellationToken cancellation)
{
    // With fewer groups than this beside those in question, a coefficient for each costs little.
    private const int LeastProfiledOut = 6;

    private readonly GroupTable table = fit.Table;

    // With a dependence for each group the saturated models are one, and Donner's terms stay finite on every edge.
    private readonly IBilateralModel model =
        fit.Scope == DependenceScope.PerGroup && ModelKernel.For(fit.Model).IsSaturated ? new DonnerModel() : fit.Model;

    public Effect Between(int first, int second, EffectScale scale) => first == second
        ? throw new ArgumentException($"Both groups are '{table.Groups[first].Name}'. Name two different ones.", nameof(second))
        : Sum(Require.Defined(scale).Describe(table.Groups[first].Name, table.Groups[second].Name), scale, [(first, 1), (second, -1)],
            scale.Range());

    public Effect Contrast(double[] weights)
    {
        (int Group, double Weight)[] terms = [.. weights.Index().Where(term => term.Item != 0)];
        return terms.Length == 0
            ? throw new ArgumentException("Every weight is 0. Give at least one group another weight.", nameof(weights))
            : Sum("Contrast", EffectScale.Difference, terms,
                new(weights.Sum(weight => Math.Min(0, weight)), weights.Sum(weight => Math.Max(0, weight))));
    }

    public TestSet Test(Hypothesis hypothesis)
    {
        List<(double[] Row, double Value)> equations = hypothesis.Equations(fit.Rates, row => row);
        (Inference inference, Func<double[], double[]> function) =
            Regress(EffectScale.Difference, i => equations.Any(equation => equation.Row[i] != 0));
        return inference.Test(
            hypothesis.Describe(fit.Rates),
            new(inference.Model.Size, equations.Select(equation => (function(equation.Row), equation.Value))));
    }

    public TestResult Trend(double[] scores, Caution? caution)
    {
        double low = scores.Min();
        double width = scores.Max() - low;
        if (!(width > 0 && double.IsFinite(width)))
        {
            throw new ArgumentException("The scores must not all be equal, and their range must be finite.", nameof(scores));
        }

        // At a slope of 0 the score test is the same under every link.
        TestResult test = new("", 0, 1);
        double slope = 0;
        if (!new NullFit(ClassicModel.Donner, DependenceScope.Common, table.Tallies).IsDegenerate)
        {
            double added = fit.TestHomogeneity().CellsAdded ? 0.5 / scores.Length : 0;
            GroupRow[] rows = [.. scores.Select((score, i) => new GroupRow(
                table.Tallies[i] + new Tally(added, added, added),
                [1, (score - low) / width],
                fit.Scope == DependenceScope.PerGroup ? i : 0))];
            BilateralMaximizer maximizer = new GroupRegression(rows, model, EffectScale.OddsRatio).Maximizer;
            var flat = Restriction.Fix(maximizer.Coefficient(1), 0);
            Solution level = maximizer.Maximize(flat, null, cancellation) ?? throw Inference.Impossible("of equal rates");
            test = ScoreTest.Of(level.Convergence, level, flat);
            test = added > 0 ? test with { Remark = GroupCautions.CellsAdded(scores.Length) } : test;
            slope = Vectors.Dot(maximizer.Coefficient(1), level.Uncertainty.Covariance.Multiply(level.Score));
        }

        string direction = test.Statistic < Tolerances.Cancellation ? "show no trend in" : slope > 0 ? "rise with" : "fall with";
        string each = string.Join(", ", scores.Take(30).Select((score, i) => $"{Messages.Quote(table.Groups[i].Name)} = {(Cell)score}"));
        Caution trend = Caution.Of("trend-scores", $"The rates {direction} the scores {each}{(scores.Length > 30 ? " and so on" : "")}.");
        return test with { Name = "Trend", Remark = Caution.Join(trend, caution, test.Remark), Inherited = fit.Cautions };
    }

    private Effect Sum(string name, EffectScale scale, (int Group, double Weight)[] terms, ParameterScale range)
    {
        double estimate = terms.Sum(term => term.Weight * scale.Linked(solver.Rates[term.Group]).Value);
        double error = terms.Any(term => fit.SeemsCertain(term.Group)) ? double.PositiveInfinity
            : Math.Sqrt(
                solver.Variance([.. terms.Select(term => (term.Group, term.Weight * scale.Linked(solver.Rates[term.Group]).Slope))]));
        return new(Parameter.FromWorking(name, estimate, error, range, range.ToNatural(0), fit.Cautions), () =>
        {
            var weights = new double[table.Groups.Count];
            Array.ForEach(terms, term => weights[term.Group] = term.Weight);
            (Inference inference, Func<double[], double[]> function) = Regress(scale, i => weights[i] != 0);
            return (inference, function(weights));
        });
    }

    private (Inference Inference, Func<double[], double[]> Function) Regress(EffectScale scale, Func<int, bool> involved)
    {
        bool apart = fit.Scope == DependenceScope.PerGroup;
        int[] kept = Arrays.Where(table.Groups.Count, i => involved(i) || !(apart || ClassicModels.IsIgnorable(model, table.Tallies[i])));

        // One nuisance group always stays in the regression, so that the dependence has its constraints there.
        int[] nuisance = [.. kept.Where(i => !involved(i) && !GroupCells.IsUniform(table.Tallies[i])).Skip(1)];
        OtherGroups? others = nuisance.Length >= LeastProfiledOut && ClassicModels.Of(model) is { } classic
            ? new(classic, [.. nuisance.Select(i => table.Tallies[i])], [.. nuisance.Select(i => solver.Rates[i])])
            : null;
        kept = others is null ? kept : [.. kept.Except(nuisance)];
        Inference inference = GroupRegression
            .Saturated([.. kept.Select((group, i) => (table.Tallies[group], apart ? i : 0))], model, scale, others)
            .Fit(fit.Cautions, cancellation, [.. kept.Select(group => scale.Linked(solver.Rates[group]).Value)]);
        return (inference, weights => inference.Model.Function([.. kept.Select(group => weights[group])]));
    }
}
