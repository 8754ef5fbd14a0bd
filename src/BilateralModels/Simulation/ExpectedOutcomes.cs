namespace BilateralModels.Simulation;

/// <summary>
/// A study's expected data, and the ways in which a sample departs from them. A statistic is a smooth function of the counts, so its
/// slopes and curvatures along those departures give its mean, variance and skewness: the delta method, with the real tests inside.
/// </summary>
/// <param name="Counts">The expected count of each outcome of each kind of subject, which add up to <see cref="Subjects"/>.</param>
/// <param name="Residuals">For each parameter of the rates, each outcome's residual. Its mean is 0 in each kind of subject.</param>
/// <param name="Scores">More such values for each outcome. With the residuals they span all that the tests see of a sample.</param>
/// <param name="Statistics">Every test's statistic on some counts, in the order of <see cref="TestKind"/>, or NaN.</param>
/// <param name="Pairs">The expected subjects with none, one and both of two organs affected, if a dependence is fitted to them.</param>
/// <param name="DrawnOutcomes">The outcomes of each kind of subject if the kinds are themselves drawn at random, and otherwise 0.</param>
internal sealed record ExpectedOutcomes(
    double[] Counts,
    IEnumerable<double[]> Residuals,
    IEnumerable<double[]> Scores,
    Func<double[], double[]> Statistics,
    double[] Pairs,
    int DrawnOutcomes = 0)
{
    /// <summary>The size to which expected data are scaled, so that no small-sample correction touches them.</summary>
    public const double Subjects = 100_000;

    // Each departure costs two fits. Past this many a plan would take longer than a simulation.
    private const int MostDepartures = 200;

    // A score is a new departure if this share of it is. The rest changes a variance by under a millionth.
    private const double NewShare = 1e-3;

    // A step changes the counts that matter by at most this share, so that differences are derivatives. None changes by over half.
    private const double StepShare = 0.02, MostChange = 0.5;

    /// <summary>Each test's law, or null where its statistic is not smooth here or there are too many parameters.</summary>
    public StatisticLaw?[] Laws()
    {
        double[] centre = Try(Counts);
        List<double[]> departures = [];
        Extend(departures, Residuals);

        // With one residual to a group, this is the harmonic mean of the groups' events, or of their non-events if those are fewer.
        double events = departures.Count / Sum(i => Math.Pow(departures.Sum(departure => departure[i] * departure[i]), 2));
        Extend(departures, Scores);
        if (departures.Count > MostDepartures)
        {
            return new StatisticLaw?[centre.Length];
        }

        (double Slope, double Curvature)[][] along = [.. departures.Select(departure => Derivatives(departure, centre))];
        StatisticLaw? Law(double statistic, int test)
        {
            double slope = Math.Sqrt(along.Sum(one => one[test].Slope * one[test].Slope));
            double root = Math.Sqrt(statistic);
            if (!(slope > 0 && root > 0))
            {
                return null;
            }

            var steepest = new double[Counts.Length];
            foreach ((int k, double[] departure) in departures.Index())
            {
                Vectors.AddScaled(steepest, along[k][test].Slope / slope, departure);
            }

            double spread = slope / (2 * root);
            double variance = spread * spread;
            double excess = along.Sum(one => one[test].Curvature) / 2;
            double bend = (Derivatives(steepest, centre)[test].Curvature / 2 - variance) / root;
            double skewness = Sum(i => Math.Pow(steepest[i], 3)) + 3 * bend / spread;
            double bias = (excess - variance) / (2 * root);
            double share = Math.Min(events, 1 / Sum(i => Math.Pow(steepest[i], 4))) / Subjects;
            double unevenness = DrawnOutcomes == 0 ? 0 : Counts.Zip(steepest, (count, score) => count * score * score).Chunk(DrawnOutcomes)
                .Average(kind => Math.Pow(kind.Sum() * Counts.Length / DrawnOutcomes - 1, 2));
            return double.IsFinite(skewness + bias)
                ? new(variance, excess, skewness * Math.Sqrt(Subjects), bias * Math.Sqrt(Subjects), share, unevenness)
                : null;
        }

        return [.. centre.Select(Law)];
    }

    // The study itself has been fitted by now, so a refusal here is of these counts alone.
    private double[] Try(double[] counts)
    {
        try
        {
            return Statistics(counts);
        }
        catch (BilateralException)
        {
            return [.. Enum.GetValues<TestKind>().Select(_ => double.NaN)];
        }
    }

    private double Sum(Func<int, double> value) => Enumerable.Range(0, Counts.Length).Sum(i => Counts[i] > 0 ? Counts[i] * value(i) : 0);

    // Gram–Schmidt, after which a sample's distances along the departures are independent with a variance of 1.
    private void Extend(List<double[]> departures, IEnumerable<double[]> scores)
    {
        foreach (double[] score in scores.TakeWhile(_ => departures.Count <= MostDepartures))
        {
            double whole = Math.Sqrt(Sum(i => score[i] * score[i]));
            departures.ForEach(departure => Vectors.AddScaled(score, -Sum(i => score[i] * departure[i]), departure));
            if (Math.Sqrt(Sum(i => score[i] * score[i])) is var rest && rest > NewShare * whole)
            {
                departures.Add(Array.ConvertAll(score, value => value / rest));
            }
        }
    }

    private (double Slope, double Curvature)[] Derivatives(double[] departure, double[] centre)
    {
        double step = Math.Min(1, StepShare / Math.Sqrt(Sum(i => Math.Pow(departure[i], 4))));
        double[] At(double distance) =>
            Try([.. Counts.Select((count, i) => count * (1 + Math.Clamp(distance * departure[i], -MostChange, MostChange)))]);
        double[] up = At(step);
        double[] down = At(-step);
        return [.. centre.Select((here, t) => ((up[t] - down[t]) / (2 * step), (up[t] + down[t] - 2 * here) / (step * step)))];
    }
}
