using Fleet.Contracts;
using Fleet.Gateway.Api;
using Fleet.Translation;
using Fleet.V1;

namespace Fleet.Gateway.Backups;

/// <summary>Assets as a backup has them, and back.</summary>
internal static class BackupMessages
{
    /// <summary>With the longest texts, so many still take less than a part may.</summary>
    private const int EventsInPiece = 200;

    public static IEnumerable<AssetPiece> ToPieces(this AssetExtract extract, AssetKey asset)
    {
        static IEnumerable<Event[]> InPieces(LabelledEvent[] events) => events.Select(saved => saved.Event.ToMessage("", saved.Label)).Chunk(EventsInPiece);

        var events = InPieces(extract.Events);
        var runs = extract.Runs.Select(run =>
            new Series { Life = run.Label, Times = { run.Times }, Values = { run.Values } });
        var pieces = (extract is { Runs: [], Registration: null } ? events : events.DefaultIfEmpty([])).Select((some, position) => new AssetPiece
        {
            Series = { position == 0 ? runs : [] },
            Events = { some },
            Registration = position == 0 ? extract.Registration?.ToMessage("") : null,
            EndsByRule = position == 0 && extract.Import.EndsByRule,
            Unfinished = position == 0 && extract.Import.IsUnfinished,
            AlsoCurrent = position == 0 && extract.Import.IsAlsoCurrent,
            MovedLives =
            {
                from life in (position == 0 ? extract.MovedLives : null) ?? []
                select new V1.MovedLife { Life = life.Label, First = life.First.Value, End = life.End.Value, Recorded = life.IsRecorded },
            },
            DownsampledPeriods =
            {
                from period in (position == 0 ? extract.Downsampled : null) ?? []
                select new V1.DownsampledPeriod { Life = period.Label, First = period.First, Last = period.Last, Step = period.Step },
            },
        });
        AssetPiece[] meter = extract.Meter is { } readings ? [new() { MeterReadings = { readings.Select(reading => reading.ToMessage("")) } }] : [];
        foreach (var piece in pieces.Concat(meter).Concat(InPieces(extract.Retractions ?? []).Select(some => new AssetPiece { RetractedEvents = { some } })))
        {
            (piece.Asset, piece.History) = (asset.Name, asset.Imported);
            piece.Columns.AddRange(extract.Columns);
            yield return piece;
        }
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
        var asset = new AssetKey(piece.Asset, piece.History);
        return new(asset, [.. piece.Columns], [.. readings], [.. piece.Events.Where(saved => !saved.Derived).Select(ToLabelled)], Replace: false)
        {
            Restores = true,
            Import = piece.Unfinished || piece.EndsByRule || piece.AlsoCurrent ? new(piece.Unfinished, piece.EndsByRule, piece.AlsoCurrent) : null,
            MovedLives = piece.MovedLives.Count == 0 ? null
                : [.. piece.MovedLives.Select(life => new Prognostics.Histories.MovedLife(life.Life, new(life.First), new(life.End), life.Recorded))],
            Downsampled = piece.DownsampledPeriods.Count == 0 ? null
                : [.. piece.DownsampledPeriods.Select(saved => new Contracts.DownsampledPeriod(saved.Life, saved.First, saved.Last, saved.Step, saved.First))],
            Registrations = piece.Registration is { } registration ? [registration.ToRegistration()] : null,
            MeterReadings = piece.MeterReadings.Count > 0 ? [.. piece.MeterReadings.Select(HistoryMessages.ToMeterReading)] : null,
            Retractions = [.. piece.RetractedEvents.Select(ToLabelled)],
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

    private static LabelledEvent ToLabelled(Event saved) => new(saved.ToLabel(), saved.ToEvent());
}
