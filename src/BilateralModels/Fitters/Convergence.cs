namespace BilateralModels.Fitters;

/// <summary>Why a fit stopped.</summary>
public enum StopReason
{
    /// <summary>The score fell below the tolerance, or a closed form gave the maximum.</summary>
    Converged,

    /// <summary>The iteration limit came first.</summary>
    IterationLimit,

    /// <summary>No step led uphill, though the score was still above the tolerance.</summary>
    Stalled,

    /// <summary>Alternating steps met the edge of the valid region, and the hand-over to Newton was forbidden.</summary>
    Edge,

    /// <summary>The likelihood is flat in some coefficient, so it has no single maximum.</summary>
    Flat,
}

/// <summary>Why a bound fitter handed over to Newton's method.</summary>
public enum HandoverReason
{
    /// <summary>It finished by its own steps.</summary>
    None,

    /// <summary>The climb met the edge of the valid region, which alternating steps cannot follow.</summary>
    Edge,

    /// <summary>Rates near 0 or 1 made the bound so loose that thousands more steps were needed.</summary>
    RareOutcomes,
}

/// <summary>How a fit ended.</summary>
public sealed record Convergence
{
    internal Convergence(string fitter, StopReason reason, int iterations, bool onBoundary)
    {
        Fitter = fitter;
        Reason = reason;
        Iterations = iterations;
        OnBoundary = onBoundary;
    }

    /// <summary>The name of the fitter that began the climb.</summary>
    public string Fitter { get; }

    /// <summary>Why it stopped.</summary>
    public StopReason Reason { get; internal init; }

    /// <summary>Whether the maximum was reached.</summary>
    public bool Converged => Reason == StopReason.Converged;

    /// <summary>The number of steps, those after a hand-over included.</summary>
    public int Iterations { get; }

    /// <summary>The number of passes over the data that the climb took.</summary>
    public int Passes { get; internal init; }

    /// <summary>Whether the maximum lies on the edge of the valid region, where a cell, a rate or a variance is at its end.</summary>
    public bool OnBoundary { get; internal init; }

    /// <summary>Whether and why Newton's method finished the climb.</summary>
    public HandoverReason Handover { get; internal init; }

    /// <summary>The coefficients that have no finite estimate because the data are separated. Empty when they are not.</summary>
    public IReadOnlyList<string> Separated { get; internal init; } = [];

    /// <summary>The log-likelihood at the start and after each step.</summary>
    public IReadOnlyList<double> Trace { get; internal init; } = [];

    /// <summary>Whether the only edge that was met is a variance of 0, which leaves the other standard errors sound.</summary>
    internal bool OnlyVarianceOnEdge { get; init; }

    /// <summary>One line that says how the fit ended.</summary>
    public override string ToString()
    {
        string ending = Reason switch
        {
            StopReason.Converged => "converged",
            StopReason.IterationLimit => "NOT CONVERGED: ran out of iterations",
            StopReason.Edge => "NOT CONVERGED: met the edge of the valid region",
            StopReason.Flat => "NOT CONVERGED: the likelihood is flat",
            _ => "NOT CONVERGED: stalled",
        };
        string steps = Iterations == 0 ? "" : Invariant($" after {Iterations} iteration{(Iterations == 1 ? "" : "s")}");
        string handover = Handover switch
        {
            HandoverReason.Edge => ", handed over to Newton at the edge",
            HandoverReason.RareOutcomes => ", handed over to Newton for rates near 0 or 1",
            _ => "",
        };
        return $"{Fitter}{handover}, {ending}{steps}{(OnBoundary ? ", on the boundary" : "")}";
    }

    /// <summary>The record of a climb that went on from where an earlier one ended.</summary>
    internal Convergence After(Convergence earlier) => new(Fitter, Reason, earlier.Iterations + Iterations, OnBoundary)
    {
        Passes = earlier.Passes + Passes,
        Trace = [.. earlier.Trace, .. Trace.Skip(1).Select(value => Math.Max(value, earlier.Trace[^1]))],
    };
}
