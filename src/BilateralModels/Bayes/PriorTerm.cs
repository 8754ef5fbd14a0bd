namespace BilateralModels.Bayes;

/// <summary>The prior of one linear function of the point. Each parameter has one, and they are independent.</summary>
/// <remarks>The subject says in words what the function is.</remarks>
internal abstract record PriorTerm(string Subject, double[] Function)
{
    /// <summary>Whether the user stated it.</summary>
    public bool IsOwn { get; init; }

    public abstract string Law { get; }

    /// <summary>The log of the density but for a constant, its slope, and minus its second derivative.</summary>
    public abstract (double Value, double Slope, double Curvature) At(double value);

    /// <summary>From the function's draws: this prior's share of their precision, and how far it moves their mean, in their SDs.</summary>
    public abstract (double Share, double Pull) Influence(double[] draws);

    public void AddTo(double[] point, Evaluation result, bool information)
    {
        ReadOnlySpan<double> function = Function.AsSpan(0, point.Length);
        (double value, double slope, double curvature) = At(Vectors.Dot(function, point));
        result.Value += value;
        Vectors.AddScaled(result.Score, slope, function);
        if (information)
        {
            result.Information.AddOuter(curvature, function);
        }
    }

    public sealed record Normal(string Subject, double[] Function, double Mean, double Deviation) : PriorTerm(Subject, Function)
    {
        public override string Law => Invariant($"normal, mean {Mean:G6}, SD {Deviation:G6}");

        public override (double Value, double Slope, double Curvature) At(double value)
        {
            double z = (value - Mean) / Deviation;
            return (-z * z / 2, -z / Deviation, 1 / (Deviation * Deviation));
        }

        // Were the posterior normal, the prior would have moved it by its variance times the prior's slope.
        public override (double Share, double Pull) Influence(double[] draws)
        {
            (double mean, double spread) = PosteriorEstimate.Moments(draws);
            return (Math.Pow(spread / Deviation, 2), spread * At(mean).Slope);
        }
    }

    /// <summary>Uniform over a bounded range, for a function that is the value's logit or Fisher's z.</summary>
    public sealed record Uniform(string Subject, double[] Function, ParameterScale Scale) : PriorTerm(Subject, Function)
    {
        public override string Law => Invariant($"uniform from {Scale.Lower} to {Scale.Upper}");

        // Under both links the value is linear in tanh(rate × function), so the density is the square of a hyperbolic secant.
        public override (double Value, double Slope, double Curvature) At(double value)
        {
            double rate = Scale.Link == DependenceLink.Logit ? 0.5 : 1;
            double size = Math.Abs(rate * value);
            double tanh = Math.Tanh(rate * value);
            return (-2 * (size + Math.Log(1 + Math.Exp(-2 * size))), -2 * rate * tanh, 2 * rate * rate * (1 - tanh * tanh));
        }

        // A uniform variable's variance is a twelfth of its squared range.
        public override (double Share, double Pull) Influence(double[] draws)
        {
            double spread = PosteriorEstimate.Moments(Array.ConvertAll(draws, Scale.ToNatural)).Deviation;
            return (12 * Math.Pow(spread / (Scale.Upper - Scale.Lower), 2), 0);
        }
    }
}
