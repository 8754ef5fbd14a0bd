namespace BilateralModels.HypothesisTests;

/// <summary>
/// What any fit knows, without its rows: the named parameters, their joint uncertainty, and the warnings. Every Wald result is made here,
/// and so carries those warnings. <see cref="Inference"/> adds what needs a refit.
/// </summary>
internal sealed class FittedModel
{
    public const string WaldName = "Wald";

    private readonly Matrix functions;

    // The last law that was needed. A million predictions under one survey design then share its multiplier.
    private WaldLaw law = WaldLaw.Normal;

    /// <summary>Names the parameters of a solution.</summary>
    /// <param name="solution">The estimate with its covariance, of any kind. Its log-likelihood is NaN if it has none.</param>
    /// <param name="functions">Row j gives parameter j, on its working scale, from the point. The coefficients come first.</param>
    /// <param name="names">The coefficients.</param>
    /// <param name="cautions">What the analysis and its data add to the warnings that the solution itself calls for.</param>
    /// <param name="model">The model, if the point goes on to its dependence.</param>
    /// <param name="strata">The names of the dependence's strata, or none if it has one value.</param>
    /// <param name="survey">The survey design, if the covariance is from one.</param>
    /// <param name="terms">The columns of a formula for the dependence, if it has one.</param>
    /// <param name="deviations">The names of the standard deviations of random intercepts, which come last.</param>
    public FittedModel(
        Solution solution, Matrix functions, string[] names, Func<IEnumerable<Caution?>> cautions,
        IBilateralModel? model = null, string[]? strata = null, ISurvey? survey = null, string[]? terms = null,
        string[]? deviations = null)
    {
        Survey = survey;
        Solution = solution.Remaining is null ? solution : solution with { Remaining = null };
        this.functions = functions;
        Cautions = new(() => IsPart ? cautions() : FitCautions
            .Of(Convergence, [.. Coefficients!, .. Deviations!], Dependence!, Solution.IsTied, Basis, Collapsed(), Remedies)
            .Concat(cautions()).Prepend(Foremost?.Invoke()));
        Coefficients = new("Coefficients", Arrays.Make(names.Length, j => Estimate(names[j], functions.Row(j))));
        int last = functions.Rows - (deviations?.Length ?? 0);
        Deviations = deviations is null ? [] : Arrays.Make(
            deviations.Length, k => Estimate(deviations[k], functions.Row(last + k), ParameterScale.Deviation, double.NaN));
        Dependence = last == names.Length ? ParameterList.NoDependence : new(
            ParameterList.DependenceCaption,
            Arrays.Make(last - names.Length, k => terms is null ? Stratum(k) : Term(k)));

        Parameter Stratum(int k) => Estimate(
            DependenceName(model!, strata is [_, ..] ? strata[k] : null),
            functions.Row(names.Length + k),
            ModelKernel.For(model!).Scale,
            model!.Independence ?? double.NaN);

        // The intercept is tested against independence, where the link keeps that finite.
        Parameter Term(int k)
        {
            var scale = ParameterScale.Of(model!.DependenceLink);
            double none = k > 0 ? 0 : scale.ToWorking(model.Independence ?? double.NaN);
            return Estimate(
                $"{scale.WorkingName(model.DependenceName!)}:{terms![k]}", functions.Row(names.Length + k), null, double.IsFinite(none)
                    ? none : double.NaN);
        }
    }

    public Solution Solution { get; }

    public ParameterList Coefficients { get; }

    /// <summary>The dependence, with Wald limits.</summary>
    public ParameterList Dependence { get; }

    /// <summary>The standard deviations of any random intercepts, with Wald limits.</summary>
    public Parameter[] Deviations { get; }

    public CautionList Cautions { get; }

    /// <summary>Whether it was fitted to answer a question about a larger fit, whose warnings then stand in for its own.</summary>
    public bool IsPart { get; init; }

    /// <summary>Gives any warning that must come before those of the solution, as it says that the model does not suit the data.</summary>
    public Func<Caution?>? Foremost { get; init; }

    /// <summary>What the analysis offers for separated data and for a fit that did not converge, if anything.</summary>
    public (string? Separation, string? Unsolved) Remedies { get; init; }

    public CovarianceKind CovarianceKind { get; init; }

    public ISurvey? Survey { get; }

