using System.Security.Cryptography;
using Fleet.Cli.Backups;
using Fleet.Prognostics;
using Fleet.Translation.Backups;
using Fleet.V1;
using Google.Protobuf;

namespace Fleet.Server.Tests.Backups;

public sealed class BackupFileTests
{
    private static readonly BackupPart Start = new()
    {
        Start = new() { Format = 1, Id = "id", Fleet = new() { Name = "fleets/pumps" }, State = ByteString.CopyFrom(1) },
    };

    private static readonly BackupPart[] Parts =
    [
        Start,
        new() { Assets = new() { Pieces = { Piece(times: 2) } } },
        new() { End = new() { PartCount = 2, AssetCount = 1, ReadingCount = 2 } },
    ];

    [Fact]
    public void The_file_is_laid_out_as_the_manual_says()
    {
        List<byte> expected = [.. "FLEETBAK"u8, 1, 0, 0, 0];
        var digest = expected.ToArray();
        foreach (var block in Parts.Select(part => part.ToByteArray()).Append([]))
        {
            digest = SHA256.HashData([.. digest, .. block]);
            expected.AddRange([(byte)block.Length, 0, 0, 0, .. block, .. digest]);
        }

        Assert.Equal(expected, FileOf(Parts.Select(part => part.ToByteArray())));
        Assert.Equal("pumps", Assert.Single(Check([.. expected])).Name);
    }

    [Fact]
    public void Every_cut_every_flipped_bit_and_any_added_byte_is_refused()
    {
        var sound = FileOf(Parts.Select(part => part.ToByteArray()));
        var cuts = Enumerable.Range(0, sound.Length).Select(length => sound[..length]);
        var flips = from at in Enumerable.Range(0, sound.Length)
                    from bit in Enumerable.Range(0, 8)
                    select (byte[])[.. sound[..at], (byte)(sound[at] ^ (1 << bit)), .. sound[(at + 1)..]];

        Assert.All(cuts.Concat(flips).Append([.. sound, 0]), harmed => Assert.Throws<FleetException>(() => Check(harmed)));
    }

    [Theory]
    [InlineData(1000, 1, true)]
    [InlineData(1001, 1, false)]
    [InlineData(1, 500_000, true)]
    [InlineData(1, 500_001, false)]
    public void A_part_has_a_limit_on_its_assets_and_its_numbers(int pieces, int times, bool fits)
    {
        var check = new BackupCheck();
        check.Take(Start);

        var fault = Record.Exception(() =>
            check.Take(new() { Assets = new() { Pieces = { Enumerable.Repeat(Piece(times), pieces) } } }));

        Assert.Equal(fits ? null : typeof(InvalidDataException), fault?.GetType());
    }

    internal static byte[] FileOf(IEnumerable<byte[]> blocks)
    {
        using var file = new MemoryStream();
        var writer = new BackupWriter(file);
        blocks.ToList().ForEach(block => writer.WriteBlock(block));
        writer.Finish();
        return file.ToArray();
    }

    private static List<FleetInBackup> Check(byte[] bytes) =>
        new BackupReader(new MemoryStream(bytes), "file").Check(_ => { }, Token);

    private static AssetPiece Piece(int times) =>
        new() { Asset = "a", Series = { new Series { Times = { Enumerable.Range(1, times).Select(time => (double)time) } } } };
}
