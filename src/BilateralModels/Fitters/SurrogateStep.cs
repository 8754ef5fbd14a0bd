namespace BilateralModels.Fitters;

/// <summary>The MM step: the move to the maximum of the binomial surrogate that touches Donner's likelihood at the climb's point.</summary>
internal sealed class SurrogateStep(Climb climb, BilateralLikelihood likelihood, BinomialTerms terms, Restriction? restriction)
{
    private readonly ILikelihood surrogate =
        restriction is null ? likelihood.With(terms: terms) : new RestrictedLikelihood(likelihood.With(terms: terms), restriction);
    private readonly Action<Block> anchor = terms.Anchor;
    private readonly Cholesky curvature = new(climb.Point.Length - likelihood.Design.Matrix.Strata);
    private readonly double[] trial = new double[climb.Point.Length];
    private readonly double[] step = new double[climb.Point.Length];
    private Evaluation here = new(climb.Point.Length);
    private Evaluation there = new(climb.Point.Length);

    public void Propose(double[] direction)
    {
        likelihood.Visit(climb.WholePoint, information: false, anchor);
        Evaluate(direction, 0, here);
        int width = step.Length - likelihood.Design.Matrix.Strata;
        double first = 0;

        // With a negative correlation the surrogate need not have a maximum, so the inner steps are counted.
        for (int round = 0; round < 25 && curvature.TryFactorSingular(here.Information); round++)
        {
            here.Score.AsSpan(0, width).CopyTo(step);
            double distance = curvature.Solve(step.AsSpan(0, width));
            first = round == 0 ? distance : first;
            double length = Math.Min(1, 4 / Vectors.Norm(step));
            if (distance < Math.Max(10 * Math.Min(first, 1), 1) * BoundStepper.NoiseFloor)
            {
                Vectors.AddScaled(direction, length, step);
                return;
            }

            while (length > Tolerances.Stray && !(Evaluate(direction, length, there) >= here.Value - climb.Noise))
            {
                length /= 2;
            }

            Vectors.AddScaled(direction, length, step);
            (here, there) = (there, here);
        }
    }

    private double Evaluate(double[] direction, double length, Evaluation result)
    {
        for (int j = 0; j < trial.Length; j++)
        {
            trial[j] = climb.Point[j] + direction[j] + length * step[j];
        }

        surrogate.Evaluate(trial, result, information: true);
        climb.Passes++;
        return result.Value;
    }
}
