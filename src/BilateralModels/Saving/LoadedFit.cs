namespace BilateralModels.HypothesisTests;

/// <summary>What every kind of fit saves, read back and checked. <see cref="SavedFit"/> writes it.</summary>
internal sealed class LoadedFit
{
    public LoadedFit(JsonField root, Link? link, IBilateralModel? pairModel)
    {
        Kind = root["kind"].Choice<SavedKind>();
        Method = root["method"].Text;
        Penalty = root.Optional("penalty")?.Text;
        Subjects = root["subjects"].Finite;
        Responses = root["responses"].Finite;
        Link = SavedFunctions.ReadLink(root, link);
        PairModel = SavedFunctions.ReadModel(root, pairModel);
        Rows = SavedCoding.Read(root, Kind == SavedKind.Mixed);
        root.Require((PairModel is null) == (Kind == SavedKind.Gee), "has a model that does not suit its kind");

        // With grades the thresholds follow the slopes, and stand in for the intercept.
        JsonField[] saved = root["parameters"].Items;
        Grades = Kind == SavedKind.Ordinal ? SavedCoding.Levels(root["grades"]) : [];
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
        Model = new(
            solution, functions, all[..width], () => warnings, PairModel, Rows.Strata, survey, Rows.Dependence?.Names, all[^deviations..])
        {
            IsPart = true,
            CovarianceKind = root["covarianceKind"].Choice<CovarianceKind>(),
        };
        Summary = Model.Parameters.Map((item, j) => saved[j].Optional("profile") is { } profile
            ? item.ByProfile(profile["lower"].Real, profile["upper"].Real, profile["z"].Real, Saved(profile.Optional("note")?.Text))
            : item);
    }

    public SavedKind Kind { get; }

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
    public ParameterList Summary { get; }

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
