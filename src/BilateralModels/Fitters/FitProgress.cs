namespace BilateralModels.Fitters;

/// <summary>The state of a fit after a step.</summary>
/// <param name="Iteration">The steps taken so far in this climb.</param>
/// <param name="LogLikelihood">The log-likelihood reached.</param>
/// <param name="Distance">The score in the information's metric, which the tolerance is compared with.</param>
public readonly record struct FitProgress(int Iteration, double LogLikelihood, double Distance);

/// <summary>Who hears of a climb's progress, and who may stop it.</summary>
internal readonly record struct FitMonitor(IProgress<FitProgress>? Progress, CancellationToken Cancellation)
{
    public FitMonitor Silent => new(null, Cancellation);
}
