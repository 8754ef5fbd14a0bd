using System.Security.Cryptography;

namespace BilateralModels.HypothesisTests;

/// <summary>A hash of a saved model's names and values, so that neither the spacing nor the order of an object's fields matters.</summary>
internal static class Checksum
{
    public const string Field = "checksum";

    public const int Digits = 2 * SHA256.HashSizeInBytes;

    public static string Of(JsonElement root)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        void Add(string token) => hash.AppendData(Encoding.UTF8.GetBytes(token + "\n"));
        void Visit(JsonElement value, bool top = false)
        {
            switch (value.ValueKind)
            {
                case JsonValueKind.Object:
                    Add("{");
                    foreach (JsonProperty field in value.EnumerateObject().Where(field => !(top && field.NameEquals(Field)))
                        .OrderBy(field => field.Name, StringComparer.Ordinal))
                    {
                        Add(field.Name);
                        Visit(field.Value);
                    }

                    Add("}");
                    break;
                case JsonValueKind.Array:
                    Add("[");
                    value.EnumerateArray().ToList().ForEach(item => Visit(item));
                    Add("]");
                    break;
                default:
                    Add(value.ValueKind == JsonValueKind.Number ? Invariant($"{BitConverter.DoubleToInt64Bits(value.GetDouble() + 0):x16}")
                        : value.ValueKind == JsonValueKind.String ? $"\"{value.GetString()}\"" : value.GetRawText());
                    break;
            }
        }

        Visit(root, top: true);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
