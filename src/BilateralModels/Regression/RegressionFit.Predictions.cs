namespace BilateralModels.Regression;

// Predicting, here or in another program.
public sealed partial class RegressionFit
{
    private Forecaster Forecaster => field ??= new(
        Predictor,
        Design.NewRows,
        Regression.Model,
        Design.DependenceEncoding is null || Model.Solution.Uncertainty.Flat is null ? null : Subspace.Exactly(
            Model.Size, InformedSpan.Complement().Axes.Where(axis => Vectors.Norm(axis.AsSpan(Design.Matrix.Width)) > 0)),
        (stratum, level) => Interval(Dependence[stratum].Name, Dependence[stratum].Method, level));

    /// <summary>
    /// Predicts for new subjects, one to a row, in the table's order. Both organs share the row's covariates, unless the table has the
    /// training data's left and right columns.
    /// </summary>
    /// <param name="table">The columns that the formula uses, and any that the dependence varies with.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent, or holds a level that the fit never saw.</exception>
    public ResultList<Prediction> Predict(Table table, double level = 0.95) => Forecaster.Predict(table, null, level);

    /// <summary>
    /// Predicts for new organs, one to a row, in the table's order. Each row is the first organ of its prediction, and the row with the
    /// same id its fellow.
    /// </summary>
    /// <param name="table">The organs.</param>
    /// <param name="subject">The column of subject ids. An organ without a fellow is taken to have one like itself.</param>
    /// <param name="level">The confidence level of the limits.</param>
    /// <exception cref="BilateralDataException">A column is absent or holds an unseen level, or an id has more than two rows.</exception>
    public ResultList<Prediction> Predict(Table table, string subject, double level = 0.95) =>
        Forecaster.Predict(table, subject ?? throw new ArgumentNullException(nameof(subject)), level);

    /// <summary>Saves the model, without any row or subject's id, for <see cref="SavedModel"/> to load.</summary>
    /// <param name="path">The file. An older one is replaced only once the new one is whole.</param>
    /// <exception cref="ModelException">The subjects' ids are among the coefficients, or the model is too large for a file.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path) => ModelFile.Write(path, Saved());

    /// <summary>Saves the model, without any row or subject's id, to a stream that is left open.</summary>
    /// <param name="stream">Where to write the JSON.</param>
    /// <exception cref="ModelException">The subjects' ids are among the coefficients, or the model is too large for a file.</exception>
    public void Save(Stream stream) => ModelFile.Write(stream, Saved());

    private byte[] Saved() => new SavedFit(SavedKind.Regression, this, Design, Regression.Link, [.. Coefficients, .. Dependence])
    {
        PairModel = Regression.Model,
        Penalty = Regression.Penalty?.ToString(),
    }.ToJson(json => json.WriteSubspace("uninformed", Forecaster.Uninformed));
}
