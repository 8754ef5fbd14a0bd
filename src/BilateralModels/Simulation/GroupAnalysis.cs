using BilateralModels.Gee;
using BilateralModels.Groups;

namespace BilateralModels.Simulation;

/// <summary>
/// Fits and tests the tables of a homogeneity study, by the engines behind <see cref="GroupFit"/>. Each thread needs its own.
/// </summary>
internal sealed class GroupAnalysis(HomogeneityStudy study, StudyLayout layout, CancellationToken cancellationToken)
{
    private static readonly GeeRegression Gee = new("factor(group)") { MaxThreads = 1 };

    private readonly GroupSolver solver = GroupSolver.For(study.FittedModel, study.Scope, study.Rates.Count);
    private readonly ParameterScale scale = ModelKernel.For(study.FittedModel).Scale;
    private readonly int dependences = layout.Parameters.Length - study.Rates.Count;
    private readonly bool withGee = study.GeeCovariance is not null;

    private Table GeeRows => field ??=
        new Table().With("group", study.Rates.SelectMany((_, i) => GroupRegression.Codes.Select(_ => (double)i)).ToArray());

    public void Record(long index, Tally[] table, StudyTotals totals)
    {
        RecordFit(index, table, totals);
        if (withGee && GeeStatistic(table) is { } statistic)
        {
            totals.AddTest(TestKind.Gee, statistic);
        }
    }

    public GroupSolver Fit(Tally[] table)
    {
        solver.Fit(table, cancellationToken);
        return solver;
    }

    /// <summary>Every test's statistic, in the order of <see cref="TestKind"/>, or NaN where it is unavailable.</summary>
    public double[] Statistics(Tally[] table)
    {
        cancellationToken.ThrowIfCancellationRequested();
        HomogeneityStatistics all = Fit(table) is { Ending.Converged: true } fit ? fit.TestHomogeneity(table, cancellationToken)
            : throw new ModelException(
                $"The {study.FittedModel.Name} model could not be fitted to the expected table. Check its GetCells.");
        double gee = (withGee ? GeeStatistic(table) : null) ?? double.NaN;
        return [all.LikelihoodRatio, all.WaldAvailable ? all.Wald : double.NaN, all.Score, all.RosnerType ?? double.NaN, gee];
    }

    private void RecordFit(long index, Tally[] table, StudyTotals totals)
    {
        HomogeneityStatistics statistics;
        try
        {
            statistics = Fit(table).TestHomogeneity(table, cancellationToken);
        }
        catch (BilateralException refusal)
        {
            totals.AddFailure(index, refusal.Message);
            return;
        }

        if (!solver.Ending.Converged)
        {
            totals.AddFit(index, solver.Convergence);
            return;
        }

        totals.AddTest(TestKind.LikelihoodRatio, statistics.LikelihoodRatio);
        totals.AddTest(TestKind.Wald, statistics.WaldAvailable ? statistics.Wald : double.NaN);
        totals.AddTest(TestKind.Score, statistics.Score);
        totals.AddTest(TestKind.RosnerType, statistics.RosnerType ?? double.NaN);
        totals[FitCount.CellsAdded] += statistics.CellsAdded ? 1 : 0;
        totals[FitCount.OnBoundary] += solver.Ending.OnBoundary ? 1 : 0;
        totals[FitCount.Iterations] += solver.Ending.Iterations;
        for (int i = 0; i < table.Length; i++)
        {
            totals.AddWald(i, solver.Rates[i], Math.Sqrt(solver.RateVariance(i)), ParameterScale.Chance);
        }

        for (int k = 0; k < dependences; k++)
        {
            totals.AddWald(table.Length + k, solver.Dependence[k].Estimate, solver.Dependence[k].Error, scale);
        }
    }

    private double? GeeStatistic(Tally[] table)
    {
        var data = new BilateralData(
            GeeRows, [.. table.SelectMany(_ => GroupRegression.Codes)], [.. table.SelectMany(GroupRegression.Weights)]);
        return study.GeeStatistic(Gee, data, Hypothesis.Zero(table.Length, Enumerable.Range(1, table.Length - 1)), cancellationToken);
    }
}
