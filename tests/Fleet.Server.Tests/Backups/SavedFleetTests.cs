using Fleet.Contracts;
using Fleet.Grains.Backups;
using Fleet.Grains.Manifests;
using Fleet.Grains.Trainings;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;

namespace Fleet.Server.Tests.Backups;

public sealed class SavedFleetTests
{
    private static readonly DateTimeOffset Trained = DateTimeOffset.UnixEpoch;
    private static readonly FleetDefinition Definition = new() { Signals = ["wear"] };
    private static readonly StoredModel Live = new(4, 44, 1);

    private static readonly FleetManifest Manifest =
        new(new(new("pumps", "1"), 16, 7, TimeAxis.Usage, Live, new Adjustment(0.8, 1.5)), Trained, new(Definition, []))
        {
            Models = [new(Live, Trained, Definition, 20, 0, [], null)],
            LastAttempt = new(Trained, Definition, LibraryDigest: 1, Lives: 20, ""),
            ScoredLives = [5, 6],
        };

    [Theory]
    [InlineData(true, 20, false)]
    [InlineData(true, 21, true)]
    [InlineData(false, 20, true)]
    public void A_restored_fleet_trains_again_only_if_its_library_had_changed(bool isTrained, int lives, bool trains)
    {
        var counts = new IndexCounts(3, 3, lives, 0, LibraryDigest: 2);
        var restored = SavedFleet.Read(new SavedFleet(Manifest, isTrained).ToBytes()).MovedTo(new("copy", "2"), "id")
            .InPlaceOf(null, counts);

        Assert.Equal(trains, IsDue(restored, counts));
        Assert.Equal((4, new Adjustment(0.8, 1.5)), (restored.Live?.Stored.Version, restored.Stamp.Adaptation));
        Assert.Equal([5, 6], restored.ScoredLives);
        Assert.NotEqual(Live.Id, restored.Live?.Stored.Id);
    }

    [Fact]
    public void A_pinned_fleet_whose_live_model_was_lost_trains_again()
    {
        var counts = new IndexCounts(3, 3, 20, 0, LibraryDigest: 2);
        var restored = new SavedFleet(Manifest with { Pinned = true }, true).Without([Live]).InPlaceOf(null, counts);

        Assert.Equal((null, true), (restored.Stamp.Model, IsDue(restored, counts)));
    }

    private static bool IsDue(FleetManifest manifest, IndexCounts counts)
    {
        var policy = new RetrainPolicy(new());
        policy.IsDue(manifest, counts, Trained.AddDays(1));
        return policy.IsDue(manifest, counts, Trained.AddDays(2));
    }
}
