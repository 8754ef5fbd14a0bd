using BilateralModels.Data;
using BilateralModels.Reporting;

namespace BilateralModels.Formulas;

/// <summary>A formula applied to data of any shape.</summary>
internal interface IDesign
{
    /// <summary>The rows to fit. Under a survey design their weights include the sampling weights, scaled to a mean of 1.</summary>
    DesignMatrix Matrix { get; }

    FormulaEncoding Encoding { get; }

    Sample Sample { get; }

    SurveyDesign? Survey { get; }

    /// <summary>The numbers of subjects and responses used, and of responses left out for a missing value. No survey weighs them.</summary>
    (double Subjects, double Responses, double LeftOut) Counts { get; }

    IReadOnlyList<string> Warnings { get; }

    /// <summary>The columns that identify a new row, as far as its table has them.</summary>
    IEnumerable<string?> Identifiers { get; }

    /// <summary>
    /// Encodes each row of a table for prediction. There is a second organ when it has the data's left and right columns.
    /// </summary>
    (OrganColumns First, OrganColumns? Second, int[]? Stratum, bool[] Missing) EncodeNew(Table table);

    /// <summary>Adds the size of the data to a summary.</summary>
    Report AddSize(Report report);
}
