namespace BilateralModels.Data;

/// <summary>What a fitted model keeps of a survey design: its degrees of freedom and, as its text, a description.</summary>
internal interface ISurvey
{
    int DegreesOfFreedom { get; }
}
