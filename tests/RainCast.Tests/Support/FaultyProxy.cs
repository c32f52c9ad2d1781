using System.Net;
using System.Net.Sockets;
using System.Text;

namespace RainCast.Tests.Support;

/// <summary>Stands between a client and one of our loopback servers, and cuts it off or loses its replies on demand.</summary>
internal sealed class FaultyProxy : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private int replies;
    private long bytes;

    public FaultyProxy(int serverPort)
    {
        listener.Start();
        _ = AcceptAsync(serverPort);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public bool IsCutOff { get; set; }

    /// <summary>Refuses every write, as a store that has run out of room.</summary>
    public bool IsFull { get; set; }

    /// <summary>Asked for each reply, by its number, after the server has acted on the request.</summary>
    public Func<int, bool> LosesReply { get; set; } = _ => false;

    /// <summary>Is told each request's first line when the server has answered it, and before the client hears of that.</summary>
    public Action<string> OnAnswered { get; set; } = _ => { };

    public int Replies => replies;

    /// <summary>In both directions.</summary>
    public long Bytes => bytes;

    public string Via(string url) =>
        new UriBuilder(url) { Port = Port }
            .Uri
            .AbsoluteUri;

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync(int serverPort)
    {
        while (true)
            _ = RelayAsync(await listener.AcceptTcpClientAsync(), serverPort);
    }

    private async Task RelayAsync(TcpClient client, int serverPort)
    {
        using var accepted = client;
        using var server = new TcpClient { NoDelay = client.NoDelay = true };
        await server.ConnectAsync(IPAddress.Loopback, serverPort);
        var request = "";
        bool PassesRequest(string chunk)
        {
            var line = chunk.Split('\r')[0];
            if (!line.EndsWith(" HTTP/1.1", StringComparison.Ordinal))
                return true;
            request = line;
            var isRefused = IsFull && line.StartsWith("PUT ", StringComparison.Ordinal);
            if (isRefused)
                client.GetStream().Write("HTTP/1.1 507 Insufficient Storage\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8);
            return !isRefused;
        }

        bool PassesReply(string chunk)
        {
            if (!chunk.StartsWith("HTTP/1.1 ", StringComparison.Ordinal))
                return true;
            OnAnswered(request);
            return !LosesReply(Interlocked.Increment(ref replies));
        }

        await Task.WhenAny(PumpAsync(client, server, PassesRequest), PumpAsync(server, client, PassesReply));
    }

    private async Task PumpAsync(TcpClient from, TcpClient to, Func<string, bool> passes)
    {
        var buffer = new byte[1 << 16];
        for (int read; (read = await from.GetStream().ReadAsync(buffer)) > 0;)
        {
            if (IsCutOff || !passes(Encoding.Latin1.GetString(buffer, 0, Math.Min(read, 500))))
                return;
            Interlocked.Add(ref bytes, read);
            await to.GetStream().WriteAsync(buffer.AsMemory(0, read));
        }
    }
}
