namespace BilateralModels.Disposition;

/// <summary>
/// The likelihood of the disposition model, in one pass over the members. Subgroups and clusters are built alike: independent parts are
/// multiplied, and the product is mixed with "none affected". Each mixing has one constraint, where the chance P of none is 0. Without
/// aggregation every α is 1 whatever the excesses, which leaves no constraints.
/// </summary>
/// <remarks>
/// Whether any member is affected is a Bernoulli trial, and given that some are, the outcomes are those of the independent parts.
/// So with Z the parts' chance of none, the information is α·(Σ parts − Z′Z′ᵀ/(Z(1 − Z))) + P′P′ᵀ/(P(1 − P)).
/// </remarks>
internal sealed class DispositionLikelihood(DispositionDesign design, bool aggregated = true) : ILikelihood
{
    private readonly int width = design.Width;
    private readonly Unit cluster = new(design.Size), subgroup = new(design.Size);
    private readonly double[] slopes = new double[design.Width];
    private readonly double[] alphaSlopes = new double[design.Size];
    private Matrix? information;
    private List<Constraint>? constraints;
    private double threshold, leastSlack;

    public int Size => design.Size;

    public double Subjects => design.Affected.Length;

    /// <summary>The logarithms of factors by which slopes in the clusters' and the subgroups' excesses are multiplied.</summary>
    public (double Cluster, double Subgroup) Magnification { get; init; }

    /// <summary>
    /// Whether the clusters' α is exp(−excess), as at an origin where the risk is 0. That is smooth wherever the origin is.
    /// </summary>
    public bool IgnoresOrigin { get; init; }

    public void Evaluate(double[] point, Evaluation result, bool information)
    {
        this.information = information ? result.Information : null;
        constraints = null;
        leastSlack = double.PositiveInfinity;
        Array.Clear(result.Score);
        Array.Clear(result.Information.Values);
        double value = 0;
        double lost = 0;
        for (int c = 0; c < design.Nesting.Clusters; c++)
        {
            Unit unit = Cluster(c, point);
            Vectors.AddScaled(result.Score, 1, unit.Score);

            // Kahan's sum: near the maximum, steps are judged by differences far below the rounding of a plain one.
            double term = unit.Value - lost;
            double sum = value + term;
            lost = sum - value - term;
            value = sum;
        }

        for (int i = 0; information && i < Size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                result.Information[j, i] = result.Information[i, j];
            }
        }

