using Fleet.Contracts;
using Fleet.Prognostics.Records;

namespace Fleet.Grains.Alerts;

/// <summary>A piece of a fleet's alerts, as a backup holds it.</summary>
/// <param name="Position">The end of the log, which no alert's id is past.</param>
/// <param name="Rules">All of them in the first piece, and none in the others.</param>
/// <param name="Alerts">Some of the open ones.</param>
internal sealed record SavedAlerts(long Position, Rule[] Rules, AlertEntry[] Alerts)
{
    private bool IsSound => Position is >= 0 and < long.MaxValue / 2 && Array.TrueForAll(Alerts, alert => alert.Id > 0 && alert.Id <= Position);

    public static SavedAlerts Read(byte[] piece)
    {
        try
        {
            var saved = RecordReader.Parse(piece, reader =>
            {
                reader.ReadFormat();
                return new SavedAlerts(reader.ReadLong(), reader.ReadList(reader.ReadRule), reader.ReadAlerts());
            });
            return saved.IsSound ? saved : throw new InvalidDataException("Use another backup.");
        }
        catch (InvalidDataException error)
        {
            throw StoredFormat.RefusalOf("The backup of the alerts", error) ?? new(Refusal.Damaged, $"The backup's alerts cannot be read. {error.Message}");
        }
    }

    public byte[] ToBytes() => RecordWriter.ToBytes(writer =>
    {
        writer.WriteInt(StoredFormat.Current);
        writer.WriteLong(Position);
        writer.WriteList(Rules, writer.WriteRule);
        writer.WriteAlerts(Alerts);
    });
}
