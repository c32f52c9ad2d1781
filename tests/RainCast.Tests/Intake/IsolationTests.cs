using RainCast.Intake.Grib;
using RainCast.Tests.Support;

namespace RainCast.Tests.Intake;

/// <summary>Each of these files aborts the process that hands it to ecCodes.</summary>
public sealed class IsolationTests : Scratch
{
    [Fact]
    public async Task A_damaged_packing_is_refused_and_its_whole_twin_is_read()
    {
        var stations = StationsAt((50, 8));
        (await TryExtract(Write("damaged.grib2", Gribs.AbortingEcCodes()), stations)).Refused("damaged.grib2", "ecCodes crashes");
        Assert.Equal(58, Assert.Single(await Extract(Write("whole.grib2", Gribs.ComplexPacked()), stations)).Number("tp_0"), 0.01);
    }

    [Fact]
    public async Task A_reduced_grid_with_an_empty_row_is_refused()
    {
        const int FirstRowLength = 92;
        using var sample = EcCodesHandle.FromSample("reduced_gg_pl_32_grib1");
        var message = sample.Set("shortName", "t").Set("level", 850).ToMessage();
        message.AsSpan(FirstRowLength, 2).Clear();
        (await TryExtract(Write("row.grib", message), StationsAt((50, 8)), "--variables", "t850")).Refused(
            "row.grib",
            "message 1",
            "ecCodes crashes"
        );
    }
}
