using CsCheck;

namespace BilateralModels.Tests;

/// <summary>Checks a property on the same cases in every run. CsCheck's own seed fixes only its first case.</summary>
internal static class Seeded
{
    public static void Check<T>(this Gen<T> cases, Action<T> property, int count)
    {
        foreach (T drawn in Draw(cases, count))
        {
            CheckOne(drawn, property);
        }
    }

    /// <summary>The same cases on every core, for a property so slow that it would otherwise be the last test to end.</summary>
    public static void CheckInParallel<T>(this Gen<T> cases, Action<T> property, int count) => Parallel.ForEach(
        Draw(cases, count), new() { MaxDegreeOfParallelism = Environment.ProcessorCount }, drawn => CheckOne(drawn, property));

    public static void Check<T>(this Gen<T> cases, Func<T, bool> property, int count) =>
        cases.Check(drawn => Assert.True(property(drawn)), count);

    public static void Check<T1, T2>(this Gen<(T1, T2)> cases, Action<T1, T2> property, int count) =>
        cases.Check(drawn => property(drawn.Item1, drawn.Item2), count);

    public static void Check<T1, T2, T3>(this Gen<(T1, T2, T3)> cases, Action<T1, T2, T3> property, int count) =>
        cases.Check(drawn => property(drawn.Item1, drawn.Item2, drawn.Item3), count);

    public static void Check<T1, T2, T3, T4>(this Gen<(T1, T2, T3, T4)> cases, Action<T1, T2, T3, T4> property, int count) =>
        cases.Check(drawn => property(drawn.Item1, drawn.Item2, drawn.Item3, drawn.Item4), count);

    private static IEnumerable<T> Draw<T>(Gen<T> cases, int count)
    {
        var random = new PCG(1, 2026);
        for (int i = 0; i < count; i++)
        {
            yield return cases.Generate(random, null, out _);
        }
    }

    private static void CheckOne<T>(T drawn, Action<T> property)
    {
        try
        {
            property(drawn);
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException($"The property fails for {CsCheck.Check.Print(drawn)}", failure);
        }
    }
}
