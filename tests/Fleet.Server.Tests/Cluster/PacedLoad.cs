using System.Runtime.CompilerServices;

namespace Fleet.Server.Tests.Cluster;

/// <summary>Sends numbered batches at a pace, from the first call of <see cref="FlowsAsync"/> until it is closed.</summary>
internal abstract class PacedLoad(TimeSpan pace) : IDisposable
{
    private readonly CancellationTokenSource cancellation = CancellationTokenSource.CreateLinkedTokenSource(Token);
    private readonly SemaphoreSlim awaited = new(0);
    private Task? sending;
    private volatile bool closing;
    private volatile int made;
    private volatile int acknowledged;

    protected int Acknowledged => acknowledged;

    /// <summary>Returns once a batch that is not yet made has been acknowledged. That batch does not wait for its turn.</summary>
    public async Task FlowsAsync()
    {
        var before = made;
        awaited.Release();
        sending ??= SendAsync(NumbersAsync(cancellation.Token), cancellation.Token);
        await UntilAsync(() => Task.FromResult(acknowledged), count => count > before || sending.IsCompleted);
        await (sending.IsCompleted ? sending : Task.CompletedTask);
    }

    public async Task CloseAsync()
    {
        closing = true;
        awaited.Release();
        await sending!.WaitAsync(Patience, Token);
        Assert.Equal(made, acknowledged);
    }

    public void Dispose()
    {
        cancellation.Cancel();
        cancellation.Dispose();
        awaited.Dispose();
    }

    protected abstract Task SendAsync(IAsyncEnumerable<int> numbers, CancellationToken cancellation);

    protected void Acknowledge() => acknowledged++;

    private async IAsyncEnumerable<int> NumbersAsync([EnumeratorCancellation] CancellationToken ended)
    {
        while (!closing)
        {
            yield return made++;
            await awaited.WaitAsync(pace, ended);
        }
    }
}