    /// <summary>Why there are only Wald results, or null if there is a likelihood.</summary>
    public Caution? WhyNoLikelihood =>
        HasLikelihood ? null : Basis == FitBasis.Equations ? FitCautions.OnlyEquations : FitCautions.NoLikelihood;

    public Convergence Convergence => Solution.Convergence;

    public FitBasis Basis =>
        double.IsNaN(Solution.LogLikelihood) ? FitBasis.Equations : Survey is null ? FitBasis.Likelihood : FitBasis.WeightedLikelihood;

    public bool HasLikelihood => Basis == FitBasis.Likelihood;

    public int Size => Solution.Point.Length;

    /// <summary>
    /// The covariance of all parameters on their natural scales. One that is undetermined has an infinite variance and NaNs.
    /// </summary>
    public double[,] Covariance => Solution.Uncertainty.CovarianceOf(
    [
        .. Parameters.Select((item, j) =>
            Vectors.Plus(new double[Size], item.HasSpread ? item.Scale.Slope(item.Estimate) : 1, functions.Row(j))),
    ]);

    public static string DependenceName(IBilateralModel model, string? stratum) =>
        stratum is null ? model.DependenceName! : $"{model.DependenceName}[{stratum}]";

    /// <summary>The coefficients, the dependence and the standard deviations.</summary>
    public ParameterList Parameters => new("Parameters", [.. Coefficients, .. Dependence, .. Deviations]);

    /// <summary>The note for a fit that takes a subject's organs as unrelated, or nothing. It was chosen, so it is no warning.</summary>
    public string IgnoredPairing(Headcount data) =>
        Dependence.Count == 0 && CovarianceKind == CovarianceKind.ModelBased ? FitCautions.IgnoredPairing(data) : "";

    /// <summary>The linear function of the point that gives a combination of the first parameters.</summary>
    public double[] Function(ReadOnlySpan<double> combination)
    {
        var function = new double[Size];
        functions.AddRows(combination, function);
        return function;
    }

    /// <summary>What a linear function of the point, over its standard error, is referred to.</summary>
    public WaldLaw LawOf(ReadOnlySpan<double> function)
    {
        WaldLaw last = law;
        double degrees = Solution.Uncertainty.Degrees?.Invoke([function.ToArray()]) ?? double.PositiveInfinity;
        return degrees == last.DegreesOfFreedom ? last : law = new(degrees);
    }

    public double[] FunctionOf(int parameter) => functions.Row(parameter).ToArray();

    /// <exception cref="KeyNotFoundException">There is no such parameter.</exception>
    public (Parameter Parameter, double[] Function) Find(string name)
    {
        ParameterList all = Parameters;
        int j = all.IndexOf(name);
        return (all[j], FunctionOf(j));
    }

    /// <summary>The parameter whose working value is a linear function of the point.</summary>
    public Parameter Estimate(string name, ReadOnlySpan<double> function, ParameterScale? scale = null, double nullValue = 0)
    {
        double estimate = Solution.Estimate(function);
        double error = Solution.Uncertainty.StandardError(function);

        // A value that an edge holds at a whole number is there exactly, not a rounding error to either side.
        bool whole = error == 0 && Math.Abs(estimate - Math.Round(estimate)) < Constraint.Touching * Vectors.Norm(function);
        return Derived(name, whole ? Math.Round(estimate) + 0 : estimate, error, scale, nullValue, function);
    }

    /// <summary>A parameter from a working estimate and standard error, such as the delta method gives.</summary>
    public Parameter Derived(
        string name, double estimate, double error, ParameterScale? scale = null, double nullValue = 0,
        ReadOnlySpan<double> gradient = default) =>
        Parameter.FromWorking(name, estimate, error, scale ?? ParameterScale.Real, nullValue, Cautions, LawOf(gradient));

    /// <summary>A chance, with limits on the logit scale so that they stay between 0 and 1.</summary>
    public Interval Chance(string name, double value, double complement, double error, double level, double[]? gradient = null) =>
        Derived(name, Math.Log(value / complement), error / (value * complement), gradient: gradient).Interval(level)
            .Map(logit => 1 / (1 + Math.Exp(-logit)), 1).WithoutAdvice() with
        { Estimate = value, StandardError = error };

