using System.Security.Cryptography;

namespace BilateralModels.Simulation;

/// <summary>
/// The covariates of a <see cref="RegressionStudy"/>: fixed rows, random columns, or both. It is immutable, and each method returns a
/// copy with one thing added.
/// </summary>
public sealed class Covariates
{
    // Replicates have the streams from 0 up.
    private const long OwnStream = -1;

    private const string OwnLaw = "custom";

    private readonly Table? rows;
    private readonly (string Name, string Law, Func<Table, SeededRandom, Column> Draw)[] columns = [];
    private readonly long? seed;

    /// <summary>No covariates yet.</summary>
    public Covariates()
    {
    }

    /// <summary>
    /// Fixed covariates, a row for each kind of subject. The rows share the subjects equally, so the rows control, drug, drug allocate
    /// 1:2. What is left over goes to rows that are picked at random, once.
    /// </summary>
    /// <exception cref="ArgumentException">The table has no rows.</exception>
    public Covariates(Table rows) => this.rows = (rows ?? throw new ArgumentNullException(nameof(rows))).RowCount > 0 ? rows
        : throw new ArgumentException("The table of fixed covariates has no rows. Give one for each kind of subject.", nameof(rows));

    private Covariates(Covariates source, (string, string, Func<Table, SeededRandom, Column>)[] columns, OrganPair[] pairs, long? seed)
    {
        rows = source.rows;
        this.columns = columns;
        Pairs = pairs;
        this.seed = seed;
    }

    internal OrganPair[] Pairs { get; } = [];

    internal int ColumnCount => (rows?.ColumnNames.Count ?? 1) + columns.Length;

    /// <summary>Whether each replicate has covariates of its own.</summary>
    internal bool Vary => columns.Length > 0 && seed is null;

    /// <summary>Adds a normal column.</summary>
    /// <exception cref="ArgumentException">
    /// The name is taken, a number is not finite, or the standard deviation is not positive.
    /// </exception>
    public Covariates Normal(string name, double mean = 0, double standardDeviation = 1)
    {
        Require(double.IsFinite(mean), mean, nameof(mean), "finite");
        RequirePositive(standardDeviation, nameof(standardDeviation));
        return Add(name, Invariant($"normal({mean}, {standardDeviation})"), (table, random) =>
        {
            // Marsaglia's polar method gives two values for one logarithm, which matters beside a fit of a few microseconds.
            var values = new double[table.RowCount];
            for (int i = 0; i < values.Length;)
            {
                double u = 2 * random.NextDouble() - 1;
                double v = 2 * random.NextDouble() - 1;
                double square = u * u + v * v;
                if (square is > 0 and < 1)
                {
                    double scale = standardDeviation * Math.Sqrt(-2 * Math.Log(square) / square);
                    values[Math.Min(i + 1, values.Length - 1)] = mean + scale * v;
                    values[i] = mean + scale * u;
                    i += 2;
                }
            }

            return new(values);
        });
    }

    /// <summary>Adds a column that is a location plus a scale times Student's t.</summary>
    /// <exception cref="ArgumentException">
    /// The name is taken, a number is not finite, or the degrees of freedom or the scale are not positive.
    /// </exception>
    public Covariates StudentT(string name, double degreesOfFreedom, double location = 0, double scale = 1)
    {
        RequirePositive(degreesOfFreedom, nameof(degreesOfFreedom));
        Require(double.IsFinite(location), location, nameof(location), "finite");
        RequirePositive(scale, nameof(scale));

        // Bailey's (1994) form of the Box-Muller transform.
        double Draw(SeededRandom random) =>
            Math.Sqrt(degreesOfFreedom * (Math.Pow(1 - random.NextDouble(), -2 / degreesOfFreedom) - 1))
            * double.CosPi(2 * random.NextDouble());
        return Numbers(name, Invariant($"{location} + {scale} t({degreesOfFreedom})"), random => location + scale * Draw(random));
    }

    /// <summary>Adds a column that is 1 with some probability and otherwise 0.</summary>
    /// <exception cref="ArgumentException">The name is taken, or the probability is not between 0 and 1.</exception>
    public Covariates Bernoulli(string name, double probability = 0.5)
    {
        Study.Chance(probability, nameof(probability), 0.5);
        return Numbers(name, Invariant($"Bernoulli({probability})"), random => Math.Floor(random.NextDouble() + probability));
    }

    /// <summary>Adds a column of your own.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="draw">
    /// Gives a subject's value, and may read the subject's earlier columns. Several threads call it, and it must take all its chance from
    /// the generator that it is given.
    /// </param>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public Covariates Custom(string name, Func<Random, TableRow, double> draw)
    {
        ArgumentNullException.ThrowIfNull(draw);
        return Add(name, OwnLaw, (table, random) => new(TableRow.Map(table, row => draw(random, row), out _)));
    }

