using Fleet.Cli.Frame;
using Fleet.Prognostics;
using Fleet.Translation.Backups;
using Fleet.V1;
using Grpc.Core;

namespace Fleet.Cli.Backups;

/// <summary>What a stream of one fleet's parts held, and a sentence for each thing that it left out.</summary>
internal sealed record PartStream(BackupEnd End, List<string> Losses)
{
    /// <summary>Hands each part on, with a progress bar, and ends the call.</summary>
    public static async Task<PartStream> ReadAsync(
        AsyncServerStreamingCall<BackupPart> call, Action<BackupPart> take, Terminal terminal, string title,
        CancellationToken cancellation)
    {
        using var owned = call;
        using var progress = terminal.Progress(title);
        var (counts, losses, expected) = (new BackupCounts(), new List<string>(), 1.0);
        await foreach (var part in call.ResponseStream.ReadAllAsync(cancellation))
        {
            take(part);
            if (part.End is { } end)
            {
                return new(end, losses);
            }

            // The size of the history is known only in lives.
            expected += part.Start?.Fleet is { } fleet ? fleet.AssetCount + fleet.FailedLifeCount + fleet.RemovedLifeCount : 0;
            losses.AddRange(part.HasLoss ? [part.Loss] : []);
            counts.Add(part);
            progress.Report(counts.Sum.AssetCount / expected);
        }

        throw new FleetException("The server stopped before it had sent the whole fleet. Run the command again.");
    }
}
