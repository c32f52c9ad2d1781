using System.Text.Json;
using RainCast.Core;
using RainCast.Core.Ensembles;
using RainCast.Forecasting.Inputs;
using RainCast.Tests.Support;

namespace RainCast.Tests.Forecasting;

public sealed class NoticeFormTests : Scratch
{
    [Theory]
    [InlineData("dissemination", "enfo", """{"location": "/data/a"}""", "/data/a")]
    [InlineData("dissemination", "enfo", "\"https://example.org/a\"", "https://example.org/a")]
    [InlineData("dissemination", "waef", """{"location": "/data/a"}""", "")]
    [InlineData("mars", "enfo", "null", "")]
    [InlineData("mars", "enfo", "\"forecast complete\"", "")]
    public void The_Aviso_server_names_its_file_in_the_payload(string kind, string stream, string payload, string files) =>
        Assert.Equal(files, string.Concat(Files(AvisoServer(kind, stream, payload))));

    [Fact]
    public void A_dissemination_without_its_file_is_refused() =>
        Assert.Throws<BadInputException>(() => Files(AvisoServer("dissemination", "enfo", "{}")));

    [Theory, InlineData("SftpCommit", 1), InlineData("SftpCreate", 0)]
    public void An_SFTP_upload_counts_once_it_is_committed(string api, int files) => Assert.Equal(files, Files(Blob(api, "/a")).Count);

    [Fact]
    public async Task Other_products_are_neither_downloaded_nor_refused()
    {
        await using var mirror = await OpenDataServer.StartAsync();
        string[] others =
        [
            "20260716/00z/ifs/0p25/enfo/20260716000000-240h-enfo-tf.bufr",
            "20260716/00z/ifs/0p25/mmsf/20260716000000-1m-mmsf-fc.grib2",
            "20260716/00z/ifs/0p25/enfo/20260716000000-6h-enfo-ef-pl.grib2",
            "flat/20260716000000-6h-waef-ef.grib2",
            "README.txt?sig=x",
        ];
        foreach (var other in others)
            await Inbox.PutAsync(Store, JsonElement.Parse(Blob("PutBlob", $"{mirror.Root}/{other}")), Cancel);
        foreach (var url in mirror.AddIfs(Gribs.RunTime, 6))
            await Inbox.PutAsync(Store, JsonElement.Parse(AvisoServer("dissemination", "enfo", $"\"{url}\"")), Cancel);

        string[] flags = ["--stations", StationsAt((50, 8)), "--max-lead", "6", "--set", $"Forecast:AllowedUrls={mirror.Root}"];
        await using var worker = await RunningCommand.WorkerAsync(["--store", StorePath, .. flags]);
        Assert.Equal(51, (await Store.AwaitProductAsync("ifs-ens/20260716T0000Z", explain: worker.Log)).Run.Members);
        Assert.All(mirror.Requests, request => Assert.Matches(@"-6h-(enfo-ef|oper-fc)\.", request.Path));
        Assert.Empty(await Store.ListAsync("refused/", Cancel));
    }

    private static List<string> Files(string json) => NoticeParser.Parse(MessageJson.Parse(json), new WindowPlan(6));

    private static string AvisoServer(string kind, string stream, string payload) =>
        $$"""{"type": "int.ecmwf.aviso.{{kind}}", "data": {"identifier": {"stream": "{{stream}}"}, "payload": {{payload}} } }""";

    private static string Blob(string api, string url) =>
        JsonSerializer.Serialize(new { type = "Microsoft.Storage.BlobCreated", data = new { api, url } });
}
