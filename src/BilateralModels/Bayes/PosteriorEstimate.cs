namespace BilateralModels.Bayes;

/// <summary>The posterior of one quantity: its draws and their summaries. It is immutable and safe to share between threads.</summary>
public sealed class PosteriorEstimate : Result
{
    // Quantiles are asked for in so many parts of the whole.
    private const int Parts = 1_000_000_000;

    private readonly double[] draws;

    internal PosteriorEstimate(string name, double[] draws, int chains, double noEffect, CautionList inherited)
    {
        Name = name;
        this.draws = draws;
        Chains = chains;
        NoEffect = noEffect;
        Inherited = inherited;
        (Mean, StandardDeviation) = Moments(draws);
    }

    /// <summary>Its name in its list.</summary>
    public string Name { get; }

    /// <summary>Its name where it stands alone, as in a plot: <c>Odds ratio for dose</c> for the ratio named <c>dose</c>.</summary>
    public string Label { get => field ?? Name; private init; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; }

    /// <summary>The posterior standard deviation.</summary>
    public double StandardDeviation { get; }

    /// <summary>The posterior median. For a ratio it is a better summary than the mean.</summary>
    public double Median => Quantile(0.5);

    /// <summary>The 2.5% point, which is the lower 95% credible limit.</summary>
    public double Lower => Quantile(0.025);

    /// <summary>The 97.5% point.</summary>
    public double Upper => Quantile(0.975);

    /// <summary>The rank-normalised split R̂. Above 1.01 the chains disagree.</summary>
    public double RHat => Diagnostics.RHat;

    /// <summary>The bulk effective size: the number of independent draws that would fix the centre as well.</summary>
    public double EffectiveSize => Diagnostics.Bulk;

    /// <summary>The same for the 5% and 95% points, whichever is less.</summary>
    public double TailEffectiveSize => Diagnostics.Tail;

    /// <summary>The standard error of <see cref="Mean"/> from one seed to another.</summary>
    public double MonteCarloError => StandardDeviation / Math.Sqrt(ChainDiagnostics.EffectiveSize(draws, Chains));

    /// <summary>The draws, one chain after another. Those of any two quantities of one posterior belong together, place by place.</summary>
    public IReadOnlyList<double> Draws => draws.AsReadOnly();

    /// <summary>The number of chains, which are equally long.</summary>
    public int Chains { get; }

    /// <summary>What a reader must know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => ToReport().Warnings;

    /// <summary>The value that means no effect, or NaN.</summary>
    internal double NoEffect { get; }

    internal CautionList Inherited { get; }

    /// <summary>Whether the draws are too few or disagree. A quantity that is unknown or constant has no such fault.</summary>
    internal bool IsPoorlySampled => !double.IsNaN(Mean) && Sorted.Least < Sorted.Greatest && Diagnostics.IsPoor;

    private Quantiles Sorted => field ??= new(draws, null);

    private ChainDiagnostics Diagnostics =>
        field ??= double.IsNaN(Mean) ? new(double.NaN, double.NaN, double.NaN) : ChainDiagnostics.Of(draws, Chains, Sorted);

    /// <summary>The value below which the quantity lies with a given chance. 0.05 and 0.95 give 90% credible limits.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The chance is not between 0 and 1.</exception>
    public double Quantile(double chance) =>
        Sorted.Interpolated((int)Math.Round(HypothesisTests.Require.Probability(chance, nameof(chance)) * Parts), Parts);

    /// <summary>The posterior chance that the quantity is above a threshold, as the share of the draws that are.</summary>
    public double ChanceAbove(double threshold) => Share(threshold, draw => draw > threshold);

    /// <summary>The same for below.</summary>
    public double ChanceBelow(double threshold) => Share(threshold, draw => draw < threshold);

    /// <inheritdoc/>
    public override Report ToReport() => new PosteriorList(Label, [this]).AddTo(new Report("Posterior"));

    internal static (double Mean, double Deviation) Moments(double[] draws)
    {
        double mean = draws.Average();
        return (mean, Vectors.Norm(Array.ConvertAll(draws, draw => draw - mean)) / Math.Sqrt(draws.Length - 1));
    }

    internal PosteriorEstimate Labelled(string label) => new(Name, draws, Chains, NoEffect, Inherited) { Label = label };

    /// <summary>A function of this quantity and another, draw by draw.</summary>
    internal PosteriorEstimate With(PosteriorEstimate other, string name, double noEffect, Func<double, double, double> function) =>
        new(name, [.. draws.Zip(other.draws, function)], Chains, noEffect, new(() => [.. Inherited, .. other.Inherited]));

    private double Share(double threshold, Func<double, bool> test) =>
        double.IsNaN(threshold + Mean) ? double.NaN : (double)draws.Count(test) / draws.Length;
}
