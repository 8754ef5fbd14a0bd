namespace BilateralModels.Ordinal;

/// <summary>A chance for each grade, from the lowest, which can also be looked up by the grade's label.</summary>
public sealed class GradeChances : Result, IReadOnlyList<Interval>
{
    private readonly string[] grades;
    private readonly ResultList<Interval> chances;

    internal GradeChances(string[] grades, ResultList<Interval> chances)
    {
        this.grades = grades;
        this.chances = chances;
    }

    /// <summary>The number of grades.</summary>
    public int Count => grades.Length;

    /// <summary>The chance at a position, counted from 0. With grades from 1 to 4, <c>[1]</c> is that of grade 2.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There are not so many grades.</exception>
    public Interval this[int index] => index >= 0 && index < Count ? chances[index] : throw new ArgumentOutOfRangeException(
        nameof(index),
        Invariant($"A number is a position, from 0 to {Count - 1}. To name a grade, pass one of {Messages.List(grades)} as text."));

    /// <summary>The chance for the grade with a label, such as <c>"mild"</c> or <c>"3"</c>.</summary>
    /// <exception cref="KeyNotFoundException">There is none. The message lists the grades.</exception>
    public Interval this[string grade] =>
        CellText.IndexOf(grades, (grade ?? throw new ArgumentNullException(nameof(grade))).Trim()) is >= 0 and var index ? chances[index]
            : throw new KeyNotFoundException($"There is no grade {Messages.Quote(grade)}. Use one of {Messages.List(grades)}.");

    /// <inheritdoc/>
    public IEnumerator<Interval> GetEnumerator() => chances.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <inheritdoc/>
    public override Report ToReport() => chances.ToReport();
}
