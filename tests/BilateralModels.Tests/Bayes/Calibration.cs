using BilateralModels.Bayes;
using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;

namespace BilateralModels.Tests.Bayes;

/// <summary>
/// A small study whose parameters are drawn from the priors, so that their ranks among its posterior's draws are uniform (Talts and
/// others 2018). The priors and the likelihood are written here from their definitions.
/// </summary>
internal sealed class Calibration
{
    private const int Subjects = 16, Draws = 200;

    private readonly SeededRandom random;
    private readonly BayesianRegression regression;
    private readonly Subject[] subjects;
    private readonly int[] cells;

    public Calibration(string model, int seed)
    {
        random = new(seed, Array.IndexOf(ReferenceCase.ModelNames, model));
        Link link = ReferenceCase.LinkOf(ReferenceCase.LinkNames[seed % ReferenceCase.LinkNames.Length]);
        bool unlike = model != "dallal" && random.Next(2) == 0;
        int varying = model == "independence" ? 0 : random.Next(4);
        regression = new("x + offset(shift)")
        {
            Model = ReferenceCase.ModelOf(model),
            Link = link,
            DependenceBy = varying == 2 ? "g" : null,
            DependenceFormula = varying == 3 ? "g" : null,
            Chains = 2,
            MaxThreads = 1,

            // The default prior of the level gives most studies no events or nothing else, so it is tried in only some.
            Priors = random.Next(4) == 0 ? []
                : [new("(Intercept)", link.Predictor(0.4), link.Predictor(0.7) - link.Predictor(0.4)), new("x", 0.1, 0.6)],
        };
        subjects = Arrays.Make(Subjects, i =>
        {
            double x = random.NextDouble() - 0.4;
            return new Subject(x, i % 5 == 4 ? null : unlike ? random.NextDouble() - 0.4 : x, i % 2, 0.05 * random.NextDouble());
        });
        do
        {
            Truth = DrawFromPriors();
        }
        while (!subjects.All(subject => Chances(subject, Truth).All(chance => chance >= 0)));

        cells = Array.ConvertAll(subjects, subject =>
        {
            double left = random.NextDouble();
            return Chances(subject, Truth).SkipLast(1).TakeWhile(chance => (left -= chance) >= 0).Count();
        });
    }

    /// <summary>How many times the suite's own number of studies and seeds to try.</summary>
    public static int Effort { get; } = int.TryParse(Environment.GetEnvironmentVariable("BILATERALMODELS_POSTERIORS"), out int n) ? n : 1;

    private double[] Truth { get; }

    /// <summary>The ranks, from 0 to 1, of the intercept, the slope, the log-likelihood and the last dependence.</summary>
    public double[] Ranks()
    {
        Table table = Table.From(subjects.SelectMany((subject, id) => new[] { subject.First, subject.Second }.OfType<double>().Select(
            (x, side) => new { id, x, g = subject.Group, shift = subject.Offset, y = (cells[id] >> side) & 1 })));
        Posterior posterior = regression.Sample(BilateralData.FromOrgans(table, "id", "y"), Draws, random.Next());
        PosteriorEstimate[] all = [.. posterior.Coefficients, .. posterior.Dependence];
        double[][] points = Arrays.Make(Draws, i => Array.ConvertAll(all, item => item.Draws[i]));
        double Rank(Func<double[], double> value)
        {
            double truth = value(Truth);
            double[] drawn = Array.ConvertAll(points, point => value(point));
            return (drawn.Count(draw => draw < truth) + random.NextDouble() * (1 + drawn.Count(draw => draw == truth))) / (Draws + 1);
        }

        return
        [
            Rank(point => point[0]), Rank(point => point[1]),
            Rank(point => subjects.Select((subject, i) => Math.Log(Chances(subject, point)[cells[i]])).Sum()), Rank(point => point[^1]),
        ];
    }

    private double[] DrawFromPriors()
    {
        double[] x = [.. subjects.SelectMany(subject => new[] { subject.First, subject.Second }).OfType<double>()];
        double mean = x.Average();
        double intercept = 10 * random.NextNormal();
        double slope = 2.5 * random.NextNormal();
        slope /= 2 * Math.Sqrt(x.Average(value => Math.Pow(value - mean, 2)));
        double[] coefficients = regression.Priors.Count == 0 ? [intercept - slope * mean, slope]
            : [.. regression.Priors.Select(prior => prior.Mean + prior.StandardDeviation * random.NextNormal())];
        double Dependence() => regression.Model.DependenceLink switch
        {
            DependenceLink.Log => Math.Exp(2.5 * random.NextNormal()),
            DependenceLink.Logit => random.NextDouble(),
            _ => 2 * random.NextDouble() - 1,
        };
        if (regression.DependenceFormula is null)
        {
            int count = regression.Model.DependenceName is null ? 0 : regression.DependenceBy is null ? 1 : 2;
            return [.. coefficients, .. Arrays.Make(count, _ => Dependence())];
        }

        double gap = 2.5 * random.NextNormal();
        double share = subjects.Sum(s => s.Group * (s.Second is null ? 1.0 : 2)) / x.Length;
        return [.. coefficients, ParameterScale.Of(regression.Model.DependenceLink).ToWorking(Dependence()) - gap * share, gap];
    }

    /// <summary>The chances of a subject's outcomes, of which one is negative outside the valid region.</summary>
    private double[] Chances(Subject subject, double[] point)
    {
        double[] etas = [.. new[] { subject.First, subject.Second }.OfType<double>().Select(x => point[0] + point[1] * x + subject.Offset)];
        if (etas.Any(eta => eta < regression.Link.Domain.Lower || eta > regression.Link.Domain.Upper))
        {
            return [-1];
        }

        Margin[] rates = Margins(etas);
        if (subject.Second is null)
        {
            return [rates[0].Complement, rates[0].Rate];
        }

        double dependence = regression.DependenceFormula is not null
            ? ParameterScale.Of(regression.Model.DependenceLink).ToNatural(point[2] + point[3] * subject.Group)
            : point[regression.DependenceBy is null ? ^1 : 2 + subject.Group];
        Cells all = regression.Model.GetCells(rates[0], rates[1], dependence);
        return [all.None, all.FirstOnly, all.SecondOnly, all.Both];
    }

    /// <summary>
    /// Under the default priors a tail often underflows, and every dependence would then look valid. So far out the valid ones follow from
    /// the ratio of the two tails alone, which this keeps.
    /// </summary>
    private Margin[] Margins(double[] etas)
    {
        const double Far = -100;
        const double Furthest = -300;
        LinkValue[] values = Array.ConvertAll(etas, regression.Link.Evaluate);
        double[] logs = [.. values.Zip(etas, (value, eta) =>
            Math.Log(Math.Min(value.Rate, value.Complement)) is > Far and var log ? log : regression.Link.FarTail(eta).Item1)];
        double lift = values[0].Rate < 0.5 == values[^1].Rate < 0.5 ? Math.Max(0, Far - logs.Max()) : 0;
        return [.. values.Zip(logs, (value, log) => Math.Exp(Math.Max(log + lift, Furthest)) is var tail && value.Rate < 0.5
            ? new Margin(tail, 1 - tail) : new Margin(1 - tail, tail))];
    }

    private sealed record Subject(double First, double? Second, int Group, double Offset);
}
