namespace BilateralModels.Formulas;

/// <summary>A formula applied to data of any shape.</summary>
internal interface IDesign
{
    /// <summary>The rows to fit. Under a survey design their weights include the sampling weights, scaled to a mean of 1.</summary>
    KernelRows Matrix { get; }

    FormulaEncoding Encoding { get; }

    Sample Sample { get; }

    SurveyDesign? Survey { get; }

    /// <summary>The numbers of subjects and responses used, and of responses left out for a missing value. No survey weighs them.</summary>
    (double Subjects, double Responses, double LeftOut) Counts { get; }

    IReadOnlyList<Caution> Cautions { get; }

    RowCoding NewRows { get; }

    /// <summary>The column of the subjects' ids, if the data have one.</summary>
    string? IdColumn { get; }

    /// <summary>Adds the size of the data to a summary.</summary>
    Report AddSize(Report report);
}
