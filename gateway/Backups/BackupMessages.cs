using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Translation;
using Fleet.V1;

namespace Fleet.Gateway.Backups;

/// <summary>Assets as a backup has them, and back.</summary>
internal static class BackupMessages
{
    private const int EventsInPiece = 1000;

    public static IEnumerable<AssetPiece> ToPieces(this AssetExtract extract, AssetKey asset)
    {
        var events = extract.Events.Select(saved => saved.Event.ToMessage("", saved.Label)).Chunk(EventsInPiece);
        var runs = extract.Runs.Select(run =>
            new Series { Life = run.Label, Times = { run.Times }, Values = { run.Values } });
        return (extract is { Runs: [], Registration: null } ? events : events.DefaultIfEmpty([])).Select((some, position) => new AssetPiece
        {
            Asset = asset.Name,
            History = asset.Imported,
            Columns = { extract.Columns },
            Series = { position == 0 ? runs : [] },
            Events = { some },
            Registration = position == 0 ? extract.Registration?.ToMessage("") : null,
        });
    }

    public static AssetWrite ToWrite(this AssetPiece piece)
    {
        var width = piece.Columns.Count;
        var readings = piece.Series.SelectMany(run =>
        {
            double[] values = [.. run.Values];
            return run.Times.Select((time, row) =>
                new LabelledReading(run.Life, new(time, values.AsSpan(row * width, width).ToArray())));
        });
        var events = piece.Events.Select(saved => new LabelledEvent(saved.Life, saved.ToEvent()));
        var asset = new AssetKey(piece.Asset, piece.History);
        return new(asset, [.. piece.Columns], [.. readings], [.. events], Replace: false)
        {
            Restores = true,
            Registrations = piece.Registration is { } registration ? [registration.ToRegistration()] : null,
        };
    }

    public static UsagePiece ToPiece(this AssetUsage saved)
    {
        var piece = new UsagePiece { Asset = saved.Asset };
        if (saved.Usage.Counter is { } counter)
        {
            (piece.Life, piece.Counter, piece.CounterSeconds) = counter;
        }

        OptionalField.Set(saved.Usage.Rate, value => piece.Rate = value);
        return piece;
    }

    public static AssetUsage ToUsage(this UsagePiece piece) => new(
        piece.Asset,
        new(piece.HasRate ? piece.Rate : null, piece.HasCounter ? new(piece.Life, piece.Counter, piece.CounterSeconds) : null));
}
