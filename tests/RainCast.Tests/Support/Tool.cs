using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace RainCast.Tests.Support;

/// <summary>Other programs that tests run.</summary>
internal static class Tool
{
    /// <summary>Debian's own, which has the packages that test.sh installs.</summary>
    public const string Python = "/usr/bin/python3";

    private static int lastPort = 10_000 + Environment.ProcessId % 200 * 100;

    public static string Run(string program, params string[] args) => Try(new ProcessStartInfo(program, args)).Succeeded().Output;

    /// <summary>Runs Node with the packages that test.sh installs.</summary>
    public static string Node(params string[] args) =>
        Try(
                new ProcessStartInfo(Unpacked("node"), args)
                {
                    Environment = { ["NODE_PATH"] = Paths.InRepository("artifacts/tools/node_modules") },
                }
            )
            .Succeeded()
            .Output;

    /// <summary>A program that test.sh has unpacked.</summary>
    public static string Unpacked(string name) => Path.Combine(Paths.Repository, "artifacts/tools/bin", name);

    public static Outcome Try(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start);
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new Outcome(process.ExitCode, output, errors.Result);
    }

    /// <summary>Below the range of outgoing ports, so that it stays free while its server restarts.</summary>
    public static int FreePort(int count = 1)
    {
        while (true)
        {
            var first = Interlocked.Add(ref lastPort, count) - count + 1;
            if (Enumerable.Range(first, count).All(IsFree))
                return first;
        }
    }

    private static bool IsFree(int port)
    {
        try
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
