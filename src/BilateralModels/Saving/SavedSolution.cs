namespace BilateralModels.HypothesisTests;

/// <summary>Saves and restores a solution in its own coordinates, from which every result comes out to the same last digit.</summary>
internal static class SavedSolution
{
    public static void Write(Utf8JsonWriter json, FittedModel model)
    {
        Solution solution = model.Solution;
        Uncertainty uncertainty = model.Solution.Uncertainty;
        Convergence end = model.Convergence;
        json.WriteString("fitter", end.Fitter);
        json.WriteString("ending", end.Reason.ToString());
        json.WriteNumber("iterations", end.Iterations);
        json.WriteBoolean("onBoundary", end.OnBoundary);
        json.WriteBoolean("onCorner", solution.OnCorner);
        json.WriteReal("objective", solution.LogLikelihood);
        json.WriteVector("point", solution.Point);
        json.WriteRows("parameters", Arrays.Make(model.Size, model.FunctionOf));
        json.WriteRows("covariance", Arrays.Make(model.Size, row => uncertainty.Covariance.Row(row).ToArray()));
        json.WriteVector("divergence", solution.Divergence);
        json.WriteRows("separated", solution.Separated?.Axes);
        json.WriteRows("fixed", uncertainty.Fixed?.Axes);
        json.WriteRows("flat", uncertainty.Flat?.Axes);
        json.WriteRows("collapsed", uncertainty.Collapsed?.Axes);
        json.WriteVector("degreesOfFreedom", uncertainty.StatedDegrees);
        if (uncertainty.Satterthwaite?.Summed() is { } degrees)
        {
            json.WriteRows("expectedSandwich", Arrays.Make(model.Size, row => degrees.Expected.Row(row).ToArray()));
            json.WriteRows("sandwichVariance", Arrays.Make(degrees.Form.Rows, row => degrees.Form.Row(row).ToArray()));
        }
    }

    public static (Solution Solution, Matrix Functions) Read(JsonField field, int size)
    {
        Subspace? Directions(string name) => field.Optional(name)?.Subspace(size);
        SummedDegrees? degrees = field.Optional("expectedSandwich") is not { } expected ? null
            : new(expected.Square(size), field["sandwichVariance"].Square(size * (size + 1) / 2));
        var uncertainty = new Uncertainty(field["covariance"].Square(size), Directions("fixed"), Directions("flat"))
        {
            Collapsed = Directions("collapsed"),
            Satterthwaite = degrees,
            Degrees = degrees is null ? null : degrees.Of,
        };
        if (field.Optional("degreesOfFreedom")?.Vector(size) is { } stated)
        {
            field.Require(Array.TrueForAll(stated, one => one > 0), "has degrees of freedom that are not positive");
            uncertainty = uncertainty.WithStatedDegrees(stated, field["parameters"].Square(size));
        }

        var end = new Convergence(
            field["fitter"].Text, field["ending"].Choice<StopReason>(), field["iterations"].Count, field["onBoundary"].Flag);
        var solution = new Solution(field["point"].Vector(size), field["objective"].Real, [], uncertainty, end)
        {
            Divergence = field.Optional("divergence")?.Vector(size),
            Separated = Directions("separated"),
            OnCorner = field["onCorner"].Flag,
        };
        return (solution, field["parameters"].Square(size));
    }
}
