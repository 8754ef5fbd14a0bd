namespace BilateralModels.Bayes;

/// <summary>The sampled posterior of a <see cref="BayesianRegression"/>. It is immutable and safe to share between threads.</summary>
public sealed partial class Posterior : Result
{
    private readonly PairFrame design;
    private readonly PriorTerm[] priors;
    private readonly long seed;

    // A row for each draw.
    private readonly Matrix coefficients;

    internal Posterior(BayesianRegression regression, BayesianModel model, ChainDraws draws, long seed)
    {
        Regression = regression;
        design = model.Design;
        priors = model.Priors;
        this.seed = seed;
        PosteriorEstimate[] all = Array.ConvertAll(model.Parameters, item =>
            Quantity(item.Name, Array.ConvertAll(draws.Points.Multiply(item.Function), item.Scale.ToNatural), item.Null));
        int width = design.Matrix.Width;
        Coefficients = new("Coefficients", all[..width]);
        Dependence = new(ParameterList.DependenceCaption, all[width..])
        {
            Note = model.Parameters[^1].Scale == ParameterScale.Ratio ? PosteriorRates.RatioNote : "",
        };
        coefficients = Matrix.FromRows([.. Coefficients.Select(item => item.Draws.ToArray())], draws.Points.Rows).Transpose();
        Cautions = CautionList.Of(
            [PosteriorCautions.Sampling(all, areParameters: true), .. PosteriorCautions.Of(model, draws), .. design.Cautions]);
    }

    /// <summary>The regression that was sampled.</summary>
    public BayesianRegression Regression { get; }

    /// <summary>The coefficients, on the scale of the link.</summary>
    public PosteriorList Coefficients { get; }

    /// <summary>
    /// The dependence on its natural scale: one parameter, one for each level of <see cref="BayesianRegression.DependenceBy"/>, or none
    /// under independence. With a <see cref="BayesianRegression.DependenceFormula"/> these are its coefficients, on its link's scale.
    /// </summary>
    public PosteriorList Dependence { get; }

    /// <summary>What a reader must know before trusting the numbers. Every result that is made from this one repeats them.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>A row for each draw: <c>.chain</c> and <c>.iteration</c>, both from 1, and then every parameter.</summary>
    public Table Draws => field ??= DrawsAsTable();

    private int Length => coefficients.Rows / Regression.Chains;

    /// <summary>A weighted sum of coefficients, on the scale of the link.</summary>
    /// <param name="weights">Each coefficient with its weight, such as <c>[("site[north]", 1), ("site[west]", -1)]</c>.</param>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ArgumentException">The weights are not finite, or are all 0.</exception>
    public PosteriorEstimate Estimate(IReadOnlyList<(string Coefficient, double Weight)> weights)
    {
        double[] combination = CombinationOf(weights);
        return Quantity(Hypothesis.Sum(combination, j => Coefficients[j].Name), coefficients.Multiply(combination), 0);
    }

    /// <summary>The exponential of such a sum, such as the odds ratio for ten years from <c>[("age", 10)]</c>.</summary>
    /// <inheritdoc cref="Estimate" path="/param"/>
    /// <exception cref="KeyNotFoundException">There is no such coefficient.</exception>
    /// <exception cref="ArgumentException">The weights are not finite, or are all 0.</exception>
    /// <exception cref="ModelException">The link is not the logit, the log or the complementary log-log.</exception>
    public PosteriorEstimate EstimateRatio(IReadOnlyList<(string Coefficient, double Weight)> weights)
    {
        string measure = Family.Binomial.MeasureUnder(Regression.Link, design.Encoding.Formula).RequireRatio().Name;
        PosteriorEstimate sum = Estimate(weights);
        double[] draws = [.. sum.Draws.Select(Math.Exp)];
        return design.Matrix.HasIntercept && CombinationOf(weights)[0] != 0
            ? Quantity($"exp({sum.Name})", draws, double.NaN, FitCautions.NotARatio)
            : Quantity($"{measure} for {sum.Name}", draws, 1);
    }

    /// <summary>The exponentials of the coefficients but the intercept: odds, risk or hazard ratios, by the link.</summary>
    /// <exception cref="ModelException">The link is not the logit, the log or the complementary log-log.</exception>
    public PosteriorList Ratios()
    {
        EffectMeasure effect = Family.Binomial.MeasureUnder(Regression.Link, design.Encoding.Formula).RequireRatio();
        string measure = effect.Name;
        var rows = design.Encoding.Terms.SelectMany(term => term.Columns.Select(j =>
            (Coefficient: Coefficients[j], Meaning: new FormulaPart(design.Encoding).MeaningOf(term)))).ToArray();
        PosteriorEstimate Ratio(PosteriorEstimate item, Caution? why) =>
            Quantity(item.Name, [.. item.Draws.Select(Math.Exp)], 1, why)
                .Labelled(why is null ? $"{measure} for {item.Name}" : $"exp({item.Name})");
        return new(measure + "s", [.. rows.Select(row => Ratio(row.Coefficient, row.Meaning.Why))])
        {
            Context = rows.All(row => row.Meaning.Why is null) ? ([], _ => []) : (["Kind"], i => [rows[i].Meaning.Kind]),
            Note = $"{(References.Length == 0 ? "" : $"Reference levels: {References}. ")}{PosteriorRates.RatioNote}"
                + $" {effect.Proviso}".TrimEnd(),
        };
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        Report report = design.AddSize(new Report("Bayesian bilateral regression")
            .Fact("Model", Regression.Model.Name).Fact("Formula", Regression.Formula).Fact("Link", Regression.Link.Name));
        report = Regression.DependenceFormula is { } formula ? report.Fact("Dependence", formula) : report;
        report = References.Length > 0 ? report.Fact("Reference", References) : report;
        report.Fact("Draws", Invariant($"{coefficients.Rows} in {Messages.Count(Regression.Chains, "chain")}, seed {seed}"));
        return Dependence.AddTo(Coefficients.AddTo(report))
            .Table(
                "Priors, cut to the valid region", ["", "Prior", "Source"],
                priors.Select(Cell[] (prior) => [prior.Subject, prior.Law, prior.IsOwn ? "yours" : "default"]))
            .Note("Limits are equal-tailed credible limits. ESS is the effective number of independent draws.")
            .Note(Dependence.Count == 0 ? FitCautions.IgnoredPairing(design.Headcount) : "");
    }

    private string References =>
        string.Join(", ", design.Encoding.References.Union(design.DependenceEncoding?.References ?? []));

    private PosteriorEstimate Quantity(string name, double[] draws, double noEffect, params Caution?[] cautions) =>
        new(name, draws, Regression.Chains, noEffect, new(() => [.. Cautions, .. cautions]));

    private double[] CombinationOf(IReadOnlyList<(string Coefficient, double Weight)> weights) =>
        Hypothesis.Combination(weights, Coefficients.Count, Coefficients.IndexOf);

    private Table DrawsAsTable()
    {
        PosteriorEstimate[] all = [.. Coefficients, .. Dependence];
        Column Counting(Func<int, double> value) => new(Arrays.Make(coefficients.Rows, value));

        // A covariate can have the name of the dependence.
        return new(
            new PlainTable([".chain", ".iteration", .. all.Select(item => item.Name)], [], []).Headers,
            [Counting(i => i / Length + 1), Counting(i => i % Length + 1), .. all.Select(item => new Column([.. item.Draws]))],
            [.. Warnings]);
    }
}
