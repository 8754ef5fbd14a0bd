namespace BilateralModels.Data;

/// <summary>The columns that describe how a sample was drawn. Each may be null.</summary>
internal sealed record SurveyColumns(string? Weights, string? Cluster, string? Strata, string? Domain)
{
    public string[] Names => [.. new[] { Weights, Cluster, Strata, Domain }.OfType<string>()];

    /// <summary>These columns, and an earlier design's where these have none.</summary>
    public SurveyColumns Over(SurveyColumns? earlier) =>
        new(Weights ?? earlier?.Weights, Cluster ?? earlier?.Cluster, Strata ?? earlier?.Strata, Domain ?? earlier?.Domain);

    public override string ToString() => Names.Length == 0 ? "a simple random sample" : string.Join(
        ", ",
        new[] { Part("weights", Weights), Part("clusters", Cluster), Part("strata", Strata), Part("domain", Domain) }.OfType<string>());

    private static string? Part(string role, string? name) => name is null ? null : $"{role} '{name}'";
}
