namespace BilateralModels.Bayes;

/// <summary>Posterior rates, with the difference and the ratio of each to a reference, worked out draw by draw.</summary>
public sealed class PosteriorRates : Result
{
    internal const string RatioNote = "Report a ratio's median: a few large draws can decide its mean and SD.";

    private readonly string title;

    /// <summary>Compares the rates within runs of a length, each with the first of its run.</summary>
    internal PosteriorRates(string title, PosteriorList rates, int run)
    {
        PosteriorEstimate[] Compared(string measure, char sign, double noEffect, Func<double, double, double> effect) =>
        [
            .. rates.Chunk(run)
                .SelectMany(own => own.Skip(1).Select(rate => rate.With(own[0], $"{rate.Name} {sign} {own[0].Name}", noEffect, effect)))
                .Select(item => item.Labelled($"{measure}, {item.Name}")),
        ];
        this.title = title;
        Rates = rates;
        Differences = new("Differences", Compared("Difference of rates", '-', 0, (rate, reference) => rate - reference));
        Ratios = new("Ratios", Compared("Ratio of rates", '/', 1, (rate, reference) => rate / reference)) { Note = RatioNote };
    }

    /// <summary>The rates. The first, or each subgroup's first, is the reference.</summary>
    public PosteriorList Rates { get; }

    /// <summary>Each other rate less the reference.</summary>
    public PosteriorList Differences { get; }

    /// <summary>Each other rate over the reference.</summary>
    public PosteriorList Ratios { get; }

    /// <summary>What a reader must know before trusting the numbers.</summary>
    public IReadOnlyList<string> Warnings => ToReport().Warnings;

    /// <inheritdoc/>
    public override Report ToReport() => Ratios.AddTo(Differences.AddTo(Rates.AddTo(new Report(title))));
}
