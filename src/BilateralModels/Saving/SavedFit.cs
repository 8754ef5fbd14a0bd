using System.Text.Json;

namespace BilateralModels.HypothesisTests;

/// <summary>The analyses that can be saved. The names are part of the format.</summary>
internal enum SavedKind
{
    Regression,
    Gee,
    Mixed,
    Ordinal,
}

/// <summary>Writes what every kind of fit saves. <see cref="LoadedFit"/> reads it.</summary>
/// <param name="Kind">The analysis.</param>
/// <param name="Fit">The fit.</param>
/// <param name="Design">Its design.</param>
/// <param name="Link">Its link.</param>
/// <param name="Summary">All its parameters, as its summary gives them.</param>
internal sealed record SavedFit(SavedKind Kind, FormulaFit Fit, IDesign Design, Link Link, Parameter[] Summary)
{
    public IBilateralModel? PairModel { get; init; }

    public string? Penalty { get; init; }

    /// <summary>Columns beside that of the subjects' ids whose values must stay out of the file.</summary>
    public string[] PersonalColumns { get; init; } = [];

    /// <summary>The file, with the analysis's own fields last.</summary>
    /// <exception cref="ModelException">It would hold ids, or be too large.</exception>
    public byte[] ToJson(Action<Utf8JsonWriter> own)
    {
        FittedModel model = Fit.Model;
        RowCoding rows = Design.NewRows;
        (string Column, string[] Levels)[] factors =
        [
            .. new[] { rows.Encoding, rows.Dependence }.OfType<FormulaEncoding>()
                .SelectMany(coding => coding.Factors.Select(name => (name, coding.LevelsOf(name)!))),
            .. rows.DependenceBy is null ? [] : new[] { (rows.DependenceBy, rows.Strata) },
        ];
        if (Array.Find(factors, factor => Identifies(factor.Column, factor.Levels.Length)).Column is { } id)
        {
            throw new ModelException(
                $"The model has a parameter for each value of {Messages.Quote(id)}, and a saved model holds no subject's id. "
                + "Take that column out of the model.");
        }

        return ModelFile.Compose(json =>
        {
            json.WriteString("kind", Kind.ToString());
            json.WriteString("method", Fit.Footnote);
            json.WriteReal("subjects", Design.Counts.Subjects);
            json.WriteReal("responses", Design.Counts.Responses);
            SavedFunctions.Write(json, Link, PairModel);
            json.WriteText("penalty", Penalty);
            json.WriteString("covarianceKind", model.CovarianceKind.ToString());
            json.WriteObject("survey", model.Survey, survey =>
            {
                json.WriteString("design", survey.ToString());
                json.WriteNumber("degreesOfFreedom", survey.DegreesOfFreedom);
            });
            json.WriteTexts("warnings", model.Cautions.Select(WithoutIds).Distinct());
            json.WriteObjects("parameters", Summary, item => Write(json, item));
            SavedCoding.Write(json, rows);
            json.WriteObject("solution", model, _ => SavedSolution.Write(json, model));
            own(json);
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
    private bool Identifies(string column, int levels) => column.Equals(Design.IdColumn, StringComparison.OrdinalIgnoreCase)
        || (levels >= Design.Counts.Subjects
            && Design.Sample.LevelsOf(column).Codes.Zip(Design.Sample.Subject).Distinct().Count() == levels);

    /// <summary>A warning about ids quotes some, and one about a line that a reader skipped quotes its cells.</summary>
    private string WithoutIds(Caution caution) =>
        PersonalColumns.Append(Design.IdColumn).Append(Design.Survey?.Columns.Cluster).OfType<string>()
            .FirstOrDefault(column => column.Equals(caution.QuotedColumn, StringComparison.OrdinalIgnoreCase)) is { } named
            ? $"The fit warned that some ids in column '{named}' may be wrong. A saved model holds no id: see the fit's own warnings."
            : caution.Redacted ?? caution.Message;
}
