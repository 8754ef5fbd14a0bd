namespace BilateralModels.Gee;

/// <summary>
/// A setting that knows whether the user gave it. That is no part of its equality, which descriptions take from their values.
/// </summary>
internal readonly record struct Stated<T>(T Value, bool IsGiven = true)
    where T : notnull
{
    public bool Equals(Stated<T> other) => Value.Equals(other.Value);

    public override int GetHashCode() => Value.GetHashCode();

    public T Or(T usual) => IsGiven ? Value : usual;
}
