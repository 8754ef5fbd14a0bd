using System.Numerics;
using BilateralModels.Data;
using BilateralModels.Links;
using BilateralModels.Models;
using BilateralModels.Numerics;
using BilateralModels.Regression;

namespace BilateralModels.Tests.Regression;

/// <summary>The families of random studies. A family's seed always gives the same study.</summary>
public enum StudyFamily
{
    /// <summary>Small studies with a normal covariate.</summary>
    Ordinary,

    /// <summary>Those studies with empty cells, gross outliers and separation, each in most of them and so often together.</summary>
    Harsh,
}

/// <summary>A small, awkward study drawn from a seed, with a likelihood written straight from the definitions.</summary>
internal sealed class RandomStudy
{
    // A tail that underflows is still not 0, and still limits a negative correlation. Four of these can be multiplied.
    private const double LeastTail = 1e-70;

    private static readonly string[] Formulas = ["x", "x", "arm", "x + arm", "x + offset(shift)", "x + side", "x * arm"];

    private static readonly string[] CollinearWords = ["are collinear", "coefficients, but the data have only", "only one level"];

    private readonly Subject[] subjects;

    public RandomStudy(long seed, StudyFamily family = StudyFamily.Ordinary)
    {
        var random = new SeededRandom(seed, family == StudyFamily.Ordinary ? 0 : 2);
        Model = ReferenceCase.ModelNames[random.Next(5)];
        string link = ReferenceCase.LinkNames[random.Next(9)];
        string formula = Formulas[random.Next(Formulas.Length)];
        Regression = new(Model == "dallal" && formula == "x + side" ? "x" : formula)
        {
            Model = ReferenceCase.ModelOf(Model),
            Link = ReferenceCase.LinkOf(link),
            DependenceBy = Model != "independence" && random.Next(8) == 0 ? "arm" : null,
        };

        double level = random.NextNormal();
        double slope = 1.2 * random.NextNormal();
        double gap = 1.2 * random.NextNormal();
        double correlation = 1.5 * random.NextDouble() - 0.5;
        double lone = random.Next(3) == 0 ? 0.25 : 0;
        int mostWeight = random.Next(6) == 0 ? 30 : 1;
        subjects = new Subject[random.Next(10) == 0 ? random.Next(40, 200) : random.Next(5, 40)];
        for (int i = 0; i < subjects.Length; i++)
        {
            double x = Math.Round(random.NextNormal(), 2);
            int arm = i % 2;
            double rate = 1 / (1 + Math.Exp(-level - slope * x - gap * arm));
            int first = random.NextDouble() < rate ? 1 : 0;
            int second = random.NextDouble() < rate + correlation * (first - rate) ? 1 : 0;
            subjects[i] = new(
                x, arm, 0.1 * random.NextDouble(), random.Next(2),
                random.Next(2), first, random.NextDouble() < lone ? null : second, 1 + random.Next(mostWeight));
        }

        if (family == StudyFamily.Harsh)
        {
            subjects = WithOutliers(Separated(Sparse(subjects, random), random), random);
        }
    }

    public string Model { get; }

    public BilateralRegression Regression { get; }

    /// <summary>Why these data cannot be fitted, from the data alone, or null if they can.</summary>
    public string? GroundForRefusal =>
        AllEqual ? "all responses are equal"
        : LacksPairs ? "no subject has both organs"
        : IsCollinear() ? "the columns are collinear"
        : null;

    private bool AllEqual => subjects.SelectMany(s => new[] { s.Left, s.Right }).OfType<int>().Distinct().Count() == 1;

    private bool LacksPairs => Model != "independence" && subjects.All(s => s.Right is null);

    /// <summary>Whether the organs of some subject have different covariates.</summary>
    public bool HasUnlikeOrgans => Regression.Formula == "x + side" && subjects.Any(s => s.Right is not null && s.LeftSide != s.RightSide);

    /// <summary>The formula's last term, which is the one that is tested.</summary>
    public string LastTerm =>
        Regression.Formula switch { "arm" or "x + arm" => "arm", "x + side" => "side", "x * arm" => "x:arm", _ => "x" };

