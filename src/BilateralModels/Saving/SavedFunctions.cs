namespace BilateralModels.HypothesisTests;

/// <summary>
/// Saves a link or a model by its name. No type is ever made from a file, so a user's own class is passed in, and a few of its values show
/// whether it is the one that was fitted.
/// </summary>
internal static class SavedFunctions
{
    public static void Write(Utf8JsonWriter json, Link link, IBilateralModel? model)
    {
        json.WriteObject("link", link, _ => Write(json, link.Name, link.Equals(Link.Named(link.Name)) ? null : ValuesOf(link)));
        json.WriteObject("model", model, own => Write(json, own.Name, own.Equals(BuiltInModels.Named(own.Name)) ? null : ValuesOf(own)));
    }

    /// <summary>The family of a GEE. A file names only a response that is not yes/no.</summary>
    public static Family ReadFamily(JsonField root) => root.Optional("response") is not { } field ? Family.Binomial
        : Array.Find([Family.Normal, Family.Poisson], family => family.Kind == field.Choice<ResponseKind>())
            ?? throw field.Fault("is neither Measurement nor Count");

    public static Link ReadLink(JsonField root, Link? given) => Read(root["link"], "link", given, Link.Named, own => own.Name, ValuesOf);

    public static IBilateralModel? ReadModel(JsonField root, IBilateralModel? given) =>
        root.Optional("model") is { } field ? Read(field, "model", given, BuiltInModels.Named, own => own.Name, ValuesOf)
        : given is null ? null
        : throw new ModelException("The saved fit has no model of a subject's organs. Leave out the argument 'model'.");

    private static void Write(Utf8JsonWriter json, string name, double[]? values)
    {
        json.WriteString("name", name);
        json.WriteVector("ownValues", values);
    }

    private static T Read<T>(
        JsonField field, string what, T? given, Func<string, T?> builtIn, Func<T, string> nameOf, Func<T, double[]> valuesOf)
        where T : class
    {
        string name = field["name"].Text;
        if (field.Optional("ownValues") is not { } saved)
        {
            T known = builtIn(name) ?? throw field.Fault($"names no built-in {what}");
            return given is null || given.Equals(known) ? known : throw new ModelException(
                $"The fit was saved with the built-in {what} {Messages.Quote(name)}, not the one given. Leave out the argument '{what}'.");
        }

        string remedy = $"Pass an object of that class to Load, as the argument '{what}'.";
        double[] values = given is not null && nameOf(given) == name ? valuesOf(given) : throw new ModelException(
            $"The fit was saved with your own {what}, {Messages.Quote(name)}, "
            + $"{(given is null ? "whose code no file holds" : $"not {Messages.Quote(nameOf(given))}")}. {remedy}");
        static bool Agree(double a, double b) => a.Equals(b) || Math.Abs(a - b) <= Tolerances.Cancellation * Math.Abs(a);
        return saved.Vector(values.Length).Zip(values, Agree).All(same => same) ? given : throw new ModelException(
            $"The {what} {Messages.Quote(name)} that was given has other values than the one that was fitted. Check its settings.");
    }

    private static double[] ValuesOf(Link link) =>
        Array.ConvertAll([-2, -0.5, 0.25, 0.75, 2], eta => link.Evaluate(Math.Clamp(eta, link.Domain.Lower, link.Domain.Upper)).Rate);

    private static double[] ValuesOf(IBilateralModel model) =>
    [
        (int)model.DependenceLink,
        .. Array.ConvertAll(
            [(0.2, 0.1), (0.6, 0.3)], at => model.GetCells(new(at.Item1), new(at.Item1), (model.Independence ?? 0) + at.Item2).Both),
    ];
}
