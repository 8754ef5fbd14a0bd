namespace BilateralModels.HypothesisTests;

/// <summary>What every kind of fit saves, read back and checked. <see cref="SavedFit"/> writes it.</summary>
internal sealed class LoadedFit
{
    public LoadedFit(JsonField root, SavedKind[] kinds, Link? link, IBilateralModel? pairModel)
    {
        SavedKind kind = Array.Find(kinds, one => one.Name == root["kind"].Text)
            ?? throw root["kind"].Fault($"is not one of {string.Join(", ", kinds.Select(one => one.Name))}");
        Method = root["method"].Text;
        Penalty = root.Optional("penalty")?.Text;
        Subjects = root["subjects"].Finite;
        Responses = root["responses"].Finite;
        Link = SavedFunctions.ReadLink(root, link);
        PairModel = SavedFunctions.ReadModel(root, pairModel);
        Rows = SavedCoding.Read(root, kind.HasRandomTerms);
        root.Require(PairModel is not null == kind.HasPairModel, "has a model that does not suit its kind");

        // With grades the thresholds follow the slopes, and stand in for the intercept.
        JsonField[] saved = root["parameters"].Items;
        Grades = root.Optional("grades") is { } grades ? SavedCoding.Levels(grades) : [];
        string[] all = Array.ConvertAll(saved, item => item["name"].Text);
        string[] slopes = Rows.Encoding.Names[Math.Min(1, Grades.Length)..];
        int width = slopes.Length + Math.Max(0, Grades.Length - 1);
        int deviations = Rows.Encoding.Formula.Groupings.Length;
        int dependences = PairModel?.DependenceName is null ? 0 : Rows.Dependence?.Names.Length ?? Math.Max(1, Rows.Strata.Length);
        root["parameters"].Require(
            all.Length == width + dependences + deviations && all.AsSpan().StartsWith(slopes), "are not those of the formula");

        (Solution solution, Matrix functions) = SavedSolution.Read(root["solution"], all.Length);
        Caution?[] warnings = Array.ConvertAll(root["warnings"].Texts, Saved);
        Survey? survey = root.Optional("survey") is { } design ? new(design["design"].Text, design["degreesOfFreedom"].Count) : null;
        root.Require(survey?.DegreesOfFreedom != 0 && (solution.Convergence.Converged || warnings.Length > 0), "contradicts itself");
        CovarianceKind errors = root["covarianceKind"].Choice<CovarianceKind>();
        root.Require(errors == CovarianceKind.SmallSample == solution.Uncertainty.Satterthwaite is not null, "contradicts itself");
        solution = survey is null || errors == CovarianceKind.SmallSample ? solution
            : solution with { Uncertainty = solution.Uncertainty with { Degrees = _ => survey.DegreesOfFreedom } };
        Model = new(
            solution, functions, all[..width], () => warnings, PairModel, Rows.Strata, survey, Rows.Dependence?.Names, all[^deviations..])
        {
            IsPart = true,
            CovarianceKind = errors,
        };
        Summary = new(Model, slopes.Length, (item, j) => saved[j].Optional("profile") is { } profile
            ? item.ByProfile(profile["lower"].Real, profile["upper"].Real, profile["z"].Real, Saved(profile.Optional("note")?.Text))
            : item);

        // A damaged field must be found now, and not when it is first used.
        _ = Summary.All;
        Predictor = kind.Load(this, root);
    }

    public FormulaPredictor Predictor { get; }

    /// <summary>The analysis in a sentence or two.</summary>
    public string Method { get; }

    public string? Penalty { get; }

    public double Subjects { get; }

    public double Responses { get; }

    public Link Link { get; }

    public IBilateralModel? PairModel { get; }

    public RowCoding Rows { get; }

    /// <summary>The grades in order, or none for a yes/no response.</summary>
    public string[] Grades { get; }

    public FittedModel Model { get; }

    /// <summary>All parameters, with any profile limits that the fit's summary had.</summary>
    public SummaryParameters Summary { get; }

    /// <summary>A parameter's limits as in the summary, as far as those need no rows.</summary>
    public static Interval Limits(Parameter item, double level) => item.Method == IntervalMethod.Wald ? item.Interval(level)
        : level == 0.95 ? item.Limits
        : item.Interval(level) with
        {
            Remark = Caution.Of("profile-not-saved", $"These are Wald limits, which the fit did not trust for {item.Name}. Its profile "
                + "limits were saved only at 95%.").Naming(item.Name),
        };

    private sealed record Survey(string Description, int DegreesOfFreedom) : ISurvey
    {
        public override string ToString() => Description;
    }

    // A file keeps only the words of a warning.
    private static Caution? Saved(string? text) => text is null ? null : Caution.Of("saved-warning", text);
}
