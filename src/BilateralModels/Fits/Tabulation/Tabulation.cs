namespace BilateralModels.HypothesisTests;

/// <summary>Lays out the rows and footnotes of an <see cref="EffectTable"/>.</summary>
internal sealed class Tabulation(
    FormulaFit fit, bool crude, IReadOnlyList<(string Column, double Step)> steps, IntervalMethod? method, double level)
{
    private readonly List<EffectRow> rows = [];
    private readonly List<string> notes = [];
    private readonly List<(Caution Caution, string About)> warnings = [];
    private readonly Dictionary<string, FormulaFit?> crudeFits = [];

    public EffectTable ToTable(int? decimals)
    {
        static bool Same(string a, string b) => a.Equals(b?.Trim(), StringComparison.OrdinalIgnoreCase);
        double? StepOf(string name) => steps.Where(step => Same(name, step.Column)).Select(step => (double?)step.Step).LastOrDefault();
        Covariate[][] covariates = [.. fit.Predictor.Parts.Select(part => Covariate.Of(part.Coding, fit.Sample, StepOf))];
        string[] slopes = [.. covariates.SelectMany(all => all).Where(one => one.Kind == CovariateKind.Slope).Select(one => one.Name)];
        foreach ((string column, double step) in steps)
        {
            if (!slopes.Any(name => Same(name, column)) || step is not (> 0 and < double.PositiveInfinity))
            {
                throw new ArgumentException(
                    Invariant($"'per' has {step} for {Messages.Quote(column)}, but needs a positive step, for a covariate with one slope: ")
                    + $"{Messages.List(slopes)}.{(step > 0 ? Messages.Nearest(column, slopes) : "")}");
            }
        }

        foreach ((int part, Covariate[] all) in covariates.Index())
        {
            foreach (Comparison block in Comparison.Of(fit.Predictor.Parts[part].Coding.Formula, all))
            {
                Add(block, part);
            }
        }

        return rows.Count == 0 ? throw new ModelException("The formula has no covariate, so there is no effect to tabulate.")
            : new(fit.Predictor.Measure, fit.Sample.Names.Member, crude, level, decimals, [.. rows], Cautions(),
                [.. Footnotes(), .. notes]);
    }

    private void Add(Comparison block, int part)
    {
        ComparisonFit? alone = crude && CrudeFit(block, part) is { } refit ? new(block, refit, part, IsCrude: true, method) : null;
        var lines = new ComparisonRows(new(block, fit, part, IsCrude: false, method), alone, level);
        rows.AddRange(lines.Rows());
        notes.Add(lines.Note);
    }

    private FormulaFit? CrudeFit(Comparison block, int part)
    {
        string key = Invariant($"{part}: {string.Join(' ', block.Variables)}");
        string name = Messages.Quote(block.Changed[0].Label);
        if (!crudeFits.TryGetValue(key, out FormulaFit? refit))
        {
            try
            {
                refit = fit.Refit(part, block.Variables);
                warnings.AddRange(refit.Model.Cautions.Except(fit.Model.Cautions).Select(warning => (warning, $"the crude fit of {name}")));
            }
            catch (ModelException failure)
            {
                warnings.Add((Caution.Of("crude-fit-failed", failure.Message), $"the crude fit of {name}, which is left out"));
            }

            crudeFits[key] = refit;
        }

        return refit;
    }

    /// <summary>The fit's warnings, and then each of the others once, with the rows or the crude fits that it is about.</summary>
    private CautionList Cautions() => fit.Model.Cautions.And([.. warnings
        .Concat(rows.SelectMany(row => new[] { row.Effect?.Remark, row.Crude?.Remark }.OfType<Caution>()
            .Select(remark => (Caution: remark, About: Messages.Quote(row.Name)))))
        .Distinct().Where(one => !fit.Model.Cautions.Contains(one.Caution))
        .GroupBy(one => one.Caution, one => one.About).Select(same => same.Key.After($"For {string.Join(", ", same)}: "))]);

    private IEnumerable<string> Footnotes()
    {
        Sample sample = fit.Sample;
        Units all = sample.All;
        yield return $"{fit.Footnote} The data are {Messages.Count(all.Count, sample.Names.Member)} of "
            + $"{Messages.Count(Units.Of(sample, all.Members, sample.Subject).Count, sample.Names.Subject)}.";
        yield return sample.Survey?.Footnote ?? "";
        yield return fit.Predictor.Measure.Proviso;
        yield return !fit.Predictor.HasExposure ? ""
            : "The observed means take no account of the offset, while the effects compare equal exposures, so the two can disagree.";

        Interval[] effects = [.. rows.SelectMany(row => new[] { row.Effect, row.Crude }).OfType<Interval>()];
        string[] profiled = [.. effects.Where(effect => effect.Method == IntervalMethod.Profile).Select(effect => effect.Name)];
        string tests = method == IntervalMethod.Score ? "Limits and p-values are from the score test."
            : profiled.Length == 0 ? "Limits and p-values are Wald's."
            : profiled.Length == effects.Length ? "Limits are from the profile likelihood, and p-values from the likelihood-ratio test."
            : $"Limits and p-values are Wald's. The profile likelihood replaces them where they fail, for "
                + $"{Messages.List(profiled.Distinct())}.";
        bool joint = rows.Exists(row => row.Kind == EffectRowKind.Heading && !double.IsNaN(row.PValue));
        yield return (fit.Columns.Count > 1 ? $"Each {(crude ? "adjusted " : "")}effect allows for every other covariate in the "
            + "table. " : "")
            + (crude ? "A crude one is from the same model and data, with only its covariate and any that it interacts with. " : "")
            + tests + (joint ? " A p-value beside a heading tests its whole effect." : "");
    }
}
