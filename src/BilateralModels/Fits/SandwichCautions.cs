namespace BilateralModels.HypothesisTests;

/// <summary>Judges each coefficient of a sandwich by the units, and the events, that carry it.</summary>
/// <param name="sandwiches">The fit's sandwiches.</param>
/// <param name="predictor">The fit's predictor.</param>
/// <param name="modelBased">The covariance that trusts the model.</param>
/// <param name="isOffered">Whether that is the fit's own model-based covariance, and sound enough to be advised.</param>
internal sealed class SandwichCautions(Sandwiches sandwiches, Predictor predictor, Uncertainty modelBased, bool isOffered)
{
    // 95% limits that miss more often than this cannot be trusted.
    private const double MostMisses = 0.07, NominalMisses = 0.05;

    // With fewer subjects who have the rarer response, the sandwich always fails, or does when it falls short of the model's variance.
    private const double TooFewEvents = 10, FewEvents = 20;

    // Events are rare, and not the study small, when they are at most this share of the subjects.
    private const double RareShare = 0.2;

    private const int MostQuoted = 3;

    private FittedModel Model => predictor.Model;

    private ModelFrame Frame => sandwiches.Frame;

    /// <summary>These warnings, and then a fit's others, less those that the small-sample sandwich has answered.</summary>
    public IEnumerable<Caution?> Before(IEnumerable<Caution?> others)
    {
        int[] slopes = Arrays.Where(predictor.Slopes, j => Model.Coefficients[j].Name != "(Intercept)");
        int[] judged = Model.CovarianceKind == CovarianceKind.ModelBased || !Model.Convergence.Converged ? [] : Array.FindAll(
            slopes.Length > 0 ? slopes : Arrays.Make(Model.Coefficients.Count, j => j), j => Model.Coefficients[j].HasSpread);
        bool corrected = Model.CovarianceKind == CovarianceKind.SmallSample;
        return
        [
            judged.Length == 0 ? null : OfEvents(judged) ?? (corrected ? null : OfUnits(judged)),
            .. others.Where(other => !corrected || other?.Code is not ("few-survey-clusters" or "few-domain-clusters")),
        ];
    }

    private static string Quoted(IEnumerable<Parameter> items) => string.Join("; ", items.Take(MostQuoted).Select(item =>
        $"{(Cell)item.Lower} to {(Cell)item.Upper} for {Messages.Quote(item.Name)} (p = {Cell.P(item.PValue)}"
        + (item.Law.IsNormal ? ")" : Invariant($" on {item.DegreesOfFreedom:0.#} df)"))));

    private Caution? OfUnits(int[] judged)
    {
        if (sandwiches.Objection is not null || sandwiches.AreWidelyCarried(Array.ConvertAll(judged, Model.FunctionOf)))
        {
            return null;
        }

        Parameter[] doubted = Narrower(judged, sandwiches.SmallSample, MostMisses);
        string units = sandwiches.HasClusters ? "cluster" : Frame.Layout.Names.Subject;
        return doubted is not [var worst, ..] ? null : Caution.About(
            "few-clusters", doubted.Select(item => item.Name),
            names => $"Few {units}s carry {names}, so the limits shown are too narrow and the p-values too small. Corrected, the 95% "
                + $"limits of the coefficient{(doubted.Length > 1 ? "s" : "")} are {Quoted(doubted)}. "
                + "Use WithCovariance(CovarianceKind.SmallSample).",
            ("count", sandwiches.HasClusters ? Frame.Survey!.Sizes[0] : Frame.Counts.Subjects), ("degrees", worst.DegreesOfFreedom),
            ("lower", worst.Lower), ("upper", worst.Upper));
    }

    /// <summary>No correction for leverage helps here: the meat is the spread of the few events' covariates.</summary>
    private Caution? OfEvents(int[] judged)
    {
        (double count, string what) = RarerSubjects();
        if (count >= FewEvents || count > RareShare * Frame.Counts.Subjects)
        {
            return null;
        }

        string fault = $"Only {Messages.Count(count, Frame.Layout.Names.Subject)} {(count == 1 ? "has" : "have")} {what}. That is too few "
            + "for a sandwich, even a corrected one";
        Parameter[] doubted = Narrower(judged, modelBased, count < TooFewEvents ? NominalMisses : MostMisses);
        if (doubted is not [var worst, ..])
        {
            return count >= TooFewEvents ? null : Caution.Of(
                "few-sandwich-events", $"{fault}, so its limits are rough. The model-based ones are no wider, and no safer.",
                ("count", count));
        }

        return Caution.About(
            "few-sandwich-events", doubted.Select(item => item.Name),
            names => $"{fault}, whose limits for {names} can be far too narrow. On the scale of the link, the model-based 95% limits are "
                + $"{Quoted(doubted)}. " + (isOffered && Frame.Survey is null ? "Use WithCovariance(CovarianceKind.ModelBased)."
                    : "Quote those, as they are the wider."),
            ("count", count), ("lower", worst.Lower), ("upper", worst.Upper));
    }

    /// <summary>The coefficients, under another covariance, whose limits it expects to miss too often. The worst comes first.</summary>
    private Parameter[] Narrower(int[] judged, Uncertainty other, double mostMisses) =>
    [
        .. judged.Select(j =>
        {
            Parameter shown = Model.Coefficients[j];
            double[] function = Model.FunctionOf(j);
            var law = new WaldLaw(other.Degrees?.Invoke([function]) ?? double.PositiveInfinity);
            var item = Parameter.FromWorking(
                shown.Name, shown.Estimate, other.StandardError(function), ParameterScale.Real, 0, CautionList.None, law);
            return (Item: item, Misses: item.HasSpread ? law.TwoSided((shown.Upper - shown.Estimate) / item.StandardError) : 0);
        }).Where(one => one.Misses > mostMisses).OrderByDescending(one => one.Misses).Select(one => one.Item),
    ];

    /// <summary>The subjects with an event, or with a response that is none if those are fewer. Infinite where they are many.</summary>
    private (double Count, string What) RarerSubjects()
    {
        Tally tally = Frame.Matrix.Tally;
        ResponseKind kind = predictor.Family.Kind;
        if (kind is not (ResponseKind.YesNo or ResponseKind.Count)
            || (Frame is PairFrame { Survey: null } && Math.Min(tally.Affected, tally.Organs - tally.Affected) >= 2 * FewEvents))
        {
            return (double.PositiveInfinity, "");
        }

        double with = Subjects(value => value > 0);
        double without = kind == ResponseKind.Count ? double.PositiveInfinity : Subjects(value => value == 0);
        return with <= without ? (with, "an event") : (without, "an unaffected response");
    }

    private double Subjects(Predicate<double> has)
    {
        Sample sample = Frame.Sample;
        double count = 0;
        for (int m = 0, last = -1; m < sample.Count && count < FewEvents; m++)
        {
            if (sample.Subject[m] != last && has(sample.Values[m]))
            {
                last = sample.Subject[m];
                count += sample.CountOf(m);
            }
        }

        return count;
    }
}
