using System.Buffers.Binary;
using System.Security.Cryptography;
using Fleet.Prognostics;
using Fleet.Translation.Backups;
using Fleet.V1;
using Google.Protobuf;

namespace Fleet.Cli.Backups;

/// <summary>One fleet of a backup file, which has been checked.</summary>
internal sealed record FleetInBackup(
    BackupStart Start, BackupEnd End, IReadOnlyList<string> Losses, BackupPlace Place, long Length)
{
    public string Name => ResourceNames.IdOf(Start.Fleet.Name);
}

/// <summary>Reads a backup file, a block at a time. No part is given out before its digest is checked.</summary>
internal sealed class BackupReader(Stream file, string name)
{
    private byte[] digest = [];

    public long Position => file.Position;

    /// <summary>Reads and checks the whole file.</summary>
    /// <exception cref="FleetException">It is no backup, is not whole, or is from a later release.</exception>
    public List<FleetInBackup> Check(Action<double> report, CancellationToken cancellation)
    {
        ReadHeader();
        var fleets = new List<FleetInBackup>();
        for (var place = new BackupPlace(Position, digest); ReadPart() is { } first; place = new(Position, digest))
        {
            var (check, losses, part) = (new BackupCheck(), new List<string>(), first);
            DemandKnown(first.Start?.Format ?? 0, BackupCheck.Format);
            for (Take(check, part); !check.HasEnded; Take(check, part))
            {
                cancellation.ThrowIfCancellationRequested();
                report((double)Position / file.Length);
                part = ReadPart() ?? throw Damaged("ends within a fleet");
                losses.AddRange(part.HasLoss ? [part.Loss] : []);
            }

            fleets.Add(new(new(first.Start) { State = ByteString.Empty }, part.End, losses, place, Position - place.Position));
        }

        return Position < file.Length ? throw Damaged($"goes on after its end, at byte {Position}")
            : fleets.DistinctBy(fleet => fleet.Name).Count() < fleets.Count ? throw Damaged("holds a fleet twice")
            : fleets;
    }

    public IEnumerable<BackupPart> PartsOf(FleetInBackup fleet)
    {
        (file.Position, digest) = fleet.Place;
        while (Position < fleet.Place.Position + fleet.Length)
        {
            yield return ReadPart() ?? throw Damaged("was changed while it was read");
        }
    }

    private void Take(BackupCheck check, BackupPart part)
    {
        try
        {
            check.Take(part);
        }
        catch (InvalidDataException fault)
        {
            throw new FleetException($"{name}, before byte {Position}: {fault.Message}", fault);
        }
    }

    private void ReadHeader()
    {
        digest = new byte[BackupFrames.HeaderLength];
        var length = file.ReadAtLeast(digest, digest.Length, throwOnEndOfStream: false);
        if (!digest.AsSpan().StartsWith(BackupFrames.Signature))
        {
            throw new FleetException(digest is [0x1F, 0x8B, ..] or [0x50, 0x4B, ..] or [0x28, 0xB5, ..]
                ? $"{name} is compressed. Unpack it first."
                : $"{name} is not a backup of Fleet. Give a file that 'fleet backup' wrote.");
        }

        var format = BinaryPrimitives.ReadInt32LittleEndian(digest.AsSpan(BackupFrames.Signature.Length));
        DemandKnown(length == digest.Length ? format : 0, BackupFrames.Format);
    }

    private void DemandKnown(int format, int newest)
    {
        if (format > newest)
        {
            throw new FleetException(
                $"{name} has format {format}, and this release reads up to {newest}. Use a later release of Fleet.");
        }
    }

    /// <summary>Null at the empty block that ends the file.</summary>
    private BackupPart? ReadPart()
    {
        var start = Position;
        var length = BinaryPrimitives.ReadInt32LittleEndian(Read(sizeof(int)));
        var content = length is >= 0 and <= BackupFrames.LargestBlock ? Read(length) : throw Altered();
        digest = BackupFrames.Digest(digest, content);
        if (!Read(SHA256.HashSizeInBytes).AsSpan().SequenceEqual(digest))
        {
            throw Altered();
        }

        try
        {
            return length == 0 ? null : BackupPart.Parser.ParseFrom(content);
        }
        catch (InvalidProtocolBufferException)
        {
            throw Altered();
        }

        FleetException Altered() => Damaged($"is damaged or was altered, in the block at byte {start}");
    }

    private byte[] Read(int length)
    {
        var bytes = length <= file.Length - Position
            ? new byte[length]
            : throw Damaged($"is cut short or damaged, at byte {Position}");
        file.ReadExactly(bytes);
        return bytes;
    }

    private FleetException Damaged(string fault) => new($"{name} {fault}. Copy it again, or use another backup.");
}