        result.Value = value;
        result.Interior = leastSlack > Constraint.Touching;
        result.HasInformation = information;
    }

    public void FindConstraints(double[] point, double below, bool all, List<Constraint> found)
    {
        information = null;
        constraints = [];
        threshold = below;
        for (int c = 0; c < design.Nesting.Clusters; c++)
        {
            Cluster(c, point);
        }

        // Like families share a constraint, and its copies would crowd out the others.
        found.AddRange(all ? constraints : constraints.DistinctBy(constraint => constraint.Slack));
    }

    /// <summary>The slack −log(1 − P), which is P near the boundary. Cluster c's constraint has the id c, and subgroup s's ~s.</summary>
    public double Slack(long constraint, double[] point, double[] gradient)
    {
        information = null;
        constraints = null;
        Unit unit = constraint >= 0 ? Cluster((int)constraint, point) : Subgroup((int)~constraint, point, 1);
        Array.Clear(gradient);
        Vectors.AddScaled(gradient, 1 / unit.Chance.Some, unit.NoneSlopes);
        return SlackOf(unit.Chance);
    }

    private static double SlackOf(Chance chance) => chance.None < 0.5 ? -VectorMath.LogP1(-chance.None) : -Math.Log(chance.Some);

    private Unit Cluster(int c, double[] point)
    {
        ReadOnlySpan<double> row = design.Clusters.Row(c);
        bool mixed = Prepare(cluster, row, point);
        Unit unit = cluster;
        if (design.IsNested)
        {
            unit.Clear();
            for (int s = design.Nesting.FirstSubgroup[c]; s < design.Nesting.FirstSubgroup[c + 1]; s++)
            {
                unit.Multiply(Subgroup(s, point, cluster.Mixing.Alpha));
            }
        }
        else
        {
            Members(unit, c, point, cluster.Mixing.Alpha);
        }

        return mixed ? Mix(unit, c, row, 1, Magnification.Cluster) : unit;
    }

    private Unit Subgroup(int s, double[] point, double weight)
    {
        ReadOnlySpan<double> row = design.Subgroups.Row(s);
        bool mixed = Prepare(subgroup, row, point);
        Members(subgroup, s, point, weight * subgroup.Mixing.Alpha);
        return mixed ? Mix(subgroup, ~s, row, weight, Magnification.Subgroup) : subgroup;
    }

    /// <summary>Finds a unit's logit and α. Returns false if α is 1 at every point, as where all the unit's covariates are 0.</summary>
    private bool Prepare(Unit unit, ReadOnlySpan<double> row, double[] point)
    {
        bool mixed = aggregated && row[width..].ContainsAnyExcept(0.0);
        double logit = Vectors.Dot(row[..width], point);
        double excess = mixed ? Vectors.Dot(row[width..], point.AsSpan(width)) : double.PositiveInfinity;
        if (logit != unit.Logit || excess != unit.Excess)
        {
            unit.Logit = logit;
            unit.Excess = excess;
            unit.Mixing = !mixed ? Mixing.None
                : unit == cluster && design.ByMean ? Mixing.OfMean(logit, -excess)
                : Mixing.Of(unit == cluster && IgnoresOrigin ? -1000 : logit, excess);
        }

        return mixed;
    }

    private void Members(Unit unit, int s, double[] point, double weight)
    {
        unit.Clear();
        Span<double> score = unit.Score.AsSpan(0, width);
        Span<double> noneSlopes = unit.NoneSlopes.AsSpan(0, width);
        bool weibull = design.Terms.IsWeibull;
        double[]? offset = design.Columns.Offset;
        Chance all = Chance.Empty;
        double value = 0;
        double divisor = 1;
        for (int m = design.Nesting.FirstMember[s], end = design.Nesting.FirstMember[s + 1]; m < end; m++)
        {
            ReadOnlySpan<double> x = design.Members.Row(m);
            double logit = Vectors.Dot(x, point) + (offset?[m] ?? 0);
            if (weibull)
            {
                double hazard = Logits.Hazard(logit);
                design.Subgroups.Row(s)[..width].CopyTo(slopes);
                Vectors.AddScaled(slopes, -hazard, x);
                x = slopes;
                logit = unit.Logit + 1 - hazard;
            }

            // A member's chance is exp(min(±logit, 0))/(1 + odds). The divisors share one logarithm, taken before they overflow.
            bool affected = design.Affected[m];
            double odds = Math.Exp(-Math.Abs(logit));
            var own = Chance.Of(logit, odds);
            value += Math.Min(affected ? logit : -logit, 0);
            divisor *= 1 + odds;
            if (divisor > 1e100)
            {
                value -= Math.Log(divisor);
                divisor = 1;
            }

            unit.AnyAffected |= affected;
            all = all.And(own);
            double residual = affected ? own.None : -own.Some;
            for (int j = 0; j < x.Length; j++)
            {
                score[j] += residual * x[j];
                noneSlopes[j] -= own.Some * x[j];
            }

            AddInformation(weight * own.None * own.Some, x);
        }

        Vectors.Scale(noneSlopes, all.None);
        unit.Value = value - Math.Log(divisor);
        unit.Chance = all;
        unit.CappedNone = all.None;
    }

    private Unit Mix(Unit unit, long constraint, ReadOnlySpan<double> row, double weight, double magnification)
    {
        Mixing mixing = unit.Mixing;
        Chance parts = unit.Chance;
        Chance whole = mixing.Mix(parts);
        double byExcess = -Math.Exp(mixing.LogByExcess + magnification);
        double partsVariance = parts.Some * unit.CappedNone;
        AddInformation(
            partsVariance > Tolerances.Underflow
                ? -weight * mixing.Alpha / partsVariance : 0, unit.NoneSlopes.AsSpan(0, constraint < 0 ? width : Size));
        for (int j = 0; j < row.Length; j++)
        {
            alphaSlopes[j] = row[j] * (j < width ? mixing.ByLogit : byExcess);
            unit.NoneSlopes[j] = mixing.Alpha * unit.NoneSlopes[j] - whole.Some * alphaSlopes[j];
        }

        unit.Chance = whole;
        unit.CappedNone = Math.Max(whole.None, Constraint.Touching);
        AddInformation(whole.Some > Tolerances.Underflow ? weight / (whole.Some * unit.CappedNone) : 0, unit.NoneSlopes);
        if (unit.AnyAffected)
        {
            unit.Value += mixing.Log;
            Vectors.AddScaled(unit.Score, 1, alphaSlopes);
        }
        else if (whole.None > Constraint.Touching)
        {
            unit.Value = Math.Log(whole.None);
            Array.Clear(unit.Score);
            Vectors.AddScaled(unit.Score, 1 / whole.None, unit.NoneSlopes);
        }
        else
        {
            // So remote a chance is taken in logarithms, and its slope across the constraint is capped as the information is.
            double value = mixing.LogNone(unit.Value);
            double share = Math.Exp(mixing.Log + unit.Value - value);
            Vectors.Scale(unit.Score, share);
            Vectors.AddScaled(unit.Score, share - Math.Min(Math.Exp(mixing.Log - value), 1 / Constraint.Touching), alphaSlopes);
            unit.Value = value;
        }

        leastSlack = Math.Min(leastSlack, whole.None);
        if (constraints is not null && SlackOf(whole) is var slack && !(slack >= threshold))
        {
            constraints.Add(new(constraint, double.IsNaN(slack) ? double.NegativeInfinity : slack));
        }

        return unit;
    }

    /// <summary>Adds factor·x·xᵀ to the lower triangle, if the information is wanted.</summary>
    private void AddInformation(double factor, ReadOnlySpan<double> x)
    {
        for (int i = 0; information is not null && i < x.Length; i++)
        {
            Vectors.AddScaled(information.Row(i), factor * x[i], x[..(i + 1)]);
        }
    }

    /// <summary>A cluster or subgroup while it is being added up.</summary>
    private sealed class Unit(int size)
    {
        public double Logit { get; set; } = double.NaN;

        public double Excess { get; set; }

        public Mixing Mixing { get; set; }

        /// <summary>The logarithm of the chance of what was observed.</summary>
        public double Value { get; set; }

        public double[] Score { get; } = new double[size];

        public bool AnyAffected { get; set; }

        public Chance Chance { get; set; }

        /// <summary>The gradient of the chance of none.</summary>
        public double[] NoneSlopes { get; } = new double[size];

        /// <summary>The chance of none kept clear of 0, for the information to divide by.</summary>
        public double CappedNone { get; set; }

        public void Clear()
        {
            Value = 0;
            AnyAffected = false;
            Chance = Chance.Empty;
            CappedNone = 1;
            Array.Clear(Score);
            Array.Clear(NoneSlopes);
        }

        public void Multiply(Unit part)
        {
            for (int j = 0; j < Score.Length; j++)
            {
                Score[j] += part.Score[j];
                NoneSlopes[j] = NoneSlopes[j] * part.Chance.None + Chance.None * part.NoneSlopes[j];
            }

            Value += part.Value;
            AnyAffected = AnyAffected || part.AnyAffected;
            Chance = Chance.And(part.Chance);
            CappedNone *= part.CappedNone;
        }
    }
}