    /// <summary>Adds a factor of your own, as the other overload adds numbers. A replicate that lacks one of its levels fails.</summary>
    /// <exception cref="ArgumentException">The name is taken.</exception>
    public Covariates Custom(string name, Func<Random, TableRow, string> draw)
    {
        ArgumentNullException.ThrowIfNull(draw);
        return Add(name, OwnLaw, (table, random) => Column.OfText(TableRow.Map(table, row => draw(random, row), out _)));
    }

    /// <summary>
    /// Joins two columns into a covariate that differs between the organs, as <see cref="BilateralData.WithOrganCovariate"/> does.
    /// </summary>
    public Covariates WithOrganCovariate(string name, string left, string right)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Arguments.NotNull(left, right);
        return new(this, columns, [.. Pairs, new(name, left, right)], seed);
    }

    /// <summary>Draws the random columns once, from a seed of their own, and holds them fixed in every replicate.</summary>
    public Covariates HeldFixed(long seed) => new(this, columns, Pairs, seed);

    /// <summary>The columns and their laws.</summary>
    public override string ToString()
    {
        // The digest lets a merge tell two tables apart.
        static string Digest(Table table) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(
            string.Join('\n', Enumerable.Range(0, table.RowCount).Select(row => string.Join('\t', table.RowText(row)))))))[..8];
        string?[] parts =
        [
            rows is null ? null
                : $"{Messages.Count(rows.RowCount, "fixed row")} of {string.Join(", ", rows.ColumnNames)} (digest {Digest(rows)})",
            .. columns.Select(column => $"{column.Name} ~ {column.Law}"),
            .. Pairs.Select(pair => $"{pair.Name} from {pair.Left} and {pair.Right}"),
            seed is null ? null : Invariant($"held fixed with seed {seed}"),
        ];
        return string.Join("; ", parts.OfType<string>().DefaultIfEmpty("none"));
    }

    /// <summary>What every replicate with this many subjects shares.</summary>
    internal Table Shared(int subjects)
    {
        if (rows is null)
        {
            Table numbered = new Table().With("subject", new Column(Arrays.Make(subjects, i => i + 1.0)));
            return seed is null ? numbered : Extend(numbered, new(seed.Value, OwnStream));
        }

        // Taking the first rows, or every second, would unbalance a table that is sorted or alternates.
        var random = new SeededRandom(0, OwnStream);
        int[] extra = [.. Enumerable.Range(0, rows.RowCount).OrderBy(_ => random.NextBits()).Take(subjects % rows.RowCount).Order()];
        Table table = rows.Take([.. Arrays.Make(subjects - extra.Length, i => i % rows.RowCount), .. extra]);
        return seed is null ? table : Extend(table, new(seed.Value, OwnStream));
    }

    /// <summary>One replicate's covariates.</summary>
    internal Table Draw(Table shared, SeededRandom random) => Vary ? Extend(shared, random) : shared;

    /// <summary>Rows that stand for the population: the fixed ones, or a seeded sample of at least some size.</summary>
    internal Table Population(int subjects, int size, bool even = false) =>
        Vary ? Extend(Shared(((size - 1) / (rows?.RowCount ?? 1) + 1) * (rows?.RowCount ?? 1)), new(0, OwnStream), even)
        : Shared(columns.Length > 0 ? subjects : rows?.RowCount ?? 1);

    private static void RequirePositive(double value, string name) =>
        Require(value is > 0 and < double.PositiveInfinity, value, name, "positive and finite");

    private static void Require(bool holds, double value, string name, string rule)
    {
        if (!holds)
        {
            throw new ArgumentOutOfRangeException(name, value, $"The value of {name} must be {rule}.");
        }
    }

    // Evenly spaced ranks of a larger sample have a fraction of the error, which matters for a rare value or a long tail.
    private static Column Evenly(Func<Table, SeededRandom, Column> draw, int count, SeededRandom random)
    {
        const int Spacing = 15;
        Table pool = new Table().With("x", new double[Spacing * count]);
        double[] sorted = pool.With("x", draw(pool, random)).Numbers("x");
        Array.Sort(sorted);
        double[] values = Arrays.Make(count, i => sorted[Spacing * i + Spacing / 2]);
        random.Shuffle(values);
        return new(values);
    }

    private Table Extend(Table table, SeededRandom random, bool even = false)
    {
        foreach ((string name, string law, Func<Table, SeededRandom, Column> draw) in columns)
        {
            table = table.With(name, even && law != OwnLaw ? Evenly(draw, table.RowCount, random) : draw(table, random));
        }

        return table;
    }

    private Covariates Numbers(string name, string law, Func<SeededRandom, double> draw) => Add(name, law, (table, random) =>
    {
        var values = new double[table.RowCount];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = draw(random);
        }

        return new(values);
    });

    private Covariates Add(string name, string law, Func<Table, SeededRandom, Column> draw)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return rows?.Has(name) == true || columns.Any(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ? throw new ArgumentException(
                $"There is already a covariate {Messages.Quote(name)}. Give each a name of its own.", nameof(name))
            : new(this, [.. columns, (name, law, draw)], Pairs, seed);
    }
}
