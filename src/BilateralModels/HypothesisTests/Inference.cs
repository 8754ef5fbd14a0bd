namespace BilateralModels.HypothesisTests;

/// <summary>That some terms have no effect: in words, as a restriction, and with a caution if a larger term holds one of them.</summary>
internal sealed record TermHypothesis(string Description, Restriction Restriction, Caution? Caution = null);

/// <summary>A fitted model with any way to refit it under a restriction, which gives the likelihood-ratio and score results.</summary>
internal sealed record Inference(FittedModel Model, IMaximizer? Maximizer, CancellationToken Cancellation = default)
{
    /// <summary>Profile limits take some twenty fits each, so a summary finds them for no more parameters of one kind than this.</summary>
    public const int MostProfiled = 12;

    /// <summary>Whether the information is the expected one, which the score test needs.</summary>
    public bool HasScoreTest { get; init; } = true;

    /// <summary>Gives any reason of the analysis's own to doubt the likelihood-ratio test of a restriction.</summary>
    public Func<Restriction, Caution?>? RatioDoubt { get; init; }

    private Solution Full => Model.Solution;

    /// <summary>A dependence as summaries give it, from the pairs that estimate it. See <see cref="Parameter.AsDependence"/>.</summary>
    public Parameter Dependence(int k, Tally pairs, ParameterScale? scale = null)
    {
        Parameter item = Model.Dependence[k];
        return Model.Dependence.Count > MostProfiled || !Model.HasLikelihood ? item
            : item.AsDependence(pairs, () => Invert(item, Model.FunctionOf(Model.Coefficients.Count + k), IntervalMethod.Profile), scale);
    }

    public TestSet Test(TermHypothesis hypothesis) => Test(() => hypothesis.Description, hypothesis.Restriction, hypothesis.Caution);

    public TestSet Test(string description, Restriction restriction) => Test(() => description, restriction);

    /// <summary>The three tests. The description is worded only when read, as a simulation never reads it.</summary>
    /// <exception cref="ModelException">No valid point meets the restriction.</exception>
    public TestSet Test(Func<string> description, Restriction restriction, Caution? caution = null)
    {
        if (Model.WhyNoLikelihood is { } why)
        {
            return Without(why, description, restriction.Rank, Model.Wald(restriction), caution);
        }

        Solution restricted = Under(restriction) ?? throw Impossible(description());
        return new(
            description,
            LikelihoodRatio(restricted, restriction),
            Model.Wald(restriction),
            HasScoreTest ? ScoreTest.Of(Full.Convergence, restricted, restriction)
                : TestResult.Unavailable(ScoreTest.Name, restriction.Rank, FitCautions.NoScore),
            Model.Cautions.And(
                restricted.Convergence.OnBoundary && !Full.Convergence.OnBoundary ? FitCautions.NullBoundary : null,
                caution,
                Model.CovarianceKind == CovarianceKind.ModelBased ? null
                    : Caution.Of("sandwich-not-used", "Only the Wald test uses the sandwich covariance. The other two trust the "
                        + "model.")))
        { HasScoreTest = HasScoreTest };
    }

    /// <summary>Tests that are unavailable for one reason, but for any Wald test that is given.</summary>
    public TestSet Without(Caution why, Func<string> description, int degrees, TestResult? wald = null, Caution? caution = null)
    {
        TestResult Absent(string name) => TestResult.Unavailable(name, degrees, why);
        wald ??= Absent(FittedModel.WaldName);
        return new(description, Absent(LikelihoodRatioTest.Name), wald, Absent(ScoreTest.Name), Model.Cautions.And(caution))
        {
            WhyOnlyWald = Model.WhyNoLikelihood,
            HasScoreTest = HasScoreTest,
        };
    }

    public static ModelException Impossible(string hypothesis) => new(
        $"The hypothesis {hypothesis} is impossible: no parameters meet it while keeping every rate and cell valid and the observed "
        + "data possible. Test a value inside the valid region.");

