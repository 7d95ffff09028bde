using Fleet.Contracts;
using Fleet.Grains.Index;
using Fleet.Prognostics;
using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Records;

namespace Fleet.Server.Tests.Index;

public sealed class AssetRowTests
{
    private static readonly AssetKey Pump = new("pump", false);
    private static readonly Outlook Running = new(1, 1, "", 130, 100, PrognosisStatus.Ok, "", null);

    [Fact]
    public void A_row_of_the_first_release_gives_lives_that_were_watched_from_their_start()
    {
        var records = new AssetRow(Pump, 130, 7, [new("", 1, 0, 100, true)], Running).Records();

        Assert.Equal(
            [(1, true, 0.0, 100.0), (2, false, 100.0, 130.0)],
            records.Select(life => (life.Id.Number, life.Failed, life.Readings!.Value.First.Value, life.LastTime.Value)));
    }

    [Fact]
    public void An_asset_that_could_never_be_read_is_no_survivor() =>
        Assert.Empty(new AssetRow(Pump, 0, 0, [], Running with { Time = 0, Start = 0 }).Records());

    [Fact]
    public void History_has_the_attributes_of_the_asset_with_its_name_unless_it_has_its_own()
    {
        AssetRow[] rows =
        [
            new(Pump with { Imported = true }, 0, 1, [new("", 1, 0, 5, true)], null) { Registration = Of(("maker", "own")) },
            new(new("valve", true), 0, 2, [new("", 1, 0, 5, true)], null),
            new(Pump, 0, 3, [], null) { Registration = Of(("maker", "register"), ("site", "north")) },
        ];

        Assert.Equal([Of(("maker", "own"), ("site", "north")), Registration.None], AssetRow.RecordsOf(rows).Select(life => life.Registration));
    }

    [Fact]
    public void A_stored_row_reads_back_with_every_field()
    {
        var ended = new EndedLife("", 1, 0, 100, true) { Readings = new(new(4), new(99), 17), Entry = 3, LastSound = 90, Count = 5, Assumed = true };
        var row = new AssetRow(Pump, 20, 7, [ended], Running)
        {
            Registration = Of(("site", "north")) with { ObservedFrom = new(2) },
            Readings = new(new(110), new(130), 3),
            HasDetails = true,
        };

        var bytes = RecordWriter.ToBytes(writer => RowRecords.Write(writer, [new Slot(0, Pump) { Row = row }], withRows: true));

        var read = RecordReader.Parse(bytes, RowRecords.Read)[0]!.Row!;
        Assert.Equal(row.Lives, read.Lives);
        Assert.Equal(row, read with { Lives = row.Lives });
    }

    [Fact]
    public void Rows_share_their_text_and_a_new_registration_changes_the_digest()
    {
        var table = new ShardTable();
        Registration Set(string asset, long revision, string power)
        {
            var slot = table.FindOrAdd(new(asset, false));
            table.Set(slot, new(slot.Asset, 0, revision, [], null) { Registration = Of(("site", new('n', 5)), ("power", power)) });
            return slot.Registration!;
        }

        var (first, like, other) = (Set("a", 1, "5"), Set("b", 2, "5"), Set("c", 4, "6"));
        var digest = table.Counts.LibraryDigest;
        Set("c", 8, "7");

        Assert.Same(first, like);
        Assert.Same(first.Attributes["site"], other.Attributes["site"]);
        Assert.NotEqual(digest, table.Counts.LibraryDigest);
    }

    private static Registration Of(params (string Name, string Value)[] attributes) => new(attributes.ToDictionary());
}
