namespace BilateralModels.Bayes;

public sealed partial class Posterior
{
    /// <summary>
    /// The posterior of an organ's rate for each row of a table, named <c>Row 0</c> and so on. Where the table has left and right columns
    /// of a covariate, each row has two rates. A row that lacks a value has NaN, and a warning.
    /// </summary>
    /// <exception cref="BilateralDataException">A column is absent, or has a level that the data did not.</exception>
    public PosteriorList Predict(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        (OrganColumns first, OrganColumns? second, _, bool[] missing) = design.NewRows.Encode(table);
        int organs = second is null ? 1 : 2;
        var context = new RowContext(table, design.NewRows.Identifiers);
        Func<int, Caution?> far = design.NewRows.Extrapolation(table);
        PosteriorEstimate RateAt(int index)
        {
            int row = index / organs;
            OrganColumns organ = index % organs == 0 ? first : second!;
            string name = Invariant($"Row {row}{(organs == 1 ? "" : index % 2 == 0 ? ", left" : ", right")}");
            OrganColumns alone = new(
                Arrays.Make(coefficients.Columns, double[]? (j) => [organ[row, j]]), organ.Offset is { } offset ? [offset[row]] : null);
            PosteriorEstimate rate = !missing[row] ? MeanRate(name, alone, [1], default, far(row))
                : Quantity(name, Arrays.Make(coefficients.Rows, _ => double.NaN), double.NaN, FitCautions.Incomplete);
            return rate.Labelled($"Rate for {name}");
        }

        return new("Rates", new OnDemandList<PosteriorEstimate>(organs * missing.Length, RateAt))
        {
            Context = (context.Shown, index => context.CellsOf(index / organs)),
        };
    }

    /// <summary>The rates of <see cref="Predict"/>, with the difference and the ratio of each to the first.</summary>
    /// <exception cref="ArgumentException">There are fewer than two rates.</exception>
    /// <exception cref="BilateralDataException">A column is absent, or has a level that the data did not.</exception>
    public PosteriorRates Compare(Table table) => Predict(table) is { Count: > 1 } rates
        ? new("Posterior rates", new("Rates", rates.All()) { Context = rates.Context }, rates.Count)
        : throw new ArgumentException("A comparison needs at least two rows, the reference first.", nameof(table));

    /// <summary>
    /// The mean rate over the data with a column set to each of its levels, and the difference and the ratio of each to the first.
    /// </summary>
    /// <param name="column">A factor of the formula, or a column of it with two values.</param>
    /// <param name="levels">The levels to set it to, the reference first, or null for all.</param>
    /// <param name="by">A column of subgroups, each of which is averaged over its own data, or null for none.</param>
    /// <param name="cancellationToken">Stops the work, which is a pass over the data for each draw and level.</param>
    /// <exception cref="BilateralDataException">The formula does not use the column, or it cannot take a level.</exception>
    /// <exception cref="ModelException">The column is a number with many values, and no levels are given.</exception>
    public PosteriorRates Standardize(
        string column, IReadOnlyList<string>? levels = null, string? by = null, CancellationToken cancellationToken = default)
    {
        var standard = new StandardSample(design.Sample, [design.Encoding], column, levels, by);
        List<PosteriorEstimate> rates = [];
        foreach ((int g, string subgroup) in standard.Subgroups.Index())
        {
            (int[] rows, double[] shares) = standard.RowsOf(g);
            foreach ((string level, Table table) in standard.Levels.Zip(standard.Tables))
            {
                string name = by is null ? level : $"{level} ({subgroup})";
                rates.Add(MeanRate(name, design.Encoding.Encode(table, rows).Columns, shares, cancellationToken, standard.Cautions)
                    .Labelled($"Standardised rate at {standard.Column} = {name}"));
            }
        }

        return new(
            $"Posterior rates standardised over the sample, by {standard.Column}{(by is null ? "" : $" within {by}")}",
            new("Rates", rates), standard.Levels.Length);
    }

    /// <summary>The same with a column set to each of some numbers.</summary>
    /// <param name="column">A column of the formula.</param>
    /// <param name="levels">The numbers. The first is the reference.</param>
    /// <param name="by">A column of subgroups, or null for none.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="BilateralDataException">The formula does not use the column, or it cannot take a number.</exception>
    public PosteriorRates Standardize(
        string column, IReadOnlyList<double> levels, string? by = null, CancellationToken cancellationToken = default) => Standardize(
        column, [.. (levels ?? throw new ArgumentNullException(nameof(levels))).Select(NumberText.Exact)], by, cancellationToken);

    private PosteriorEstimate MeanRate(
        string name, OrganColumns organs, double[] shares, CancellationToken cancellation, params Caution?[] cautions)
    {
        var average = new RateAverage(design.Matrix.Names, organs, shares, Regression.Link, Regression.MaxThreads);
        double[] draws = Arrays.Make(coefficients.Rows, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return average.At(coefficients.Row(i));
        });
        Caution? outside = Caution.About("rate-out-of-range", average.LeftDomain ? [name] : [], names =>
            $"For {names} the link gives a rate outside 0 to 1 in some draws. It counts at the nearer end.");
        return Quantity(name, draws, double.NaN, [.. cautions, outside]);
    }
}
