namespace BilateralModels.Groups;

/// <summary>
/// How well a yes/no test finds the affected organs. The limits are those of Korn and Graubard (1998), which allow for the pairing and
/// for any survey design. A share of no organs is NaN, with a note.
/// </summary>
public sealed class DiagnosticAccuracy : Result
{
    private readonly Sample sample;
    private readonly string test, positives, negatives;
    private readonly (Interval Share, Units Among)[] rows;

    private DiagnosticAccuracy(Dataset data, string test, string? positive, double level)
    {
        double[] results = ResultsOf(data.Layout.Source, test, positive);
        sample = data.SampleWith([test], out LeftOut leftOut);
        this.test = test;
        Coding coding = sample.Table.Find(test).Factor;
        string Labels(int result) => Messages.List(
            [.. sample.Rows.Where(row => results[row] == result).Select(row => coding.Labels[coding.Codes[row]]).Distinct()]);
        positives = Labels(1);
        negatives = Labels(0);
        Cautions = CautionList.Of([.. data.Layout.Cautions(leftOut, used: sample.Members.Subjects), .. Doubts(data, results)]);
        bool[] affected = Array.ConvertAll(sample.Values, value => value == 1);
        bool[] found = Array.ConvertAll(sample.Rows, row => results[row] == 1);
        Sample judged = sample.Indicating(m => affected[m] == found[m]);
        (Interval, Units) Share(string name, Predicate<int> among, string absent)
        {
            int[] members = Arrays.Where(sample.Count, m => among(m));
            Interval share = members.Length > 0 ? Shares.Of(name, judged, members, level)
                : new(name, double.NaN, double.NaN, double.NaN, double.NaN, level, IntervalMethod.Score)
                {
                    Remark = Caution.Of("no-reference-cases",
                        $"No organ {absent}, so the data say nothing of the {name.ToLowerInvariant()}."),
                };
            return (share with { Inherited = Cautions }, new(judged, members));
        }

        rows =
        [
            Share("Sensitivity", m => affected[m], "is affected"),
            Share("Specificity", m => !affected[m], "is unaffected"),
            Share("Positive predictive value", m => found[m], "has a positive test"),
            Share("Negative predictive value", m => !found[m], "has a negative test"),
        ];
    }

    /// <summary>The share of affected organs whose test is positive.</summary>
    public Interval Sensitivity => rows[0].Share;

    /// <summary>The share of unaffected organs whose test is negative.</summary>
    public Interval Specificity => rows[1].Share;

    /// <summary>The share of organs with a positive test that are affected.</summary>
    public Interval PositivePredictiveValue => rows[2].Share;

    /// <summary>The share of organs with a negative test that are unaffected.</summary>
    public Interval NegativePredictiveValue => rows[3].Share;

    /// <summary>What was left out, and anything in doubt in the data or their design.</summary>
    public IReadOnlyList<string> Warnings => Cautions.Messages;

    internal CautionList Cautions { get; }

    /// <summary>The sensitivity, specificity and predictive values of a test, by organ.</summary>
    /// <param name="data">The subjects, whose response is the reference standard.</param>
    /// <param name="test">The column of the test's results. Organs without one are left out and counted.</param>
    /// <param name="positive">The label of a positive result, unless the column holds 0/1, true/false or yes/no.</param>
    /// <param name="level">The confidence level.</param>
    /// <exception cref="BilateralDataException">The column is absent or is not yes/no, or no organ has both results.</exception>
    public static DiagnosticAccuracy Of(BilateralData data, string test, string? positive = null, double level = 0.95)
    {
        Arguments.NotNull(data, test);
        return new(data.Dataset, test, positive, level);
    }

    /// <inheritdoc/>
    public override Report ToReport()
    {
        double Subjects(int[] members) => Units.Of(sample, members, sample.Subject).Count;
        Report report = new Report($"Accuracy of {sample.Table.LabelOf(test)}")
            .Fact("Results", $"positive {positives}, negative {negatives}")
            .Fact("Subjects", Invariant(
                $"{Subjects(Arrays.Make(sample.Count, m => m)):0.##} ({Subjects(rows[0].Among.Members):0.##} with an affected organ)"))
            .Fact("Organs", Invariant($"{rows[0].Among.Count + rows[1].Among.Count:0.##} ({rows[0].Among.Count:0.##} affected)"))
            .Warn(Cautions);
        return Shares.AddTo(report, "Organs classified correctly", ("Correct", "Estimate"), rows).Note(
            "The limits allow for the pairing. The predictive values hold only where the condition is as common as here.",
            sample.Survey?.Footnote ?? "");
    }

    private static double[] ResultsOf(Table table, string test, string? positive)
    {
        string[] labels = table.Find(test).Factor.Labels;
        if (positive is null ? labels.Any(label => YesNoLabels.Standard(label) is null) : labels.Length > 2)
        {
            throw new BilateralDataException(
                $"Column '{test}' must hold a yes/no test, but its values are {Messages.List(labels)}. " + (labels.Length <= 2
                    ? "Name the positive one with the argument positive."
                    : "Cut a score or a grade with table.With. To leave out a result such as 'ungradable', list it in "
                        + "ReadOptions.MissingValuesByColumn."));
        }

        return YesNoLabels.Parse(table, positive, [test], nameof(positive));
    }

    private IEnumerable<Caution> Doubts(Dataset data, double[] results)
    {
        Sample everyone = data.SampleWith([], out _);
        Units untested = new(everyone, Arrays.Where(everyone.Count, m => double.IsNaN(results[everyone.Rows[m]])));
        if (untested.Count > 0)
        {
            double affected = untested.Affected.Count;
            yield return Caution.Of("untested-organs", Invariant($"The reference standard calls {affected:0.##} of the ")
                + $"{Messages.Count(untested.Count, "organ")} without a result affected. Leaving them out can flatter a test.",
                ("count", untested.Count), ("affected", affected));
        }

        bool joined = data.Layout.Pairs.Any(pair => CellText.Alike(pair.Name, test));
        if (!joined
            && sample.Rows.Zip(sample.Rows.Skip(1)).Any(rows => data.Layout.TableRow(rows.First) == data.Layout.TableRow(rows.Second)))
        {
            yield return Caution.Of("subject-level-test", $"Column '{test}' has one value for a subject, so both organs get the same "
                + "result. If the table has a column for each side, join them with WithOrganCovariate and name that.").Naming(test);
        }
    }
}
