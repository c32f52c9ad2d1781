using System.ComponentModel;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using RainCast.Storage;

namespace RainCast.Tests.Support;

internal static class Snapshot
{
    /// <summary>Compares text with a committed file. UPDATE_SNAPSHOTS=1 writes the file instead.</summary>
    public static void Matches(string path, string text)
    {
        var file = Paths.InRepository(path);
        if (Environment.GetEnvironmentVariable("UPDATE_SNAPSHOTS") == "1")
        {
            Directory.CreateDirectory(Path.GetDirectoryName(file));
            File.WriteAllText(file, text);
        }

        Assert.Equal(File.ReadAllText(file), text);
    }

    /// <summary>Compares lines with a list in Compatibility/. Lines may be added. None may go, not even with UPDATE_SNAPSHOTS.</summary>
    public static void OnlyGrows(string name, IEnumerable<string> lines)
    {
        var (path, now) = ($"tests/RainCast.Tests/Compatibility/{name}", lines.Distinct().Order(StringComparer.Ordinal).ToList());
        Assert.Empty(File.ReadAllLines(Paths.InRepository(path)).Except(now));
        Matches(path, string.Concat(now.Select(line => line + "\n")));
    }

    public static string SchemaOf(Type type)
    {
        var options = new JsonSerializerOptions(Documents.Indented)
        {
            TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
            Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        var schema = (JsonObject)
            options.GetJsonSchemaAsNode(
                type,
                new JsonSchemaExporterOptions
                {
                    TreatNullObliviousAsNonNullable = true,
                    TransformSchemaNode = (context, node) =>
                    {
                        var described = (context.PropertyInfo?.AttributeProvider ?? context.TypeInfo.Type).GetCustomAttributes(
                            typeof(DescriptionAttribute),
                            false
                        );
                        if (described is [DescriptionAttribute description] && node is JsonObject schema)
                            schema.Insert(0, "description", description.Description);
                        return node;
                    },
                }
            );
        schema.Insert(0, "title", type.Name);
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        return schema.ToJsonString(options) + "\n";
    }

    public static void ConformsTo(string schemaPath, string json)
    {
        var schema = Json.Schema.JsonSchema.FromText(
            File.ReadAllText(Paths.InRepository(schemaPath)),
            new Json.Schema.BuildOptions { SchemaRegistry = new() }
        );
        var result = schema.Evaluate(
            JsonElement.Parse(json),
            new Json.Schema.EvaluationOptions { OutputFormat = Json.Schema.OutputFormat.List }
        );
        Assert.True(
            result.IsValid,
            string.Join(
                '\n',
                (result.Details ?? [])
                    .Where(d => d.Errors is not null)
                    .Select(d => $"{d.InstanceLocation}: {string.Join(';', d.Errors.Values)}")
                    .Take(5)
            )
        );
    }
}
