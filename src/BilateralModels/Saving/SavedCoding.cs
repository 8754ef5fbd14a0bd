namespace BilateralModels.HypothesisTests;

/// <summary>Saves and restores the coding of new rows. A formula is kept as its text, with what it learned from the data.</summary>
internal static class SavedCoding
{
    public static void Write(Utf8JsonWriter json, RowCoding rows)
    {
        json.WriteObject("rates", rows.Encoding, coding => Write(json, coding));
        json.WriteObject("dependence", rows.Dependence, coding => Write(json, coding));
        json.WriteObject("dependenceBy", rows.DependenceBy, column =>
        {
            json.WriteString("column", column);
            json.WriteTexts("levels", rows.Strata);
        });
        json.WriteObjects("organColumns", rows.Pairs, pair =>
        {
            json.WriteString("name", pair.Name);
            json.WriteString("left", pair.Left);
            json.WriteString("right", pair.Right);
        });
        json.WriteTexts("shownColumns", rows.Identifiers);
        json.WriteObjects("ranges", rows.Ranges.Value, range =>
        {
            json.WriteString("column", range.Column);
            json.WriteVector("ends", [range.Least, range.Greatest]);
        });
    }

    public static RowCoding Read(JsonField root, bool mixed)
    {
        JsonField? varying = root.Optional("dependence");
        JsonField? by = root.Optional("dependenceBy");
        root.Require(varying is null || by is null, "has two kinds of dependence");
        return new(ReadFormula(root["rates"], mixed), root["shownColumns"].Texts)
        {
            Pairs = Array.ConvertAll(
                root["organColumns"].Items, pair => new OrganPair(pair["name"].Text, pair["left"].Text, pair["right"].Text)),
            Ranges = new(Array.ConvertAll(
                root.Optional("ranges")?.Items ?? [],
                range => new FittedRange(range["column"].Text, range["ends"].Vector(2)[0], range["ends"].Vector(2)[1]))),
            DependenceBy = by?["column"].Text,
            Strata = by is { } strata ? Levels(strata["levels"], fewest: 1) : [],
            Dependence = varying is { } formula ? ReadFormula(formula, mixed: false) : null,
        };
    }

    public static string[] Levels(JsonField field, int fewest = 2)
    {
        string[] levels = field.Texts;
        field.Require(levels.Length >= fewest && levels.Distinct().Count() == levels.Length, "has too few levels, or one twice");
        return levels;
    }

    private static void Write(Utf8JsonWriter json, FormulaEncoding coding)
    {
        json.WriteString("formula", coding.Formula.Text);
        json.WriteObjects("variables", coding.Variables, bound =>
        {
            json.WriteString("name", bound.Variable.Name);
            json.WriteTexts("levels", bound.Levels);
            json.WriteVector("knots", bound.Spline?.Knots);
        });
        json.WriteObjects("emptyCombinations", coding.Empty, interaction =>
        {
            json.WriteString("term", coding.Formula.TermNames[interaction.Term]);
            json.WriteVector("numbers", interaction.Absent.Select(number => (double)number));
        });
    }

    private static FormulaEncoding ReadFormula(JsonField field, bool mixed)
    {
        var formula = Formula.Parse(field["formula"].Text, mixed);
        JsonField[] saved = field["variables"].Items;
        JsonField[] empty = field["emptyCombinations"].Items;
        field.Require(
            saved.Select(one => one["name"].Text).SequenceEqual(formula.Variables.Select(own => own.Name)),
            "has other variables than its formula");
        BoundVariable[] variables = [.. formula.Variables.Zip(saved, Bind)];
        int[] Absent(int term, int count)
        {
            int[] numbers = [.. empty.Where(one => one["term"].Text == formula.TermNames[term])
                .SelectMany(one => one["numbers"].Items).Select(one => one.Count)];
            field.Require(Array.TrueForAll(numbers, number => number < count), "has a combination of levels that cannot exist");
            return numbers;
        }

        return new FormulaEncoding(formula, variables, EmptyCombinations.Find(formula, variables, Absent)).RequireCoefficients();
    }

    private static BoundVariable Bind(Variable variable, JsonField field)
    {
        if (variable.Kind == VariableKind.Spline)
        {
            double[] knots = field["knots"].Vector(variable.DegreesOfFreedom + 1);
            field.Require(
                knots.All(double.IsFinite) && knots.Zip(knots.Skip(1)).All(pair => pair.First < pair.Second), "has knots out of order");
            return new(variable, Spline: new(knots));
        }

        bool factor = variable.Kind == VariableKind.Factor
            || (variable.Kind == VariableKind.Column && field.Optional("levels") is not null);
        return new(variable, factor ? Levels(field["levels"]) : null);
    }
}