    public BilateralData Data => Build(subjects, 1, 0);

    /// <summary>The same study with x in other units, the sides swapped and the rows reversed.</summary>
    public BilateralData Disguised => Build(
        [.. subjects.Reverse().Select(s => s with { Left = s.Right, Right = s.Left, LeftSide = s.RightSide, RightSide = s.LeftSide })],
        -2500,
        Regression.Formula == "x * arm" ? 0 : 1e7);

    /// <summary>
    /// The log-likelihood at coefficients and then dependences, or −∞ if a cell or rate is below −<paramref name="slack"/>.
    /// </summary>
    public double LogLikelihood(double[] parameters, string[] names, double slack)
    {
        double Coefficient(string name) => Array.IndexOf(names, name) is >= 0 and var j ? parameters[j] : 0;
        double level = Coefficient("(Intercept)");
        double slope = Coefficient("x");
        double gap = Coefficient("arm[b]");
        double interaction = Coefficient("x:arm[b]");
        double bySide = Coefficient("side");
        double offset = Regression.Formula.Contains("offset", StringComparison.Ordinal) ? 1 : 0;
        bool unlike = HasUnlikeOrgans;
        double sum = 0;
        foreach (Subject s in subjects)
        {
            Margin Rate(int side)
            {
                double eta = offset * s.Shift + level + slope * s.X + s.Arm * (gap + interaction * s.X) + bySide * side;
                LinkValue value = Regression.Link.Evaluate(eta);
                static double Tail(double chance) => chance is >= 0 and < LeastTail ? LeastTail : chance;
                return new(Tail(value.Rate), Tail(value.Complement));
            }

            Margin a = Rate(s.LeftSide);
            (double None, double Left, double Right, double Both) cells = (a.Complement, a.Rate, 0, 0);
            if (s.Right is not null)
            {
                double theta = Model == "independence" ? 0 : parameters[names.Length + (Regression.DependenceBy is null ? 0 : s.Arm)];
                Margin b = unlike ? Rate(s.RightSide) : a;
                if (slack == 0 && unlike && Model == "donner" && s.LeftSide != s.RightSide && theta > 0
                    && Math.Min(a.Rate * a.Complement, b.Rate * b.Complement) <= LeastTail)
                {
                    // Donner's greatest correlation is the root of the ratio of the two tails, which their floor has lost. Such a point
                    // cannot be shown to be valid, so it may not count as a rival. The fit's own point is still checked, with a slack.
                    return double.NegativeInfinity;
                }

                double covariance = Covariance(a, b, theta);
                cells = (
                    a.Complement * b.Complement + covariance,
                    a.Rate * b.Complement - covariance,
                    a.Complement * b.Rate - covariance,
                    a.Rate * b.Rate + covariance);
            }

            if (!(Math.Min(Math.Min(cells.None, cells.Left), Math.Min(cells.Right, cells.Both)) >= -slack))
            {
                return double.NegativeInfinity;
            }

            double seen = s.Right == 1 ? (s.Left == 1 ? cells.Both : cells.Right) : s.Left == 1 ? cells.Left : cells.None;
            sum += s.Weight * Math.Log(Math.Max(0, seen) * (s.Left + s.Right == 1 ? 2 : 1));
        }

        return sum;
    }

    public override string ToString() =>
        $"{Model}, {Regression.Link}, {Regression.Formula}{(Regression.DependenceBy is null ? "" : " by arm")}, "
        + $"n = {subjects.Length}/{subjects.Sum(s => s.Weight)}";

    private static BilateralData Build(Subject[] rows, double scale, double shift) => BilateralData.FromPairs(
            Table.From(rows.Select(s => new
            {
                x = s.X * scale + shift,
                arm = s.Arm == 0 ? "a" : "b",
                shift = s.Shift,
                s.LeftSide,
                s.RightSide,
                s.Left,
                s.Right,
                s.Weight,
            })),
            "Left",
            "Right")
        .WithOrganCovariate("side", "LeftSide", "RightSide").WithWeights("Weight");

