namespace BilateralModels.Formulas;

/// <summary>A variable in some rows: a factor's level indexes, with -1 for missing, or else its numeric columns.</summary>
internal readonly record struct VariableValues(int[]? Codes, double[][]? Numbers)
{
    public bool SameAs(VariableValues other) => Codes.AsSpan().SequenceEqual(other.Codes)
        && (Numbers is null || Numbers.Zip(other.Numbers!).All(pair => pair.First.AsSpan().SequenceEqual(pair.Second)));
}

/// <summary>A variable with what it learned from the training rows.</summary>
/// <remarks>That is a spline's basis, or a factor's levels: the reference, then the others in sorted order.</remarks>
internal readonly record struct BoundVariable(Variable Variable, string[]? Levels = null, NaturalSpline? Spline = null)
{
    private const int FewestIdLevels = 50;

    /// <summary>Learns from complete rows. Second rows, if any, are the fellow organs, and repeat the first where there is none.</summary>
    public static BoundVariable Bind(Variable variable, Table table, int[]? rows, int[]? second, double[]? weights)
    {
        if (variable.Kind == VariableKind.Spline)
        {
            return new(variable, Spline: PlaceSpline(variable, table, rows, second, weights));
        }

        bool text = variable.Kind == VariableKind.Column && table.Find(variable.Name).Numbers is null;
        if (text)
        {
            ColumnChecks.RequireLabels(table, variable.Name);
        }

        return text || variable.Kind == VariableKind.Factor
            ? new(variable, LevelsOf(variable, table, rows, second, weights))
            : new(variable);
    }

    /// <summary>The index of each row's value among levels, or -1 where it is missing. A value that is not a level is an error.</summary>
    public static int[] Codes(Table table, string name, string[] levels, int[]? rows)
    {
        Column column = table.Find(name);
        if (column.Factor.Labels.AsSpan().SequenceEqual(levels))
        {
            return Arrays.Gather(column.Factor.Codes, rows);
        }

        // New rows that have only 365.10 must still find that level, and not 365.1.
        Coding coding = column.HasSpelling && Array.Exists(levels, NumericCodes.IsCode) ? column.Codes!.Written : column.Factor;
        int[] codes = Arrays.Gather(coding.Codes, rows);
        int IndexOf(string label) => column.Codes?.GoByText == true ? Array.IndexOf(levels, label) : CellText.IndexOf(levels, label);

        // Holds 1 more than the index, so that 0 is a label not yet looked up.
        var known = new int[coding.Labels.Length];
        var mapped = new int[codes.Length];
        for (int i = 0; i < codes.Length; i++)
        {
            int code = codes[i];
            if (code >= 0 && known[code] == 0 && (known[code] = IndexOf(coding.Labels[code]) + 1) == 0)
            {
                throw new BilateralDataException(
                    $"Column '{name}' has the level {Messages.Quote(coding.Labels[code])} in {table.Place(rows?[i] ?? i)}, "
                    + "which the fitted data "
                    + $"did not have.{Messages.Nearest(coding.Labels[code], levels)} Use one of: {Messages.List(levels)}.");
            }

            mapped[i] = code < 0 ? -1 : known[code] - 1;
        }

        return mapped;
    }

    /// <summary>The values in some rows. Numbers are 0 in the rows marked as missing, and must be finite in the others.</summary>
    public VariableValues Evaluate(Table table, int[]? rows, int count, bool[]? missing)
    {
        if (Levels is not null)
        {
            return new(Codes(table, Variable.Name, Levels, rows), null);
        }

        double[] values = Finite(Variable, table, rows, count, missing);
        return new(null, Spline?.Columns(values) ?? [values]);
    }

    private static double[] Finite(Variable variable, Table table, int[]? rows, int count, bool[]? missing)
    {
        if (variable.Value.Column is { } name && table.Find(name) is { Numbers: { } own, HasInfinite: false } column
            && (missing is null || !column.HasMissing))
        {
            return Arrays.Gather(own, rows);
        }

        double[] values = variable.Value.Evaluate(table, rows, count);
        values = missing is null ? values : [.. values];
        for (int i = 0; i < count; i++)
        {
            if (missing is not null && missing[i])
            {
                values[i] = 0;
            }
            else if (!double.IsFinite(values[i]))
            {
                throw NotFinite(variable, table, rows?[i] ?? i, values[i]);
            }
        }

        return values;
    }

    private static BilateralDataException NotFinite(Variable variable, Table table, int row, double value)
    {
        string inputs = string.Join(
            " and ", variable.Columns.Distinct().Select(name => $"column '{name}' has {Messages.Quote(table.Find(name).Text(row))}"));
        return new(
            $"'{variable.Name}' is {(double.IsNaN(value) ? "undefined" : "infinite")} in "
            + $"{table.Place(row)}{(inputs.Length > 0 ? ", where " : "")}{inputs}. "
            + "Covariates must be finite: correct the value, change the formula, or drop the row with table.Where.");
    }

    private static string[] LevelsOf(Variable variable, Table table, int[]? rows, int[]? second, double[]? weights)
    {
        string name = variable.Name;
        string[] levels = table.Find(name).Factor.Levels(name, rows, second);
        if (levels.Length < 2)
        {
            throw new BilateralDataException(
                $"The factor '{name}' has only one level, {Messages.List(levels)}, in the rows used, so it has no effect to estimate. "
                + "Leave it out of the formula.");
        }

        if (levels.Length >= FewestIdLevels && levels.Length >= (weights?.Sum() ?? rows?.Length ?? table.RowCount))
        {
            throw new BilateralDataException(
                Invariant($"The factor '{name}' has {levels.Length} levels, which is past the limit of fewer levels than subjects. ")
                + "An id used as a factor is the usual cause: leave it out of the formula.");
        }

        int reference = variable.Reference is null ? 0 : CellText.IndexOf(levels, variable.Reference);
        return reference switch
        {
            0 => levels,
            > 0 => [levels[reference], .. levels[..reference], .. levels[(reference + 1)..]],
            _ => throw new BilateralDataException(
                $"The reference level {Messages.Quote(variable.Reference)} is not in column '{name}' in the rows used."
                + $"{Messages.Nearest(variable.Reference!, levels)} Use one of: {Messages.List(levels)}."),
        };
    }

    // A value that organs share counts once for the subject, so that the shape of the table does not move the knots.
    private static NaturalSpline PlaceSpline(Variable variable, Table table, int[]? rows, int[]? second, double[]? weights)
    {
        int count = rows?.Length ?? table.RowCount;
        double[] values = Finite(variable, table, rows, count, null);
        if (second is not null && Finite(variable, table, second, count, null) is var fellows && !fellows.AsSpan().SequenceEqual(values))
        {
            int[] pairs = Arrays.Where(count, i => second[i] != rows![i]);
            values = [.. values, .. Arrays.Gather(fellows, pairs)];
            weights = weights is null ? null : [.. weights, .. Arrays.Gather(weights, pairs)];
        }

        return NaturalSpline.Place(values, weights, variable.DegreesOfFreedom) ?? throw new BilateralDataException(
            $"'{variable.Name}' has too many tied values to keep its knots apart. Give it fewer degrees of freedom, or use factor().");
    }
}
