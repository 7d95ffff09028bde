using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Grains.Records;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Backups;

/// <summary>A manifest as a backup holds it, and the rules by which it becomes that of a restored fleet.</summary>
/// <param name="Manifest">As it was stored.</param>
/// <param name="IsTrained">Whether the library was still the one of the last training. Its digest does not survive a
/// restore.</param>
internal sealed record SavedFleet(FleetManifest Manifest, bool IsTrained)
{
    /// <exception cref="InvalidDataException">The bytes are no such state, or are from a later release.</exception>
    public static SavedFleet Read(byte[] state)
    {
        var saved = RecordReader.Parse(state, reader =>
        {
            reader.ReadFormat();
            return new SavedFleet(ManifestRecords.ReadManifest(reader), reader.ReadBool());
        });
        var definitions = saved.Manifest.Models.Select(model => model.Definition).Append(saved.Manifest.Settings.Definition);
        return definitions.SelectMany(DefinitionRules.Check).ToList() is [var violation, ..]
            ? throw new InvalidDataException(violation.Message)
            : saved;
    }

    public byte[] ToBytes() => RecordWriter.ToBytes(writer =>
    {
        writer.WriteInt(StoredFormat.Current);
        ManifestRecords.Write(writer, Manifest);
        writer.WriteBool(IsTrained);
    });

    /// <summary>The same fleet with records of its own, which share no key with those of the original.</summary>
    public SavedFleet MovedTo(FleetKey fleet, string backup)
    {
        var models = Array.ConvertAll(Manifest.Models, model =>
            model with { Stored = model.Stored with { Id = RecordStore.NewId() } });
        var live = Array.Find(models, model => model.Stored.Version == Manifest.Stamp.Model?.Version)?.Stored;
        var stamp = Manifest.Stamp with { Fleet = fleet, Model = live };
        return this with { Manifest = Manifest with { Stamp = stamp, Models = models, Garbage = [], RestoredFrom = backup } };
    }

    /// <summary>A fleet that loses its live model trains again by itself.</summary>
    public SavedFleet Without(StoredModel[] lost)
    {
        var rest =
            Manifest with { Models = Array.FindAll(Manifest.Models, model => !lost.Contains(model.Stored)), Garbage = lost };
        return this with
        {
            Manifest = lost.Contains(rest.Stamp.Model) ? rest.WithLive(null) with { Pinned = false, LastAttempt = null } : rest,
        };
    }

    /// <summary>
    /// The manifest to commit. No etag of the fleet that it replaces fits it, and that fleet's requests are answered.
    /// </summary>
    public FleetManifest InPlaceOf(FleetManifest? replaced, IndexCounts counts) => Manifest with
    {
        Revision = Math.Max(Manifest.Revision, (replaced?.Revision ?? 0) + 1),
        Requested = replaced?.Requested ?? 0,
        Answered = new(replaced?.Requested ?? 0, 0, "The fleet was restored from a backup meanwhile. Train it again."),
        LastAttempt = IsTrained && Manifest.LastAttempt is { } attempt && attempt.Lives == counts.Lives
            ? attempt with { LibraryDigest = counts.LibraryDigest }
            : Manifest.LastAttempt,
    };
}
