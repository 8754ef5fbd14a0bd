namespace BilateralModels.Groups;

/// <summary>
/// The groups that a question does not involve. They bear on it only through the dependence, so their profiles stand in for their rates,
/// and the question's regression stays small however many they are.
/// </summary>
/// <param name="model">The model.</param>
/// <param name="groups">Their counts. Each has pairs, events and organs without one.</param>
/// <param name="rates">Their estimated rates, from which the search for each begins.</param>
internal sealed class OtherGroups(ClassicModel model, Tally[] groups, double[] rates) : IDependenceTerm
{
    // Differences for a curvature ask again and again within this distance, over which a parabola is exact to rounding.
    private const double Near = Tolerances.Difference / 4;

    private Sums? last;

    public (double Value, double Slope, double Information) At(double theta)
    {
        if (!(theta >= (model == ClassicModel.Donner ? -1 : 0) && (theta <= 1 || model == ClassicModel.Rosner)))
        {
            return (double.NegativeInfinity, 0, 0);
        }

        Sums? sums = last;
        if (sums is null || !(Math.Abs(theta - sums.Theta) < Near && double.IsFinite(sums.Value + sums.Curvature)
            && Math.Abs(sums.Curvature) * Near * Near < Tolerances.Stray))
        {
            sums = Sum(theta);
            last = sums;
        }

        double step = theta - sums.Theta;
        double bend = step == 0 ? 0 : step * sums.Curvature;
        return (sums.Value + (step == 0 ? 0 : step * (sums.Slope + bend / 2)), sums.Slope + bend, sums.Information);
    }

    private Sums Sum(double theta)
    {
        double value = 0;
        double slope = 0;
        double curvature = 0;
        double information = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            var profile = GroupProfile.At(model, groups[i], theta, rates[i]);
            value += profile.Value;
            slope += profile.Slope;
            curvature += profile.Curvature;

            // An infinite share comes with a constraint of the regression's own, which fixes the dependence anyway.
            double share =
                GroupInformation.At(model, groups[i], profile.Rate, GroupCells.Fitted(model, profile.Rate, theta, groups[i])).OnDependence;
            information += double.IsFinite(share) ? share : 0;
        }

        return new(theta, value, slope, curvature, information);
    }

    private sealed record Sums(double Theta, double Value, double Slope, double Curvature, double Information);
}
