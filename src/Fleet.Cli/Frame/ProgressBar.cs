namespace Fleet.Cli.Frame;

/// <summary>A bar on standard error, where that is a terminal. It is gone once disposed.</summary>
internal sealed class ProgressBar(Terminal terminal, string title) : IProgress<double>, IDisposable
{
    private const int Width = 30;

    private int shown = -1;

    /// <summary>Takes the share that is done, from 0 to 1 and from any thread.</summary>
    public void Report(double value)
    {
        var percent = (int)(100 * Math.Clamp(value, 0, 1));
        if (Interlocked.Exchange(ref shown, percent) != percent)
        {
            terminal.ShowStatus($"{title} [{new string('#', percent * Width / 100),-Width}] {percent,3}%");
        }
    }

    public void Dispose() => terminal.ShowStatus("");
}
