using System.Text;
using RainCast.Core;
using RainCast.Storage;
using RainCast.Storage.Backends;
using RainCast.Tests.Support;

namespace RainCast.Tests.Storage;

public abstract class StoreContractTests : Scratch
{
    protected abstract IStore Subject { get; }

    [Fact]
    public async Task An_empty_store_has_nothing()
    {
        Assert.Null(await Subject.ReadAsync("a/b", Cancel));
        Assert.Null(await Subject.OpenAsync("a/b", Cancel));
        Assert.Empty(await Subject.ListAsync("", Cancel));
        Assert.False(await Subject.TryWriteAsync("a/b", Bytes("x"), "\"0x1\"", Cancel));
        await Subject.DeleteAsync("a/b", Cancel);
    }

    [Fact]
    public async Task Blobs_are_written_listed_and_deleted()
    {
        foreach (var key in new[] { "a/b/2", "a/b/10", "a/bc", "a/Z é", "b" })
            await Subject.WriteAsync(key, Bytes(key), Cancel);
        await Subject.WriteAsync("b", Bytes("again"), Cancel);
        await Subject.DeleteAsync("a/b/2", Cancel);

        Assert.Equal(["a/Z é", "a/b/10", "a/bc", "b"], await Subject.ListAsync("", Cancel));
        Assert.Equal(["a/b/10", "a/bc"], await Subject.ListAsync("a/b", Cancel));
        Assert.Equal(["a/b/10"], await Subject.ListAsync("a/b/", Cancel));
        Assert.Null(await Subject.ReadAsync("a/b", Cancel));
        using var reader = new StreamReader(await Subject.OpenAsync("b", Cancel));
        Assert.Equal("again", await reader.ReadToEndAsync(Cancel));
    }

    [Fact]
    public async Task A_conditional_write_needs_the_present_version()
    {
        Assert.True(await Subject.TryWriteAsync("k", Bytes("1"), null, Cancel));
        Assert.False(await Subject.TryWriteAsync("k", Bytes("1"), null, Cancel));
        var first = await Subject.ReadAsync("k", Cancel);
        Assert.True(await Subject.TryWriteAsync("k", Bytes("2"), first.Version, Cancel));
        Assert.False(await Subject.TryWriteAsync("k", Bytes("3"), first.Version, Cancel));
        Assert.Equal(Bytes("2"), (await Subject.ReadAsync("k", Cancel)).Content);
    }

    [Fact]
    public async Task A_stream_is_added_whole_and_only_once()
    {
        Assert.True(await Subject.TryAddAsync("a/k", new MemoryStream(Bytes("first")) { Position = 3 }, Cancel));
        Assert.False(await Subject.TryAddAsync("a/k", new MemoryStream(Bytes("second")), Cancel));
        Assert.Equal(Bytes("first"), (await Subject.ReadAsync("a/k", Cancel)).Content);
    }

    [Fact]
    public async Task Racing_updates_lose_nothing()
    {
        await Task.WhenAll(
            Enumerable
                .Range(0, 12)
                .Select(_ => Task.Run(() => Subject.UpdateAsync<Counter>("n", now => new Counter(1, (now?.Value ?? 0) + 1), Cancel)))
        );
        Assert.Equal(12, (await Subject.ReadAsync<Counter>("n", Cancel)).Value);
    }

    [Theory, InlineData("../outside"), InlineData("/etc/x"), InlineData("a//b"), InlineData("a\\b"), InlineData(".locks/0")]
    public Task A_key_cannot_leave_the_store(string key) =>
        Assert.ThrowsAsync<BadInputException>(() => Subject.WriteAsync(key, Bytes("x"), Cancel));

    [Fact]
    public async Task A_newer_format_is_refused_by_name()
    {
        await Subject.WriteAsync("n", Bytes("""{"formatVersion":2,"value":1}"""), Cancel);
        Assert.Contains(
            "format version 2",
            (await Assert.ThrowsAsync<InvalidDataException>(() => Subject.ReadAsync<Counter>("n", Cancel))).Message
        );
    }

    protected static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);

    private sealed record Counter(int FormatVersion, int Value);
}

public sealed class FolderStoreTests : StoreContractTests
{
    protected override IStore Subject => Store;
}

public sealed class AzureBlobStoreTests(Servers servers) : StoreContractTests
{
    protected override IStore Subject { get; } = new StoreOptions { Store = servers.NewContainer() }.Open();

    [Fact]
    public async Task A_write_whose_reply_is_lost_still_counts_as_ours()
    {
        await Subject.WriteAsync("other", Bytes("makes the container"), Cancel);
        using var proxy = new FaultyProxy(servers.AzuritePort) { LosesReply = number => number == 1 };
        Assert.True(await Through(proxy).TryWriteAsync("k", Bytes("ours"), null, Cancel));
        Assert.Equal(3, proxy.Replies);
    }

    [Fact]
    public async Task Only_one_layer_retries()
    {
        using var proxy = new FaultyProxy(servers.AzuritePort) { LosesReply = _ => true };
        await Assert.ThrowsAsync<StoreException>(() => Through(proxy).WriteAsync("k", Bytes("x"), Cancel));
        Assert.Equal(1 + AzureBlobStore.Retries, proxy.Replies);
    }

    [Fact]
    public void A_token_is_not_part_of_the_location() =>
        Assert.DoesNotContain(
            "secret",
            new StoreOptions { Store = $"{Subject.Location}?sv=2024-01-01&sig=secret" }
                .Open()
                .Location
        );

    private IStore Through(FaultyProxy proxy) =>
        new StoreOptions { Store = proxy.Via(Subject.Location), FirstRetryDelay = TimeSpan.FromMilliseconds(1) }.Open();
}
