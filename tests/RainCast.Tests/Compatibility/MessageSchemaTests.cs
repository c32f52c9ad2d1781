using RainCast.Contracts;
using RainCast.Tests.Support;

namespace RainCast.Tests.Compatibility;

public sealed class MessageSchemaTests
{
    public static TheoryData<Type> Messages =>
        [.. typeof(RunAvailable).Assembly.ExportedTypes.Where(type => type.GetProperty(nameof(RunAvailable.FormatVersion)) is not null)];

    [Theory, MemberData(nameof(Messages))]
    public void Each_message_has_its_published_schema_and_is_in_the_AsyncAPI_document(Type message)
    {
        Snapshot.Matches($"docs/schemas/{message.Name}.json", Snapshot.SchemaOf(message));
        Assert.Contains($"schemas/{message.Name}.json", File.ReadAllText(Paths.InRepository("docs/asyncapi.yaml")));
    }

    [Fact]
    public void The_AsyncAPI_document_is_valid() =>
        Assert.Equal(
            "true []",
            Tool.Node(
                    "-e",
                    """
                    const { Parser, fromFile } = require('@asyncapi/parser');
                    fromFile(new Parser(), process.argv[1]).parse().then(({ document, diagnostics }) =>
                      console.log(document !== undefined, JSON.stringify(diagnostics.filter(found => found.severity === 0).map(found => found.message))));
                    """,
                    Paths.InRepository("docs/asyncapi.yaml")
                )
                .Trim()
        );
}
