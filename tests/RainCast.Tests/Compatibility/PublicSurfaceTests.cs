using System.CommandLine;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using RainCast.Cli;
using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Compatibility;

/// <summary>What programs can depend on, a fact to a line.</summary>
public sealed class PublicSurfaceTests : Scratch
{
    [Fact]
    public void Nothing_that_was_offered_is_gone_or_changed()
    {
        List<string> surface =
        [
            .. Flags(CommandLine.Build(), "raincast"),
            .. Settings.Keys.Select(key => $"setting {key}"),
            .. Contracts(),
            .. Routes(),
            .. Directory
                .GetFiles(Paths.InRepository("docs/schemas"))
                .SelectMany(path => Fields(Read(path), $"schema {Path.GetFileNameWithoutExtension(path)}")),
        ];
        Snapshot.OnlyGrows("public-surface.txt", surface);
    }

    [Fact]
    public async Task No_column_or_variable_of_a_product_is_gone()
    {
        await SmallModel.Trained.PromoteInAsync(Store);
        await InStore(
            "forecast",
            Write("run", Gribs.Steady(1, steps: [6, 12, 18, 24])),
            "--stations",
            StationsAt((50, 8)),
            "--out",
            Folder
        );
        IEnumerable<string> Columns(string name) => Rows(PathOf(name))[0].Keys.Select(column => $"{name} {column}");
        var variables = Regex.Matches(Tool.Run("ncdump", "-h", PathOf("forecast.nc")), @"(?m)^\t\w+ (\w+(\(.*\))?) ;$");
        Snapshot.OnlyGrows(
            "product-fields.txt",
            [.. Columns("forecast.csv"), .. Columns("totals.csv"), .. variables.Select(line => $"forecast.nc {line.Groups[1]}")]
        );
    }

    [Fact]
    public void Every_setting_is_in_the_reference_and_no_other()
    {
        var documented = Regex
            .Matches(File.ReadAllText(Paths.InRepository("docs/configuration.md")), @"(?m)^\| `([A-Z][\w:]+)`")
            .Select(row => row.Groups[1].Value);
        Assert.Equal(Settings.Keys.Order(), documented.Order());
    }

    private static JsonNode Read(string path) => JsonNode.Parse(File.ReadAllText(path));

    // What is required is one line, so that requiring more changes it.
    private static IEnumerable<string> Flags(Command command, string path) =>
        [
            $"command {path} needs [{string.Join(' ', command.Arguments.Where(a => a.Arity.MinimumNumberOfValues > 0).Select(a => a.Name).Concat(command.Options.Where(o => o.Required).Select(o => o.Name)))}]",
            .. command.Options.Select(option => $"flag {path} {option.Name}{(option.Arity.MinimumNumberOfValues > 0 ? " VALUE" : "")}"),
            .. command.Subcommands.SelectMany(subcommand => Flags(subcommand, $"{path} {subcommand.Name}")),
        ];

    private static IEnumerable<string> Contracts() =>
        typeof(RunAvailable).Assembly.ExportedTypes.SelectMany(type =>
            type.IsEnum
                ? Enum.GetValues(type).Cast<object>().Select(value => $"api {type}.{value} = {(int)value}")
                : type.GetProperties()
                    .Select(property =>
                        $"api {type}.{property.Name}: {property.PropertyType}{(new NullabilityInfoContext().Create(property).ReadState == NullabilityState.Nullable ? "?" : "")}"
                    )
                    .Append(
                        $"api {type} requires [{string.Join(' ', type.GetProperties().Where(property => property.IsDefined(typeof(RequiredMemberAttribute))).Select(property => property.Name))}]"
                    )
        );

    private static IEnumerable<string> Routes()
    {
        var api = Read(Paths.InRepository("docs/openapi.json"));
        return api["paths"]
            .AsObject()
            .SelectMany(path =>
                path.Value.AsObject()
                    .SelectMany(operation =>
                    {
                        var (route, parameters) = ($"route {operation.Key} {path.Key}", operation.Value["parameters"]?.AsArray() ?? []);
                        return parameters
                            .Select(parameter => $"{route} takes {parameter["name"]}")
                            .Append(
                                $"{route} needs [{string.Join(' ', parameters.Where(parameter => (bool?)parameter["required"] == true).Select(parameter => parameter["name"]))}]"
                            );
                    })
            )
            .Concat(api["components"]["schemas"].AsObject().SelectMany(schema => Fields(schema.Value, $"body {schema.Key}")));
    }

    private static IEnumerable<string> Fields(JsonNode? schema, string path) =>
        schema is not JsonObject node
            ? []
            :
            [
                $"{path}: {(node["type"] ?? node["$ref"])?.ToJsonString()}".TrimEnd(),
                .. node["enum"]?.AsArray().Select(value => $"{path} may be {value}".TrimEnd()) ?? [],
                .. node["properties"]?.AsObject().SelectMany(property => Fields(property.Value, $"{path}.{property.Key}")) ?? [],
                .. Fields(node["items"], $"{path}[]"),
            ];
}
