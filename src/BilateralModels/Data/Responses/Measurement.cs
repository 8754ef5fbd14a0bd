namespace BilateralModels.Data;

/// <summary>A response that is any finite number.</summary>
internal sealed class Measurement(Table table, string[] columns) : Response(columns, SuspectValues.InCovariates(table, columns))
{
    public override double[] Values { get; } = columns is [var only] ? Read(table, only)
        : [.. columns.SelectMany(name => Read(table, name))];

    public override string VisitData => nameof(MeasuredData);

    public override void Describe(DescriptiveTable description, Sample sample, bool wholeSubjects) => description.AddSpreads(
        string.Join(" and ", Columns.Select(sample.Table.LabelOf)), sample.Names.Member, sample.Values, description.UnitsOf(null));

    private static double[] Read(Table table, string name)
    {
        double[] numbers = ColumnChecks.NumbersOf(table, name);
        return Array.FindIndex(numbers, double.IsInfinity) is >= 0 and var row
            ? throw new BilateralDataException(
                $"Column '{name}' has an infinite value in {table.Place(row)}. Correct it, or leave it empty.")
            : numbers;
    }
}
