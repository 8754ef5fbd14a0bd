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
    public string Message { get; internal init; }

    /// <summary>The coefficients, columns or levels that it is about, or none.</summary>
    public IReadOnlyList<string> Names { get; internal init; } = [];

    /// <summary>The numbers in the message, by name and unrounded.</summary>
    public IReadOnlyDictionary<string, double> Figures { get; private init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The column whose values the message quotes, which a saved model must not do if they are ids.</summary>
    internal string? QuotedColumn { get; private init; }

    /// <summary>The wording for a saved model, if the message quotes cells that may have been a subject's.</summary>
    internal string? Redacted { get; init; }

    /// <summary>The cautions that were joined to make this one, or else itself.</summary>
    internal Caution[] Parts => Joined ?? [this];

    private Caution[]? Joined { get; init; }

    /// <summary>Whether the other says the same. So a warning equals its copy in a saved model, which keeps no code.</summary>
    public bool Equals(Caution? other) => Message == other?.Message;

    /// <inheritdoc/>
    public override int GetHashCode() => Message.GetHashCode(StringComparison.Ordinal);

    /// <summary>The message.</summary>
    public override string ToString() => Message;

    /// <summary>A caution. Its code is a literal at the call, where a test finds it and holds the manual to it.</summary>
    internal static Caution Of(string code, string message, params (string Name, double Value)[] figures) =>
        figures.Length == 0 ? new(code, message) : new(code, message) { Figures = figures.ToDictionary().AsReadOnly() };

    /// <summary>A caution about some names, which its sentence gets as a quoted list, or null if there are none.</summary>
    internal static Caution? About(
        string code, IEnumerable<string> names, Func<string, string> message, params (string, double)[] figures) =>
        names.ToArray() is [_, ..] all ? Of(code, message(Messages.List(all)), figures).Naming(all) : null;

    /// <summary>Several cautions as one note, under the code of the first. Nulls are passed over.</summary>
    internal static Caution? Join(params IEnumerable<Caution?> cautions) => cautions.OfType<Caution>().ToArray() is [var first, ..] all
        ? first with { Message = string.Join(' ', all.AsEnumerable()), Joined = [.. all.SelectMany(one => one.Parts)] }
        : null;

    internal Caution Naming(params IEnumerable<string> names) => this with { Names = [.. names] };

    internal Caution Quoting(string column) => this with { Names = [column], QuotedColumn = column };

    /// <summary>The same caution after some words that say where it applies.</summary>
    internal Caution After(string words) =>
        this with { Message = words + Message, Joined = Joined?.Select(part => part.After(words)).ToArray() };
}
