namespace BilateralModels.Fitters;

/// <summary>What came of an attempt to step.</summary>
internal enum Step
{
    Taken,

    /// <summary>No step helps, and the point is as near the maximum as rounding allows.</summary>
    AtPrecision,
    Stalled,
    MetEdge,
    TooSlow,
}

/// <summary>What sets one fitter apart from another: how it measures the way left, and how it steps.</summary>
internal interface IStepper
{
    /// <summary>The score in the information's metric at the climb's point. It is called once before each step.</summary>
    double Distance();

    Step Advance();
}

/// <summary>The one loop that all fitters share.</summary>
internal static class Ascent
{
    /// <summary>Climbs from a valid start by Newton's method.</summary>
    public static Convergence Run(Climb climb, Fitter fitter, FitMonitor monitor, Predicate<double>? stopEarly = null) =>
        Run(climb, new NewtonStepper(climb, fitter.Tolerance), fitter, monitor, stopEarly);

    /// <summary>Climbs until the distance left is within the tolerance, or is one at which the caller can tell how it would end.</summary>
    public static Convergence Run(Climb climb, IStepper stepper, Fitter fitter, FitMonitor monitor, Predicate<double>? stopEarly = null)
    {
        List<double> trace = new(16) { climb.Here.Value };
        HandoverReason handover = HandoverReason.None;
        StopReason? reason = null;
        int limit = fitter.MaxIterations;
        while (reason is null)
        {
            monitor.Cancellation.ThrowIfCancellationRequested();
            double distance = stepper.Distance();
            monitor.Progress?.Report(new(trace.Count - 1, climb.Here.Value, distance));
            if (distance <= fitter.Tolerance || trace.Count > limit || stopEarly?.Invoke(distance) == true)
            {
                reason = distance <= fitter.Tolerance ? StopReason.Converged
                    : trace.Count > fitter.MaxIterations ? StopReason.IterationLimit
                    : StopReason.Stalled;
                break;
            }

            Step step = stepper.Advance();
            if (step == Step.Taken)
            {
                // Every step is uphill, so a lower value here is the rounding of a sum.
                trace.Add(Math.Max(climb.Here.Value, trace[^1]));
            }
            else if (step is Step.MetEdge or Step.TooSlow && fitter is BoundFitter { AllowHandover: true })
            {
                handover = step == Step.MetEdge ? HandoverReason.Edge : HandoverReason.RareOutcomes;
                stepper = new NewtonStepper(climb, fitter.Tolerance);
                limit = Math.Min(limit, trace.Count + NewtonFitter.Default.MaxIterations);
            }
            else
            {
                reason = step switch { Step.AtPrecision => StopReason.Converged, Step.MetEdge => StopReason.Edge, _ => StopReason.Stalled };
            }
        }

        return new(fitter.Name, reason.Value, trace.Count - 1, !climb.Here.Interior)
        {
            Passes = climb.Passes,
            Handover = handover,
            Trace = trace.AsReadOnly(),
        };
    }
}
