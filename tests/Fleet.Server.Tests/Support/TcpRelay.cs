using System.Net;
using System.Net.Sockets;

namespace Fleet.Server.Tests.Support;

/// <summary>Passes each connection on to the first of some loopback ports that takes it, as a load balancer does.</summary>
internal sealed class TcpRelay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource closed = new();
    private readonly int[] targets;
    private int losing;
    private long untilCut = long.MaxValue;
    private volatile int current;

    public TcpRelay(params int[] targets)
    {
        this.targets = targets;
        listener.Start();
        _ = AcceptAsync(closed.Token);
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    /// <summary>The port that took the latest connection.</summary>
    public int Current => current;

    /// <summary>Whether the bytes of <see cref="CutAfter"/> have passed.</summary>
    public bool HasCut => Volatile.Read(ref untilCut) <= 0;

    /// <summary>Cuts the connection on which a server next says something, before its client hears it.</summary>
    public void LoseNextAnswer() => Volatile.Write(ref losing, 1);

    /// <summary>Cuts every connection from now on, as soon as a server says something.</summary>
    public void TurnAway() => Volatile.Write(ref losing, int.MaxValue);

    /// <summary>Resets the connection that carries the last of so many more bytes, in either direction, as the death of a server does.</summary>
    public void CutAfter(long bytes) => Volatile.Write(ref untilCut, bytes);

    public void Dispose()
    {
        closed.Cancel();
        listener.Dispose();
        closed.Dispose();
    }

    private async Task CopyAsync(NetworkStream from, NetworkStream to, Func<bool> cuts, CancellationToken cancellation)
    {
        var buffer = new byte[64 << 10];
        while (await from.ReadAsync(buffer, cancellation) is var count and > 0 && !cuts())
        {
            if (Interlocked.Add(ref untilCut, -count) is <= 0 and var left && left + count > 0)
            {
                Array.ForEach([from.Socket, to.Socket], socket => socket.Close(0));
                return;
            }

            await to.WriteAsync(buffer.AsMemory(0, count), cancellation);
        }
    }

    private async Task AcceptAsync(CancellationToken cancellation)
    {
        while (true)
        {
            _ = RelayAsync(await listener.AcceptTcpClientAsync(cancellation), cancellation);
        }
    }

    private async Task RelayAsync(TcpClient accepted, CancellationToken cancellation)
    {
        using var client = accepted;
        client.NoDelay = true;
        foreach (var target in targets)
        {
            using var server = new TcpClient { NoDelay = true };
            if (await Record.ExceptionAsync(() => server.ConnectAsync(IPAddress.Loopback, target, cancellation).AsTask()) is null)
            {
                current = target;
                var (near, far) = (client.GetStream(), server.GetStream());
                await Task.WhenAny(
                    CopyAsync(near, far, () => false, cancellation),
                    CopyAsync(
                        far, near, () => Volatile.Read(ref losing) > 0 && Interlocked.Decrement(ref losing) >= 0, cancellation));
                return;
            }
        }
    }
}
