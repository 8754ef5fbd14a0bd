namespace BilateralModels.Mixed;

/// <summary>
/// The score and observed information of the integrated likelihood (Louis 1982). The score is the posterior mean of the score given the
/// intercepts. The information is the mean of theirs, less the variance of that score. An instance serves one thread.
/// </summary>
internal sealed unsafe class LouisSums
{
    // Second derivatives are one-sided differences. The variance cancels most of a large site's sum, so the step is shorter than usual.
    private const double Step = Tolerances.Difference / 100;

    private readonly NestedRows rows;
    private readonly AdaptiveQuadrature quadrature;
    private readonly Integrand integrand;
    private readonly (int Size, int Levels, bool HasDependence) shape;

    // At each lane: the unit's score in each parameter; the weights, alone and times each level's node; and its sums over organs.
    private readonly Lanes scores, weights, sums;

    // For a strip of one row: its scores in each direction, its cell, and one second derivative.
    private readonly Lanes strips = new(Integrand.Dependence + 3, Simd.Rows);

    // The outer unit's score at each of its nodes.
    private readonly Matrix outerScores;
    private readonly double[] mean;
    private readonly Action<int> addInner;
    private Matrix information = null!;

    public LouisSums(NestedRows rows, AdaptiveQuadrature quadrature, bool hasDependence)
    {
        int levels = rows.IsNested ? 2 : 1;
        int size = rows.Width + (hasDependence ? 1 : 0) + levels;
        int lanes = quadrature.Count;
        this.rows = rows;
        this.quadrature = quadrature;
        integrand = quadrature.Integrand;
        shape = (size, levels, hasDependence);
        scores = new(size, lanes);
        weights = new(levels + 1, lanes);
        sums = new(3, lanes);
        mean = new double[size];
        addInner = AddInner;
        outerScores = new(quadrature.OuterNodes.Length, size);
    }

    private static ReadOnlySpan<double> One => [1];

    private int FirstDeviation => shape.Size - shape.Levels;

    /// <summary>Adds an outer unit, and returns its log-likelihood. Only the symmetric part of the information has meaning.</summary>
    public double Add(int unit, Span<double> score, Matrix total)
    {
        information = total;
        Array.Clear(outerScores.Values);
        double value = quadrature.Integrate(unit, addInner);
        Array.Clear(mean);
        outerScores.AddRows(quadrature.OuterWeights, mean);
        Vectors.AddScaled(score, 1, mean);
        for (int k = 0; rows.IsNested && k < outerScores.Rows; k++)
        {
            Vectors.AddScaled(outerScores.Row(k), -1, mean);
            information.AddOuter(-quadrature.OuterWeights[k], outerScores.Row(k));
        }

        return value;
    }

    private double* Node(int level) => level == shape.Levels - 1 ? quadrature.Inner : quadrature.Outer;

    private void AddInner(int unit)
    {
        int count = quadrature.Count;
        int nodes = quadrature.Nodes;
        double copies = rows.Copies?[unit] ?? 1;
        for (int k = 0; k < outerScores.Rows; k++)
        {
            Strips.Line(quadrature.Weight + k * nodes, copies * quadrature.OuterWeights[k], 0, weights[0] + k * nodes, nodes);
        }

        for (int level = 0; level < shape.Levels; level++)
        {
            Strips.Multiply(weights[0], Node(level), weights[level + 1], count);
        }

        scores.Clear();
        sums.Clear();
        for (int row = rows.InnerStarts[unit]; row < rows.InnerStarts[unit + 1]; row++)
        {
            for (int lane = 0; lane < count; lane += Simd.Rows)
            {
                AddRow(row, lane, Math.Min(Simd.Rows, count - lane));
            }
        }

        // A standard deviation moves every predictor of the unit by its node.
        double* slope = sums[0];
        double* curvature = sums[1];
        double* product = sums[2];
        for (int level = 0; level < shape.Levels; level++)
        {
            Strips.Multiply(slope, Node(level), scores[FirstDeviation + level], count);
            Strips.Multiply(curvature, Node(level), product, count);
            for (int other = 0; other < shape.Levels; other++)
            {
                information[FirstDeviation + level, FirstDeviation + other] += Lanes.Dot(weights[other + 1], product, count);
            }
        }

        SubtractVariance(copies);
    }

