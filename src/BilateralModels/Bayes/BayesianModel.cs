namespace BilateralModels.Bayes;

/// <summary>A parameter as reports give it.</summary>
/// <param name="Name">Its name.</param>
/// <param name="PriorName">The name of its working value, by which a user gives it a prior.</param>
/// <param name="Function">That value, as a linear function of the point.</param>
/// <param name="Scale">What takes that value to the one that is reported.</param>
/// <param name="Null">The reported value that means no effect, or NaN.</param>
internal sealed record SampledParameter(string Name, string PriorName, double[] Function, ParameterScale Scale, double Null);

/// <summary>
/// A design with its likelihood, parameters and priors. The dependence is on the scale of its link, where the ends of its own range lie
/// at infinity.
/// </summary>
internal sealed class BayesianModel
{
    // The default priors' standard deviations: of a level, such as the predictor at the means, and of an effect over its column's scale.
    private const double LevelDeviation = 10, EffectDeviation = 2.5;

    public BayesianModel(BayesianRegression regression, PairFrame design)
    {
        Design = design;
        Link = regression.Link;
        Kernel = ModelKernel.ForFormula(regression.Model);
        ScaledDesign rates = ScaledDesign.Of(design.Matrix, regression.MaxThreads);
        Starts = new(rates, Kernel, Link, regression.MaxThreads);
        Scaled = rates.WithDependence(regression.MaxThreads);
        KernelRows rows = design.Matrix;
        SampledParameter[] coefficients = Arrays.Make(rows.Width, j => new SampledParameter(
            rows.Names[j], rows.Names[j], Scaled.Function(Vectors.Unit(rows.Width, j), Size), ParameterScale.Real,
            j == 0 && rows.HasIntercept ? double.NaN : 0));
        SampledParameter[] dependence = Arrays.Make(Size - rows.Width, k => DependenceAt(k, regression.Model));
        Parameters = [.. coefficients, .. dependence];

        string own = regression.Model.DependenceName ?? "";
        Priors =
        [
            .. Defaults(rows, coefficients, level => new PriorTerm.Normal(
                rows.Width == 1 ? rows.Names[0] : "linear predictor at the columns' means", level, 0, LevelDeviation)),
            .. rows.Dependence is null ? dependence.Select(item => DependencePrior(item.Name, item.PriorName, item.Function)) : Defaults(
                rows with { Names = rows.DependenceNames, First = rows.Dependence, Second = null }, dependence,
                level => DependencePrior($"{own} at the columns' means", $"{Kernel.Scale.WorkingName(own)} at the columns' means", level)),
        ];
        foreach (NormalPrior prior in regression.Priors)
        {
            int j = IndexOf(prior);
            Priors[j] = new PriorTerm.Normal(Parameters[j].PriorName, Parameters[j].Function, prior.Mean, prior.StandardDeviation)
            {
                IsOwn = true,
            };
        }
    }

    public PairFrame Design { get; }

    public ScaledDesign Scaled { get; }

    public ModelKernel Kernel { get; }

    public Link Link { get; }

    public BilateralStarts Starts { get; }

    /// <summary>The coefficients and then the dependence.</summary>
    public SampledParameter[] Parameters { get; }

    /// <summary>One for each parameter, in the same order.</summary>
    public PriorTerm[] Priors { get; }

    public int Size => Starts.Pooled.Length;

    public BilateralLikelihood NewLikelihood(int threads, ModelKernel? other = null) =>
        new(other is null ? Scaled : ScaledWithoutDependence, other ?? Kernel, Link, Starts.DependenceScale, threads);

    public PosteriorDensity NewDensity(int threads) => new(NewLikelihood(threads), Priors);

    /// <summary>The posterior of the coefficients alone, were the organs independent.</summary>
    public PosteriorDensity NewIndependentDensity(int threads) =>
        new(NewLikelihood(threads, ModelKernel.Independence), Priors[..Scaled.Width]);

    private ScaledDesign ScaledWithoutDependence =>
        new(Scaled.Matrix with { Dependence = null }, Scaled.Basis, Scaled.Coefficients, Scaled.Mass);

    /// <summary>The default priors of a formula's coefficients. A constant column's is that of the predictor at the means.</summary>
    private IEnumerable<PriorTerm> Defaults(KernelRows rows, SampledParameter[] parameters, Func<double[], PriorTerm> ofLevel)
    {
        (double[] means, double[] scales) = ColumnScales.Of(rows);
        var level = new double[Size];
        Matrix.FromRows(Array.ConvertAll(parameters, item => item.Function), Size).AddRows(means, level);
        return parameters.Select((item, j) =>
            scales[j] == 0 ? ofLevel(level) : new PriorTerm.Normal(item.Name, item.Function, 0, EffectDeviation / scales[j]));
    }

    // A user's model that states no link has no known range, so its prior is wide, and the valid region cuts it to nearly a uniform one.
    private PriorTerm DependencePrior(string name, string workingName, double[] function) => Kernel.Scale.Link switch
    {
        DependenceLink.Log => new PriorTerm.Normal(workingName, function, 0, EffectDeviation),
        DependenceLink.Identity => new PriorTerm.Normal(name, function, Kernel.Neutral, LevelDeviation),
        _ => new PriorTerm.Uniform(name, function, Kernel.Scale),
    };

    private SampledParameter DependenceAt(int k, IBilateralModel model)
    {
        if (Scaled.Dependence is not { } formula)
        {
            string name = FittedModel.DependenceName(model, Design.StratumNames is [_, ..] strata ? strata[k] : null);
            return new(
                name, Kernel.Scale.WorkingName(name), Vectors.Unit(Size, Scaled.Width + k, Starts.DependenceScale), Kernel.Scale,
                model.Independence ?? double.NaN);
        }

        string term = $"{Kernel.Scale.WorkingName(model.DependenceName!)}:{Design.Matrix.DependenceNames[k]}";
        var function = new double[Size];
        Vectors.AddScaled(function.AsSpan(Scaled.Width), Starts.DependenceScale, formula.Coefficients.Row(k));
        return new(term, term, function, ParameterScale.Real, k == 0 ? double.NaN : 0);
    }

    private int IndexOf(NormalPrior prior)
    {
        string[] names = Array.ConvertAll(Parameters, item => item.PriorName);
        int index = CellText.IndexOf(names, prior.Name.Trim());
        return index < 0 ? throw new ModelException(
                $"There is a prior for {Messages.Quote(prior.Name)}, but no such parameter.{Messages.Nearest(prior.Name, names)} "
                + $"Name one of {Messages.List(names)}.")
            : Priors[index].IsOwn ? throw new ModelException($"There are two priors for {Messages.Quote(names[index])}. Keep one.")
            : index;
    }
}