    public Interval Unknown(string name, double level, Caution? why) =>
        new(name, double.NaN, double.NaN, double.NaN, double.NaN, level, IntervalMethod.Wald) { Remark = why, Inherited = Cautions };

    /// <exception cref="ModelException">The hypothesis does not suit the coefficients, or contradicts itself.</exception>
    /// <remarks>One that goes by position is about the <paramref name="leading"/> coefficients, if those are given.</remarks>
    public Restriction Restrict(Hypothesis hypothesis, ParameterList? leading = null)
    {
        ArgumentNullException.ThrowIfNull(hypothesis);
        return new(Size, hypothesis.Equations(hypothesis.IsNamed || leading is null ? About(hypothesis) : leading, row => Function(row)));
    }

    /// <summary>A weighted sum of parameters, in words and as a weight for each.</summary>
    public (string Name, double[] Combination) Sum(IReadOnlyList<(string Coefficient, double Weight)> weights)
    {
        ParameterList all = Parameters;
        double[] combination = Hypothesis.Combination(weights, all.Count, all.IndexOf);
        return (Hypothesis.Sum(combination, j => all[j].Scale.WorkingName(all[j].Name)), combination);
    }

    /// <summary>The parameters that a hypothesis is about. By name it can reach a dependence whose working value is its own.</summary>
    public ParameterList About(Hypothesis hypothesis) =>
        hypothesis.IsNamed && Dependence is [{ Scale.IsTransformed: false }, ..] ? Parameters : Coefficients;

    public TestResult Wald(Restriction restriction)
    {
        Subspace normals = restriction.Normals;
        Uncertainty uncertainty = Solution.Uncertainty;
        var rows = Matrix.FromRows(normals.Axes, normals.Size);
        var covariance = new Cholesky(normals.Rank);
        int rank = normals.Rank;
        double degrees = uncertainty.Degrees?.Invoke(normals.Axes) ?? double.PositiveInfinity;

        // Degrees that the model states are those of one scale, as in an analysis of variance, and a test spends none of them.
        int spent = uncertainty.StatedDegrees is null ? rank - 1 : 0;
        string? obstacle = spent >= degrees
            ? $"it has {Messages.Count(rank, "degree")} of freedom, and "
                + Invariant($"{(CovarianceKind == CovarianceKind.SmallSample ? "its sandwich" : "the survey design")} only {degrees:0.#}")
            : normals.Axes.Any(axis => Solution.IsSeparated(axis)) ? "the data are separated in a coefficient that it tests"
            : normals.Axes.Any(axis => uncertainty.Collapsed?.Moves(axis) == true)
                ? "there are too few subjects or clusters for the sandwich"
            : normals.Axes.Any(axis => uncertainty.IsUndetermined(axis)) ? "the data do not determine something that it tests"
            : uncertainty.LeavesFree(normals) && !normals.Axes.Any(axis => uncertainty.StandardError(axis) == 0)
                && covariance.TryFactor(rows.Sandwich(uncertainty.Covariance), Tolerances.Pivot) ? null
            : HasLikelihood ? "something that it tests has a variance of 0, as on the edge of the valid region"
            : "the covariance of what it tests is singular. There are too few subjects or clusters for the sandwich";
        double distance = obstacle is null
            ? covariance.Solve(rows.Multiply(Vectors.Plus(Solution.Point, -1, restriction.Origin))) : double.NaN;
        Caution? note = obstacle is null ? (Solution.OnCorner ? FitCautions.Corner : null)
            : Caution.Of("wald-unavailable",
                $"The Wald test is unavailable, because {obstacle}.{(HasLikelihood ? " Use the likelihood-ratio test." : "")}");
        note ??= Convergence.Converged ? null : Cautions[0];

        // Hotelling's F for a covariance with few degrees of freedom, as Korn and Graubard (1990) use it.
        double? denominator = spent >= degrees || double.IsInfinity(degrees) ? null : degrees - spent;
        return new(WaldName, distance * distance * (denominator / (degrees * rank) ?? 1), rank, note)
        {
            Inherited = Cautions,
            ExactDenominatorDegreesOfFreedom = denominator,
        };
    }

    private string[] Collapsed() =>
        [.. Coefficients.Concat(Dependence).Where((_, j) => Solution.Uncertainty.Collapsed?.Moves(functions.Row(j)) == true)
            .Select(item => item.Name)];
}