    /// <summary>Takes the variance of an inner unit's score from the information, and adds its mean to each outer node's.</summary>
    private void SubtractVariance(double copies)
    {
        int count = quadrature.Count;
        int nodes = quadrature.Nodes;
        for (int j = 0; j < shape.Size; j++)
        {
            Strips.Multiply(weights[0], scores[j], sums[2], count);
            for (int m = 0; m <= j; m++)
            {
                information[j, m] -= (m == j ? 1 : 2) * Lanes.Dot(sums[2], scores[m], count);
            }
        }

        for (int k = 0; k < outerScores.Rows; k++)
        {
            for (int j = 0; j < shape.Size; j++)
            {
                mean[j] = Lanes.Dot(quadrature.Weight + k * nodes, scores[j] + k * nodes, nodes);
            }

            information.AddOuter(copies * quadrature.OuterWeights[k], mean);
            Vectors.AddScaled(outerScores.Row(k), copies, mean);
        }
    }

    private void AddRow(int row, int lane, int count)
    {
        const int Theta = Integrand.Dependence;
        bool dependent = shape.HasDependence && !Outcomes.IsLone(rows.Outcome[row]);
        ReadOnlySpan<int> directions = integrand.Organs(row) == 1 ? (dependent ? [0, Theta] : [0]) : dependent ? [0, 1, Theta] : [0, 1];
        double weight = rows.Weight?[row] ?? 1;
        double* intercepts = quadrature.Intercept + lane;
        double* cell = strips[Theta + 1];
        double* second = strips[Theta + 2];
        integrand.ComputeScores(row, intercepts, count, -1, 0);
        new Span<double>(integrand.Cell, dependent ? count : 0).CopyTo(new(cell, count));
        foreach (int direction in directions)
        {
            Strips.Line(integrand.Score(direction), 1, 0, strips[direction], count);
            ReadOnlySpan<double> x = Direction(row, direction, out int first);
            for (int j = 0; j < x.Length; j++)
            {
                Strips.Add(scores[first + j] + lane, weight * x[j], strips[direction], scores[first + j] + lane, count);
            }

            Strips.Add(sums[0] + lane, direction == Theta ? 0 : weight, strips[direction], sums[0] + lane, count);
        }

        for (int c = 0; c < directions.Length; c++)
        {
            // A dependence with edges lies between 0 and 1, and the step must not leave that range.
            double step = directions[c] == Theta && integrand.Point.Theta > 0.5 ? -Step : Step;
            integrand.ComputeScores(row, intercepts, count, directions[c], step);
            foreach (int other in directions[c..])
            {
                Strips.Add(strips[other], -1, integrand.Score(other), second, count);
                for (int i = 0; directions[c] == Theta && i < count; i++)
                {
                    // This differences the cell's slope and not the score, whose square is exact however near the cell is to 0.
                    double score = strips[Theta][i];
                    double growth = cell[i] > 0 ? integrand.Cell[i] / cell[i] : 1;
                    second[i] = score * score * step + score - integrand.Score(Theta)[i] * growth;
                }

                AddCurvature(row, directions[c], other, weight / step, second, lane, count);
            }
        }
    }

    /// <summary>Adds the mean of one second derivative of a row, which is a multiple of a strip.</summary>
    private void AddCurvature(int row, int direction, int other, double factor, double* second, int lane, int count)
    {
        ReadOnlySpan<double> x = Direction(row, direction, out int first);
        ReadOnlySpan<double> y = Direction(row, other, out int next);
        int times = direction == other ? 1 : 2;
        double expected = times * factor * Lanes.Dot(weights[0] + lane, second, count);
        for (int j = 0; j < x.Length; j++)
        {
            Vectors.AddScaled(information.Row(first + j)[next..], expected * x[j], y);
        }

        for (int level = 0; direction != Integrand.Dependence && level < shape.Levels; level++)
        {
            Span<double> shared = information.Row(FirstDeviation + level);
            expected = 2 * factor * Lanes.Dot(weights[level + 1] + lane, second, count);
            Vectors.AddScaled(shared[next..], expected, y);
            Vectors.AddScaled(shared[first..], other == direction || other == Integrand.Dependence ? 0 : expected, x);
        }

        Strips.Add(sums[1] + lane, other == Integrand.Dependence ? 0 : times * factor, second, sums[1] + lane, count);
    }

    /// <summary>How a run of the parameters moves one of a row's predictors, or its dependence.</summary>
    private ReadOnlySpan<double> Direction(int row, int direction, out int first)
    {
        first = direction == Integrand.Dependence ? rows.Width : 0;
        return direction == Integrand.Dependence ? One : rows.Covariates[direction].Row(row);
    }
}
