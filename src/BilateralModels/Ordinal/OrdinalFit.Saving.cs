namespace BilateralModels.Ordinal;

// Saving for another program.
public sealed partial class OrdinalFit
{
    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(string)"/>
    public void Save(string path) => ModelFile.Write(path, Saved());

    /// <inheritdoc cref="BilateralModels.Regression.RegressionFit.Save(Stream)"/>
    public void Save(Stream stream) => ModelFile.Write(stream, Saved());

    private byte[] Saved() =>
        new SavedFit(SavedKind.Ordinal, this, design.Design, Regression.Link, [.. Coefficients, .. Thresholds, .. Dependence])
        {
            PairModel = Regression.Model,
        }.ToJson(json => json.WriteTexts("grades", Grades));
}