    /// <summary>The maximum under a restriction, climbed from where the covariance expects it, or null if no point is valid.</summary>
    /// <exception cref="ModelException">The fit has no likelihood.</exception>
    public Solution? Under(Restriction restriction)
    {
        if (!Model.HasLikelihood)
        {
            throw new ModelException($"{Model.WhyNoLikelihood} For limits, pass IntervalMethod.Wald.");
        }

        var rows = Matrix.FromRows(restriction.Normals.Axes, Model.Size);
        var covariance = new Cholesky(rows.Rows);
        double[] gap = rows.Multiply(Vectors.Plus(restriction.Origin, -1, Full.Point));

        // Far from the estimate the quadratic picture is no guide, and the maximiser's own start is better.
        bool close = Full.Uncertainty.Flat is null
            && covariance.TryFactor(rows.Sandwich(Full.Uncertainty.Covariance), Tolerances.Cancellation / 10)
            && covariance.Solve(gap) < 6;
        double[]? near = close ? Vectors.Plus(Full.Point, 1, Full.Uncertainty.Covariance.Multiply(rows.Transpose().Multiply(gap))) : null;
        return Maximizer!.Maximize(restriction, near, Cancellation);
    }

    /// <summary>The likelihood-ratio or the score test alone, or null if no valid point meets the restriction.</summary>
    public TestResult? Test(Restriction restriction, IntervalMethod method)
    {
        if (method == IntervalMethod.Score && !HasScoreTest)
        {
            throw new ModelException(FitCautions.NoScore.Message);
        }

        if (Under(restriction) is not { } restricted)
        {
            return null;
        }

        bool score = method == IntervalMethod.Score;
        bool onEdge = restricted.Convergence.OnBoundary;
        TestResult test = score ? ScoreTest.Of(Full.Convergence, restricted, restriction) : LikelihoodRatio(restricted, restriction);
        return test with
        {
            Remark = test.Remark ?? (score && onEdge ? FitCautions.ScoreLimits : null),
            Inherited = Model.Cautions.And(onEdge && !Full.Convergence.OnBoundary ? FitCautions.NullBoundary : null),
        };
    }

    /// <summary>The likelihood-ratio or score test of a parameter whose working value is a linear function of the point.</summary>
    public InvertedTest Invert(Parameter parameter, double[] function, IntervalMethod method) =>
        new(parameter, method, value => Test(Restriction.Fix(function, value), method))
        {
            Unit = Vectors.Norm(function),
            Rivals = Full.Rivals?.Select(point => Vectors.Dot(function, point)),
            Sweeps = method == IntervalMethod.Score && Full.Rivals is not null,
        };

    /// <summary>The limits of a parameter whose working value is a linear function of the point.</summary>
    public Interval Interval(Parameter parameter, double[] function, IntervalMethod method, double level)
    {
        Tails.Multiplier(level);
        bool wald = Require.Defined(method) == IntervalMethod.Wald;
        Interval interval = wald ? parameter.Interval(level) : Invert(parameter, function, method).Interval(level);
        return interval with
        {
            Remark = (Maximizer is null ? null : FitCautions.Unfinished(Model.Convergence)) ?? interval.Remark
                ?? (wald || Model.CovarianceKind == CovarianceKind.ModelBased ? null
                : Caution.Of("sandwich-not-used", "These limits trust the model. Only Wald limits use the sandwich covariance.")),
        };
    }

    /// <summary>The highest log-likelihood with a parameter at each natural value, which is −∞ where no valid fit has it.</summary>
    public double[] Profile(string name, IEnumerable<double> values)
    {
        (Parameter parameter, double[] function) = Model.Find(name);
        double At(double working) =>
            (double.IsFinite(working) ? Under(Restriction.Fix(function, working))?.LogLikelihood : null) ?? double.NegativeInfinity;
        return [.. values.Select(parameter.Scale.ToWorking).Select(At)];
    }

    private TestResult LikelihoodRatio(Solution restricted, Restriction restriction)
    {
        TestResult test = LikelihoodRatioTest.Of(Full, restricted, restriction.Rank);
        return test.Remark is null && RatioDoubt?.Invoke(restriction) is { } doubt ? test with { Remark = doubt } : test;
    }
}
