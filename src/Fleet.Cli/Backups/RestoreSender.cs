using Fleet.Cli.Frame;
using Fleet.Cli.Remote;
using Fleet.Prognostics;
using Fleet.Translation.Backups;
using Fleet.V1;
using Grpc.Core;

namespace Fleet.Cli.Backups;

/// <summary>
/// Sends one fleet of a backup, and waits for its ranking. Proxies limit how long a request may take, Traefik to 60 s, so a long
/// restore is paused and resumed in a new call, where the server can do that.
/// </summary>
internal sealed class RestoreSender(Server server, Terminal terminal, BackupReader reader, FleetInBackup saved, bool canPause)
{
    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(15);

    private bool hasSentUsage;

    public async Task SendAsync(string name, bool replace, CancellationToken cancellation)
    {
        using var sending = terminal.Progress($"Restoring {name}");
        using var ranking = terminal.Progress($"Ranking {name}");
        using var parts = reader.PartsOf(saved).GetEnumerator();
        var request = new RestoreFleetRequest { Name = ResourceNames.Fleet(name), Replace = replace };
        do
        {
            using var call = server.Backups.RestoreFleet(cancellationToken: cancellation);
            await WriteAsync(call.RequestStream, request, parts, sending, cancellation);
            var last = await ReadLastAsync(call.ResponseStream, ranking, cancellation);
            request.ResumeToken = last.ResumeToken;
        }
        while (!request.ResumeToken.IsEmpty);
    }

    private static async Task<RestoreFleetResponse> ReadLastAsync(
        IAsyncStreamReader<RestoreFleetResponse> responses, ProgressBar progress, CancellationToken cancellation)
    {
        RestoreFleetResponse? last = null;
        await foreach (var response in responses.ReadAllAsync(cancellation))
        {
            if (response.Fleet is null && response.ResumeToken.IsEmpty)
            {
                progress.Report(response.Progress);
            }
            else
            {
                last = response;
            }
        }

        return last ?? throw new FleetException("The server stopped before the restore was complete. Run the command again.");
    }

    /// <summary>False where the call has ended, and its responses then say why. A broken connection fails as a file does, so no file is read here.</summary>
    private static async Task<bool> IsSentAsync(Func<Task> send)
    {
        try
        {
            await send();
            return true;
        }
        catch (Exception error) when (error is RpcException or OperationCanceledException or InvalidOperationException or IOException)
        {
            return false;
        }
    }

    private async Task WriteAsync(
        IClientStreamWriter<RestoreFleetRequest> requests,
        RestoreFleetRequest common,
        IEnumerator<BackupPart> parts,
        ProgressBar progress,
        CancellationToken cancellation)
    {
        var begun = terminal.Clock.GetTimestamp();
        while (parts.MoveNext())
        {
            if (!await IsSentAsync(() => requests.WriteAsync(new(common) { Part = parts.Current }, cancellation)))
            {
                return;
            }

            progress.Report((double)(reader.Position - saved.Place.Position) / saved.Length);

            // At the first usage the server ranks the fleet, and reads nothing meanwhile. A small fleet's last parts fit its buffer.
            var awaitsRanking = parts.Current.Usage is not null && !hasSentUsage && saved.End.AssetCount > BackupCheck.MostPieces;
            hasSentUsage |= parts.Current.Usage is not null;
            if (canPause && parts.Current.End is null && (awaitsRanking || terminal.Clock.GetElapsedTime(begun) > LongestCall))
            {
                await IsSentAsync(() => requests.WriteAsync(new() { Name = common.Name, Pause = true }, cancellation));
                break;
            }
        }

        await IsSentAsync(requests.CompleteAsync);
    }
}
