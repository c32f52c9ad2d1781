using System.Net;
using System.Net.Sockets;

namespace RainCast.Tests.Support;

/// <summary>Stands between a client and one of our loopback servers, and cuts it off or loses its replies on demand.</summary>
internal sealed class FaultyProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private int replies;

    public FaultyProxy(int serverPort)
    {
        listener.Start();
        _ = AcceptAsync(serverPort);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public bool IsCutOff { get; set; }

    /// <summary>Asked for each reply, by its number, after the server has acted on the request.</summary>
    public Func<int, bool> LosesReply { get; set; } = _ => false;

    public int Replies => replies;

    public string Via(string url) => new UriBuilder(url) { Port = Port }.Uri.AbsoluteUri;

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync(int serverPort)
    {
        while (true) _ = RelayAsync(await listener.AcceptTcpClientAsync(), serverPort);
    }

    private async Task RelayAsync(TcpClient client, int serverPort)
    {
        using var accepted = client;
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        await server.ConnectAsync(IPAddress.Loopback, serverPort);
        await Task.WhenAny(PumpAsync(client, server, isReply: false), PumpAsync(server, client, isReply: true));
    }

    private async Task PumpAsync(TcpClient from, TcpClient to, bool isReply)
    {
        var buffer = new byte[1 << 16];
        for (int read; (read = await from.GetStream().ReadAsync(buffer)) > 0;)
        {
            if (IsCutOff || (isReply && buffer.AsSpan(0, read).StartsWith("HTTP/1.1 "u8) && LosesReply(Interlocked.Increment(ref replies)))) return;
            await to.GetStream().WriteAsync(buffer.AsMemory(0, read));
        }
    }
}
