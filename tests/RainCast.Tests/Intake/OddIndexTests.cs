using RainCast.Core;
using RainCast.Intake.OpenData;

namespace RainCast.Tests.Intake;

public sealed class OddIndexTests
{
    [Theory]
    [InlineData("{\"type\": \"pf\", \"par")]
    [InlineData("[]")]
    [InlineData("""{"type": "pf", "param": "tp", "_offset": -1, "_length": 10}""")]
    [InlineData("""{"type": "pf", "param": "tp", "_offset": 20}""")]
    public void An_odd_row_costs_only_itself(string odd) => Assert.Equal([10, 30], Offsets(Row("tp", 1, 10), odd, Row("tp", 3, 30)));

    [Fact]
    public void An_unnamed_row_is_tried_only_for_a_member_without_rain() =>
        Assert.Equal([10, 30], Offsets(Row("tp", 1, 10), Row("unknown", 1, 20), Row("unknown", 2, 30)));

    [Fact]
    public void An_index_of_mostly_odd_rows_is_refused() =>
        Assert.Contains("i, line 1", Assert.Throws<BadInputException>(() => Offsets("<html>", "</html>", Row("tp", 1, 10))).Message);

    private static string Row(string name, int member, int offset) =>
        $$"""{"type": "pf", "param": "{{name}}", "number": "{{member}}", "_offset": {{offset}}, "_length": 10}""";

    private static List<long> Offsets(params string[] rows) =>
        OpenDataIndex.Select("i", string.Join('\n', rows), ["tp"]).ConvertAll(range => range.Offset);
}
