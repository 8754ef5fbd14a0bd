namespace BilateralModels;

/// <summary>The base of every error that the library raises about data, formulas and models.</summary>
public abstract class BilateralException : Exception
{
    private protected BilateralException(string message, Exception? inner = null)
        : base(message, inner)
    {
    }
}

/// <summary>A file, column or value cannot be used. The message names it and gives the remedy.</summary>
public sealed class BilateralDataException : BilateralException
{
    /// <summary>An error with a message that names the cause and the remedy.</summary>
    public BilateralDataException(string message, Exception? inner = null)
        : base(message, inner)
    {
    }
}

/// <summary>A formula cannot be read, or is past a limit.</summary>
public sealed class FormulaException : BilateralException
{
    internal FormulaException(string message, int position = 0)
        : base(message) => Position = position;

    /// <summary>The character at fault, counted from 1, or 0 when the formula as a whole is.</summary>
    public int Position { get; }
}

/// <summary>The model, fitter or test that was asked for does not apply to these data.</summary>
public sealed class ModelException : BilateralException
{
    internal ModelException(string message)
        : base(message)
    {
    }
}