    /// <summary>Few subjects on few values of x, perhaps without any who have none, one or both organs affected.</summary>
    private static Subject[] Sparse(Subject[] rows, SeededRandom random)
    {
        bool coarse = random.Next(2) == 0;
        int absent = random.Next(5);
        return
        [
            .. rows.Take(random.Next(5, 25))
                .Select(s => coarse ? s with { X = Math.Round(s.X) } : s)
                .Select(s => s.Left + s.Right == absent ? s with { Right = 1 - s.Right } : s),
        ];
    }

    /// <summary>One response throughout an arm, or above a value of x, or on each side of it.</summary>
    private static Subject[] Separated(Subject[] rows, SeededRandom random)
    {
        int kind = random.Next(4);
        int response = random.Next(2);
        double cut = rows[random.Next(rows.Length)].X;
        static Subject With(Subject s, int y) => s with { Left = y, Right = s.Right is null ? null : y };
        return Array.ConvertAll(rows, s => kind switch
        {
            0 when s.Arm == 1 => With(s, response),
            1 or 2 when s.X > cut => With(s, response),
            2 when s.X < cut => With(s, 1 - response),
            _ => s,
        });
    }

    /// <summary>Up to two values of x become codes from 99 to 999999, of either sign, whatever the response.</summary>
    private static Subject[] WithOutliers(Subject[] rows, SeededRandom random)
    {
        for (int count = (random.Next(4) + 1) / 2; count > 0; count--)
        {
            int i = random.Next(rows.Length);
            rows[i] = rows[i] with { X = (2 * random.Next(2) - 1) * (Math.Pow(10, random.Next(2, 7)) - 1) };
        }

        return rows;
    }

    /// <summary>Elimination in whole numbers, since x is in hundredths, so that no tolerance decides.</summary>
    /// <summary>Whether a refusal gives a ground that holds. Too few subjects or levels make columns collinear.</summary>
    public bool Explains(BilateralException refusal) =>
        refusal.Message.Contains("All responses are equal") ? AllEqual
        : refusal.Message.Contains("both organs") ? LacksPairs
        : CollinearWords.Any(refusal.Message.Contains) && IsCollinear();

    private bool IsCollinear()
    {
        BigInteger[] Row(long x, int arm, int side) => Regression.Formula switch
        {
            "arm" => [1, arm],
            "x + arm" => [1, x, arm],
            "x + side" => [1, x, side],
            "x * arm" => [1, x, arm, x * arm],
            _ => [1, x],
        };

        List<BigInteger[]> basis = [];
        foreach (Subject s in subjects)
        {
            foreach (int side in s.Right is null ? [s.LeftSide] : new[] { s.LeftSide, s.RightSide })
            {
                BigInteger[] rest = basis.Aggregate(Row((long)Math.Round(100 * s.X), s.Arm, side), (row, axis) =>
                {
                    int pivot = Array.FindIndex(axis, entry => !entry.IsZero);
                    return [.. row.Zip(axis, (own, other) => own * axis[pivot] - other * row[pivot])];
                });
                basis.AddRange(rest.Any(entry => !entry.IsZero) ? [rest] : []);
                if (basis.Count == rest.Length)
                {
                    return false;
                }
            }
        }

        return true;
    }

    private double Covariance(Margin a, Margin b, double theta)
    {
        double sum = 1 + (theta - 1) * (a.Rate + b.Rate);
        double product = a.Rate * b.Rate;
        return Model switch
        {
            "donner" => theta * Math.Sqrt(Math.Max(0, a.Rate * a.Complement * b.Rate * b.Complement)),
            "rosner" => (theta - 1) * product,
            "dallal" => theta * a.Rate - product,
            "oddsratio" => theta > 0
                ? 2 * theta * product / (sum + Math.Sqrt(sum * sum - 4 * theta * (theta - 1) * product)) - product
                : double.NaN,
            _ => 0,
        };
    }

    private sealed record Subject(double X, int Arm, double Shift, int LeftSide, int RightSide, int? Left, int? Right, int Weight);
}
