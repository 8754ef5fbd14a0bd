namespace BilateralModels.HypothesisTests;

/// <summary>The rows of one block of a table, with their names, labels, counts and effects.</summary>
internal sealed class ComparisonRows(ComparisonFit adjusted, ComparisonFit? crude, double level)
{
    // An interaction with more contrasts than this gets its test alone.
    private const int MostInteractionRows = 12;

    private readonly Comparison block = adjusted.Block;
    private readonly Func<Setting[], Units> members = adjusted.Block.Members(adjusted.Fit.Sample);

    /// <summary>The footnote that an interaction or a curve needs, or nothing.</summary>
    public string Note => block.Changed switch
    {
        [{ Kind: CovariateKind.Curve } curve] =>
            $"{curve.Label} enters as {string.Join(" + ", curve.Variables.Select(v => Part.Coding.Variables[v].Variable.Name))}. "
            + "Its rows are points of that curve, spread over the data, against its median.",
        [_] => "",
        _ => "A covariate in an interaction has an effect for each value of the others. The rows under the interaction itself are "
            + $"{(adjusted.Fit.Predictor.Measure.IsRatio ? "ratios" : "differences")} of those effects, and its p-value tests that they "
            + "are equal.",
    };

    private FormulaPart Part => adjusted.Fit.Predictor.Parts[adjusted.Part];

    private string Label => string.Join(" by ", block.Changed.Select(covariate => covariate.Label));

    private Caution? Entanglement => Caution.About("not-a-ratio", block.Changed.SelectMany(one => one.Entangled).Distinct(), names =>
        $"This effect is conditional: it holds {names} still, though the same column is used there. Write an interaction as a * b, or "
        + "use Standardize to compare chosen values.");

    public EffectRow[] Rows()
    {
        string where = Conditions(covariate => covariate.Label) + (Part.ActsOn is null ? "" : $": effect on {Part.ActsOn}, not the risk");
        switch (block.Changed)
        {
            case [{ Kind: CovariateKind.Slope, Settings: [_, var step] }]:
                return [Counted(Estimated(EffectRowKind.Slope, [step]) with { Label = $"{Label}, per {step.Label}{where}" }, step)];
            case [{ Kind: CovariateKind.Curve } curve]:
                EffectRow[] points = [.. curve.Settings.Select(Level)];
                return [Counted(Heading($"{Label}, as a curve{where}", points), curve.Typical), .. points];
            case [var factor]:
                EffectRow[] levels = [.. factor.Settings.Select((at, k) => Counted(Level(at, k), at))];
                return [Heading(Label + where, levels), .. levels];
            default:
                bool listed = block.Changed.All(one => one.Kind != CovariateKind.Curve) && !block.Choices.Skip(MostInteractionRows).Any();
                EffectRow[] products = listed ? [.. block.Choices.Select(choice => Estimated(EffectRowKind.Level, choice))] : [];
                return [Heading($"{Label}, interaction{where}", products), .. products];
        }
    }

    private string Conditions(Func<Covariate, string> name) =>
        (block.Held.Length == 0 ? "" : ", where ")
        + string.Join(" and ", block.Held.Select(held => $"{name(held.Covariate)} = {held.Value.Label}"))
        + (Part.Role is null ? "" : $" ({Part.Role})");

    private string NameOf(Setting[]? choice) =>
        string.Join(':', block.Changed.Select(
            (one, k) => choice is null || one.Kind == CovariateKind.Slope ? one.Name : $"{one.Name}[{choice[k].Label}]"))
        + Conditions(covariate => covariate.Name);

    private bool IsEstimable(Setting[] choice) => block.Corners(choice).All(corner => members(corner).Members.Length > 0);

    private EffectRow Counted(EffectRow row, Setting at)
    {
        Units own = members([at]);
        return Part.ActsOn is not null ? row
            : adjusted.Fit.Predictor.Family.IsChance ? row with { Affected = own.Affected.Count, Total = own.Count }
            : row with { Mean = own.Mean, Total = own.Count };
    }

    private EffectRow Level(Setting at, int index) =>
        index == block.Changed[0].Reference ? new(EffectRowKind.Reference, NameOf([at]), at.Label) : Estimated(EffectRowKind.Level, [at]);

    private EffectRow Estimated(EffectRowKind kind, Setting[] choice)
    {
        Interval? Effect(ComparisonFit? fit) => IsEstimable(choice) ? fit?.Estimate(NameOf(choice), choice, level) : null;
        Interval? effect = Effect(adjusted)?.Noting(Entanglement);
        Interval? alone = Effect(crude);
        IEnumerable<string> labels = block.Changed.Zip(choice, (one, at) => one.Kind == CovariateKind.Slope ? $"per {at.Label}" : at.Label);
        return new(kind, NameOf(choice), string.Join(", ", labels))
        {
            Effect = effect,
            Crude = alone,
            PValue = effect?.PValue ?? double.NaN,
            CrudePValue = alone?.PValue ?? double.NaN,
        };
    }

    /// <summary>A heading, with the test of its whole effect unless its only row says the same.</summary>
    private EffectRow Heading(string label, EffectRow[] under)
    {
        Setting[][] probes = under.Count(row => row.Kind == EffectRowKind.Level) == 1 ? [] : [.. block.Probes.Where(IsEstimable)];
        return new(EffectRowKind.Heading, NameOf(null), label)
        {
            PValue = adjusted.Test(probes, under.Select(row => row.Effect)),
            CrudePValue = crude?.Test(probes, under.Select(row => row.Crude)) ?? double.NaN,
        };
    }
}
