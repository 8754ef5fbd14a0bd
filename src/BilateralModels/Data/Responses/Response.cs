namespace BilateralModels.Data;

/// <summary>What was observed. Each kind reads and checks its own columns, and says how it is described.</summary>
internal abstract class Response(string[] columns, IEnumerable<Caution> doubts)
{
    /// <summary>One column, or a left and a right one.</summary>
    public string[] Columns => columns;

    /// <summary>What was guessed or is suspect in them.</summary>
    public Caution[] Doubts { get; } = [.. doubts];

    /// <summary>A number for each row, or NaN where it is missing. A right column's rows follow the left one's.</summary>
    public abstract double[] Values { get; }

    /// <summary>The class that takes repeated visits of this response.</summary>
    public virtual string VisitData => "ClusterData";

    /// <summary>What is added to a value to give its code on a row of the kernel that holds one member.</summary>
    public virtual double LoneCode => 0;

    /// <summary>Takes note of the pairs that were just found for it, and returns them.</summary>
    public virtual PairLayout PairedBy(PairLayout layout) => layout;

    /// <summary>The yes/no counts of a run of the kernel's codes, or zeros for another response.</summary>
    public virtual Tally TallyOf(double[] codes, double[]? weights, int start, int count) => default;

    /// <summary>Adds its rows to a first table, whose groups may be of whole subjects or not.</summary>
    public abstract void Describe(DescriptiveTable table, Sample sample, bool wholeSubjects);

    /// <summary>The error for responses that are all the same.</summary>
    public static BilateralDataException AllEqual(string how, string check) =>
        new($"All responses are equal: {how}, so there is nothing to fit. Check the response column{check}.");
}

/// <summary>A response of a few values, so that one number can say what was seen in both organs of a subject.</summary>
internal abstract class CategoricalResponse(string[] columns, IEnumerable<Caution> doubts) : Response(columns, doubts)
{
    /// <summary>The codes are whole numbers from 0 and below this.</summary>
    public abstract int CodeCount { get; }

    public abstract double[] CodesOf(PairLayout layout, SubjectRows subjects);
}
