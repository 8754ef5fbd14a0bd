namespace BilateralModels.HypothesisTests;

/// <summary>A value in a saved model. Whatever is absent, or of the wrong type or size, is an error that says where.</summary>
internal readonly record struct JsonField(JsonElement Element, string Path = "")
{
    public string Text => Is(JsonValueKind.String, "text").GetString()!;

    public string[] Texts => Array.ConvertAll(Items, item => item.Text);

    public bool Flag => Element.ValueKind != JsonValueKind.False && Is(JsonValueKind.True, "true or false").GetBoolean();

    public int Count =>
        Finite is >= 0 and <= int.MaxValue and var count && double.IsInteger(count) ? (int)count : throw Fault("is not a count");

    /// <summary>A number, or the text that stands for one that JSON cannot hold.</summary>
    public double Real => Element.ValueKind != JsonValueKind.String ? Finite : Text switch
    {
        "Infinity" => double.PositiveInfinity,
        "-Infinity" => double.NegativeInfinity,
        "NaN" => double.NaN,
        _ => throw Fault("is not a number"),
    };

    public double Finite => Is(JsonValueKind.Number, "a number").TryGetDouble(out double value) && double.IsFinite(value)
        ? value : throw Fault("is out of range");

    public JsonField[] Items
    {
        get
        {
            string path = Path;
            return [.. Is(JsonValueKind.Array, "a list").EnumerateArray()
                .Select((item, i) => new JsonField(item, Invariant($"{path}[{i}]")))];
        }
    }

    public JsonField this[string name] => Optional(name) ?? throw (this with { Path = Within(name) }).Fault("is missing");

    public JsonField? Optional(string name) =>
        Is(JsonValueKind.Object, "an object").TryGetProperty(name, out JsonElement value) && value.ValueKind != JsonValueKind.Null
            ? new(value, Within(name)) : null;

    public T Choice<T>()
        where T : struct, Enum
    {
        int index = Array.IndexOf(Enum.GetNames<T>(), Text);
        return index >= 0 ? Enum.GetValues<T>()[index] : throw Fault($"is not one of {string.Join(", ", Enum.GetNames<T>())}");
    }

    public double[] Vector(int size)
    {
        Require(Is(JsonValueKind.Array, "a list").GetArrayLength() == size, Invariant($"should have {size} numbers"));
        string path = Path;
        return [.. Element.EnumerateArray().Select(item => new JsonField(item, path).Real)];
    }

    public Matrix Square(int size)
    {
        Require(Is(JsonValueKind.Array, "a list").GetArrayLength() == size, Invariant($"should have {size} rows"));
        return Matrix.FromRows(Array.ConvertAll(Items, row => row.Vector(size)), size);
    }

    public Subspace Subspace(int size) => Numerics.Subspace.Exactly(size, Array.ConvertAll(Items, row => row.Vector(size)));

    public void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw Fault(otherwise);
        }
    }

    public FormatException Fault(string what) => new($"{(Path.Length == 0 ? "its content" : $"'{Path}'")} {what}");

    private string Within(string name) => Path.Length == 0 ? name : $"{Path}.{name}";

    private JsonElement Is(JsonValueKind kind, string wanted) => Element.ValueKind == kind ? Element : throw Fault($"is not {wanted}");
}
