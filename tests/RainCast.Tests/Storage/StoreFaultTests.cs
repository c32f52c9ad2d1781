using System.Collections.Concurrent;
using System.Security.Cryptography;
using RainCast.Storage;
using RainCast.Storage.Backends;
using RainCast.Tests.Support;

namespace RainCast.Tests.Storage;

public sealed class StoreFaultTests(Servers servers) : Scratch
{
    private static readonly byte[] One = [1];

    [Fact]
    public async Task A_large_blob_goes_in_blocks_and_a_lost_reply_costs_one_block()
    {
        var url = servers.NewContainer();
        await Open(url).WriteAsync("first", One, Cancel);
        ConcurrentBag<string> requests = [];
        using var proxy = new FaultyProxy(servers.AzuritePort) { OnAnswered = requests.Add, LosesReply = number => number == 2 };
        var store = Open(proxy.Via(url));
        var content = RandomNumberGenerator.GetBytes(3 * BlobUploader.BlockBytes + 5);

        Assert.True(await store.TryAddAsync("large", new MemoryStream(content), Cancel));
        Assert.Equal(5, requests.Count(line => line.Contains("blockid=")));
        Assert.False(await store.TryAddAsync("large", new MemoryStream(new byte[content.Length]), Cancel));
        var stored = await store.ReadAsync("large", Cancel);
        Assert.Equal(content, stored.Content);
        Assert.True(await store.TryWriteAsync("large", content.AsMemory(1), stored.Version, Cancel));
        Assert.False(await store.TryWriteAsync("large", content, stored.Version, Cancel));
    }

    [Fact]
    public async Task A_leased_blob_is_a_fault_that_names_it()
    {
        var url = servers.NewContainer();
        var store = Open(url);
        await store.WriteAsync("held.json", One, Cancel);
        await Servers.LeaseAsync(url, "held.json");

        var error = await Assert.ThrowsAsync<StoreException>(() => store.UpdateBytesAsync("held.json", _ => [2], Cancel));
        Assert.Matches("held.json.*LeaseId", error.Message);
        Assert.True(error.IsLocked);
        await Assert.ThrowsAsync<StoreException>(() => store.DeleteAsync("held.json", Cancel));
    }

    [Theory]
    [InlineData(409, "BlobImmutableDueToLegalHold"), InlineData(409, "BlobImmutableDueToPolicy"), InlineData(409, "ContainerBeingDeleted")]
    [InlineData(403, "AccountIsDisabled"), InlineData(507, "InsufficientStorage"), InlineData(404, "ResourceNotFound")]
    public async Task Any_other_refusal_is_neither_a_lost_race_nor_an_absent_blob(int status, string code)
    {
        await using var server = await LoopbackServer.StartAsync(context =>
        {
            context.Response.StatusCode = status;
            context.Response.Headers["x-ms-error-code"] = code;
            return Task.CompletedTask;
        });
        var store = Open($"{server.Url}/devstoreaccount1/c");

        Func<Task>[] calls =
        [
            () => store.TryWriteAsync("a/k", One, null, Cancel),
            () => store.TryAddAsync("a/k", new MemoryStream(One), Cancel),
            () => store.ReadAsync("a/k", Cancel),
        ];
        foreach (var call in calls)
            Assert.Matches($"a/k.*{code}", (await Assert.ThrowsAsync<StoreException>(call)).Message);
    }

    [Fact]
    public async Task A_race_that_is_never_won_ends()
    {
        var race = new Race("busy.json", mostTries: 3);
        await race.LostAsync(Cancel);
        await race.LostAsync(Cancel);
        Assert.Contains("busy.json", (await Assert.ThrowsAsync<StoreException>(() => race.LostAsync(Cancel))).Message);
    }

    [Fact]
    public async Task A_timeout_is_a_fault_and_not_a_cancellation()
    {
        await using var server = await LoopbackServer.StartAsync(context => Task.Delay(Timeout.Infinite, context.RequestAborted));
        var options = new StoreOptions
        {
            Store = $"{server.Url}/devstoreaccount1/c",
            FirstRetryDelay = TimeSpan.FromMilliseconds(1),
            RequestTimeout = TimeSpan.FromMilliseconds(50),
        };
        var error = await Assert.ThrowsAsync<StoreException>(() => options.Open().WriteAsync("slow", One, Cancel));
        Assert.Contains("did not answer in time for slow", error.Message);
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task A_store_that_vanishes_is_neither_empty_nor_made_again(bool isAzure)
    {
        var url = isAzure ? servers.NewContainer() : StorePath;
        var store = Open(url);
        await store.WriteAsync("k", One, Cancel);
        if (isAzure)
            await Servers.ClientOf(url).DeleteAsync(cancellationToken: Cancel);
        else
            Directory.Delete(StorePath, recursive: true);

        Func<Task>[] calls =
        [
            () => store.WriteAsync("k", One, Cancel),
            () => store.ReadAsync("k", Cancel),
            () => store.VersionAsync("k", Cancel),
            () => store.ListAsync("alerts/", Cancel),
        ];
        foreach (var call in calls)
            Assert.Contains("does not exist", (await Assert.ThrowsAsync<StoreException>(call)).Message);
    }

    [Theory, InlineData("doctor"), InlineData("subscriptions alerts default"), InlineData("subscriptions list"), InlineData("models list")]
    public async Task A_reading_command_fails_on_an_absent_container_and_does_not_make_it(string command)
    {
        var url = servers.NewContainer();
        var outcome = await Cli([.. command.Split(' '), "--store", url]);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("does not exist", outcome.Output + outcome.Errors);
        Assert.False(await Servers.ClientOf(url).ExistsAsync(Cancel));
    }

    private static IStore Open(string url) => new StoreOptions { Store = url, FirstRetryDelay = TimeSpan.FromMilliseconds(1) }.Open();
}
