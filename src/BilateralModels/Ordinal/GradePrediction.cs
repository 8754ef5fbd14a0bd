namespace BilateralModels.Ordinal;

/// <summary>What a fit of grades predicts for one row. Each list has an entry for each grade, from the lowest.</summary>
/// <remarks>Limits are by the delta method. A row that lacks a value has NaN and a note. Each list is worked out when first read.</remarks>
public sealed class GradePrediction : Result
{
    private readonly GradeForecast forecast;

    internal GradePrediction(GradeForecast forecast, int row)
    {
        this.forecast = forecast;
        Row = row;
    }

    /// <summary>The row of the table, from 0.</summary>
    public int Row { get; }

    /// <summary>The chance that the organ has each grade.</summary>
    public GradeChances Organ => field ??= forecast.Exactly(Row, GradeOf.Organ);

    /// <summary>The same for its fellow, which differs only when their covariates do.</summary>
    public GradeChances Fellow => field ??= forecast.Exactly(Row, GradeOf.Fellow);

    /// <summary>The chance of each grade for the worse of the two organs, which is the one with the higher grade.</summary>
    public GradeChances Worse => field ??= forecast.Exactly(Row, GradeOf.Worse);

    /// <summary>The chance that the organ has each grade or a higher one. For the lowest grade it is 1.</summary>
    public GradeChances OrganAtLeast => field ??= forecast.AtLeast(Row, GradeOf.Organ);

    /// <summary>The same for its fellow.</summary>
    public GradeChances FellowAtLeast => field ??= forecast.AtLeast(Row, GradeOf.Fellow);

    /// <summary>The chance that at least one of the two organs has each grade or a higher one.</summary>
    public GradeChances WorseAtLeast => field ??= forecast.AtLeast(Row, GradeOf.Worse);

    /// <inheritdoc/>
    public override Report ToReport() => forecast.ReportOf([this]);
}
