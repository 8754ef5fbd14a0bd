using System.Numerics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BilateralModels.Fitters;
using BilateralModels.Formulas;
using BilateralModels.Likelihoods;
using BilateralModels.Links;
using BilateralModels.Models;

namespace BilateralModels.Benchmarks;

/// <summary>
/// One QLB pass on one thread, beside a plain scalar loop that computes the same sums: the log-likelihood, Xᵀ(a − 2π), and the two
/// derivatives of the Newton step for ρ.
/// </summary>
[MemoryDiagnoser]
public class KernelBenchmarks
{
    private const double Rho = 0.3;

    private BilateralLikelihood likelihood = null!;
    private Evaluation result = null!;
    private double[] point = [];
    private double[] beta = [];
    private double[] score = [];
    private double[] byRow = [];
    private Survey survey = null!;

    [Params("400x4", "100000x10", "1000000x10")]
    public string Size { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        survey = Survey.Of(Size);
        var maximizer =
            new BilateralMaximizer(
                PairFrame.Build(Formula.Parse(survey.Formula), survey.Data.Dataset).Matrix, new DonnerModel(), Link.Logit);
        beta = [-0.8, .. survey.Columns.Select((_, j) => 0.01 * j)];
        likelihood = maximizer.NewLikelihood();
        point = maximizer.PointOf(beta, [Rho]);
        result = new(maximizer.Size);
        score = new double[beta.Length + 2];
        byRow = [.. survey.Affected.SelectMany((_, i) => survey.Columns.Select(column => column[i]).Prepend(1))];
        if (Math.Abs(QlbPass() / ScalarLoop() - 1) > 1e-10 || Math.Abs(result.Score[^1] / score[^2] - 1) > 1e-8)
        {
            throw new InvalidOperationException("The two loops do not compute the same sums.");
        }
    }

    [Benchmark(Baseline = true)]
    public double ScalarLoop()
    {
        Array.Clear(score);
        double value = 0;
        for (int i = 0; i < survey.Affected.Length; i++)
        {
            ReadOnlySpan<double> x = byRow.AsSpan(i * beta.Length, beta.Length);
            double eta = 0;
            for (int j = 0; j < x.Length; j++)
            {
                eta += x[j] * beta[j];
            }

            double p = 1 / (1 + Math.Exp(-eta));
            double q = 1 - p;
            (double a, double cell, double slope) = survey.Affected[i] switch
            {
                0 => (Rho * p / (Rho * p + q), q * (q + Rho * p), p / (Rho * p + q)),
                1 => (1, 2 * (1 - Rho) * p * q, -1 / (1 - Rho)),
                _ => (1 + p / (p + Rho * q), p * (p + Rho * q), q / (p + Rho * q)),
            };
            value += Math.Log(cell);
            score[^2] += slope;
            score[^1] += slope * slope;
            for (int j = 0; j < x.Length; j++)
            {
                score[j] += x[j] * (a - 2 * p);
            }
        }

        return value;
    }

    [Benchmark]
    public double QlbPass() => Pass(information: false);

    [Benchmark]
    public double NewtonPass() => Pass(information: true);

    /// <summary>The least that any pass must do: bring each covariate through a register once.</summary>
    [Benchmark]
    public double ReadDesign()
    {
        Vector<double> even = default;
        Vector<double> odd = default;
        foreach (double[] column in survey.Columns)
        {
            for (int i = 0; i + 2 * Vector<double>.Count <= column.Length; i += 2 * Vector<double>.Count)
            {
                even += Vector.LoadUnsafe(ref column[i]);
                odd += Vector.LoadUnsafe(ref column[i + Vector<double>.Count]);
            }
        }

        return Vector.Sum(even + odd);
    }

    private double Pass(bool information)
    {
        likelihood.Evaluate(point, result, information);
        return result.Value;
    }
}

/// <summary>The QLB pass at each register width, with its machine code. The runtime's own switches choose the width.</summary>
[MemoryDiagnoser]
[DisassemblyDiagnoser(maxDepth: 8)]
[Config(typeof(Widths))]
public class WidthBenchmarks
{
    private readonly KernelBenchmarks kernel = new();

    [Params("400x4", "100000x10")]
    public string Size { get; set; } = "";

    [GlobalSetup]
    public void Setup()
    {
        kernel.Size = Size;
        kernel.Setup();
    }

    [Benchmark]
    public double QlbPass() => kernel.QlbPass();

    private sealed class Widths : ManualConfig
    {
        public Widths()
        {
            AddJob(Job.ShortRun.WithId("widest").AsBaseline());
            AddJob(Job.ShortRun.WithId("256 bits").WithEnvironmentVariable("DOTNET_EnableAVX512", "0"));
            AddJob(Job.ShortRun.WithId("128 bits").WithEnvironmentVariable("DOTNET_EnableAVX", "0"));
            AddJob(Job.ShortRun.WithId("64 bits").WithEnvironmentVariable("DOTNET_EnableHWIntrinsic", "0"));
        }
    }
}
