using System.Collections.ObjectModel;

namespace BilateralModels.Reporting;

/// <summary>A warning, with a code and figures that a program can act on. It is immutable and safe to share between threads.</summary>
public sealed record Caution
{
    private Caution(string code, string message)
    {
        Code = code;
        Message = message;
    }

    /// <summary>The kind of warning, such as <c>separation</c>. It stays the same between releases, and the manual lists each.</summary>
    public string Code { get; }

    /// <summary>The warning in words, with its remedy. The wording may change between releases.</summary>
    public string Message { get; private init; }

    /// <summary>The coefficients, columns or levels that it is about, or none.</summary>
    public IReadOnlyList<string> Names { get; internal init; } = [];

    /// <summary>The numbers in the message, by name and unrounded.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; private init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Whether the other has the same code and message.</summary>
    public bool Equals(Caution? other) => Code == other?.Code && Message == other.Message;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Code, Message);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    /// <summary>A caution. Its code is a literal at the call, where a test finds it and holds the manual to it.</summary>
    internal static Caution Of(string code, string message, params (string Name, double Value)[] figures) =>
        new(code, message) { Figures = figures.ToDictionary().AsReadOnly() };

    /// <summary>A caution about some names, which its sentence gets as a quoted list, or null if there are none.</summary>
    internal static Caution? About(string code, IEnumerable<string> names, Func<string, string> message) =>
        names.ToArray() is [_, ..] all ? new(code, message(Messages.List(all))) { Names = all.AsReadOnly() } : null;

    /// <summary>The same caution after some words that say where it applies.</summary>
    internal Caution After(string words) => this with { Message = words + Message };
}
