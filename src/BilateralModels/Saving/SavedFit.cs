namespace BilateralModels.HypothesisTests;

/// <summary>An analysis that can be saved.</summary>
/// <param name="Name">Its name, which is part of the format.</param>
/// <param name="Load">Makes its predictor again, from what all kinds share and from the fields that the predictor wrote.</param>
internal sealed record SavedKind(string Name, Func<LoadedFit, JsonField, FormulaPredictor> Load)
{
    public bool HasRandomTerms { get; init; }

    public bool HasPairModel { get; init; } = true;
}

/// <summary>Writes what every kind of fit saves. <see cref="LoadedFit"/> reads it.</summary>
internal sealed record SavedFit(SavedKind Kind, FormulaPredictor Predictor, ModelFrame Frame)
{
    public string? Penalty { get; init; }

    /// <summary>Columns beside that of the subjects' ids whose values must stay out of the file.</summary>
    public string[] PersonalColumns { get; init; } = [];

    /// <summary>Why the fit must not be saved, or null.</summary>
    public string? Objection => Predictor.Codings.SelectMany(coding => coding.Factors.Select(name => (name, coding.LevelsOf(name)!)))
        .Concat(Predictor.Rows.DependenceBy is { } by ? [(by, Predictor.Rows.Strata)] : [])
        .FirstOrDefault(factor => Identifies(factor.Item1, factor.Item2.Length)).Item1 is { } id
        ? $"The model has a parameter for each value of {Messages.Quote(id)}, and a saved model holds no subject's id. "
            + "Take that column out of the model."
        : Predictor.Model is { CovarianceKind: CovarianceKind.SmallSample, Size: > SummedDegrees.MostParameters }
        ? Invariant($"The degrees of freedom of the SmallSample covariance can be saved for {SummedDegrees.MostParameters} parameters ")
            + "at most. Use fewer levels or terms, or save the fit with another covariance."
        : null;

    /// <summary>The file: the method in words, all parameters as the summary gives them, and the predictor's own fields last.</summary>
    /// <exception cref="ModelException">It would be too large.</exception>
    public byte[] ToJson(string method, ParameterList summary)
    {
        FittedModel model = Predictor.Model;

        // A reader of version 1 would pass over degrees of freedom, and give limits that are too narrow.
        bool hasDegrees = model.CovarianceKind == CovarianceKind.SmallSample || model.Solution.Uncertainty.StatedDegrees is not null;
        return ModelFile.Compose(Predictor.Family.IsChance && !hasDegrees ? 1 : 2, json =>
        {
            json.WriteString("kind", Kind.Name);
            json.WriteText("response", Predictor.Family.IsChance ? null : Predictor.Family.Kind.ToString());
            json.WriteString("method", method);
            json.WriteReal("subjects", Frame.Counts.Subjects);
            json.WriteReal("responses", Frame.Counts.Responses);
            SavedFunctions.Write(json, Predictor.Link, Predictor.PairModel);
            json.WriteText("penalty", Penalty);
            json.WriteString("covarianceKind", model.CovarianceKind.ToString());
            json.WriteObject("survey", model.Survey, survey =>
            {
                json.WriteString("design", survey.ToString());
                json.WriteNumber("degreesOfFreedom", survey.DegreesOfFreedom);
            });
            json.WriteTexts("warnings", model.Cautions.Select(WithoutIds).Distinct());
            json.WriteObjects("parameters", summary, item => Write(json, item));
            SavedCoding.Write(json, Predictor.Rows);
            json.WriteObject("solution", model, _ => SavedSolution.Write(json, model));
            Predictor.Write(json);
        });
    }

    private static void Write(Utf8JsonWriter json, Parameter item)
    {
        json.WriteString("name", item.Name);
        json.WriteReal("estimate", item.Estimate);
        json.WriteReal("standardError", item.StandardError);
        json.WriteObject("profile", item.Method == IntervalMethod.Profile ? item.Limits : null, limits =>
        {
            json.WriteReal("lower", limits.Lower);
            json.WriteReal("upper", limits.Upper);
            json.WriteReal("z", item.Z);
            json.WriteText("note", limits.Note);
        });
    }

    /// <summary>Whether a factor is the ids, or tells the subjects apart as they do, like a name or a hospital number.</summary>
    private bool Identifies(string column, int levels) => column.Equals(Frame.Layout.IdColumn, StringComparison.OrdinalIgnoreCase)
        || (levels >= Frame.Counts.Subjects
            && Frame.Sample.LevelsOf(column).Codes.Zip(Frame.Sample.Subject).Distinct().Count() == levels);

    /// <summary>A warning about ids quotes some, and one about a line that a reader skipped quotes its cells.</summary>
    private string WithoutIds(Caution caution) =>
        PersonalColumns.Append(Frame.Layout.IdColumn).Append(Frame.Survey?.Columns.Cluster).OfType<string>()
            .FirstOrDefault(column => column.Equals(caution.QuotedColumn, StringComparison.OrdinalIgnoreCase)) is { } named
            ? $"The fit warned that some ids in column '{named}' may be wrong. A saved model holds no id: see the fit's own warnings."
            : caution.Redacted ?? caution.Message;
}
