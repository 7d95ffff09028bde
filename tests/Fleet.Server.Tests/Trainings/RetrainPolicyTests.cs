using Fleet.Contracts;
using Fleet.Grains.Manifests;
using Fleet.Grains.Trainings;
using Fleet.Prognostics;
using Fleet.Prognostics.Calibration;

namespace Fleet.Server.Tests.Trainings;

public sealed class RetrainPolicyTests
{
    private static readonly DateTimeOffset Start = DateTimeOffset.UnixEpoch;
    private static readonly FleetDefinition Definition = new() { Signals = ["wear"] };
    private static readonly StoredModel Stored = new(1, 1, 1);

    private static readonly FleetManifest Trained =
        new FleetManifest(new(new("pumps", "1"), 1, 1, TimeAxis.Usage, null, Adjustment.None), Start, new(Definition, []))
            .With(new ModelEntry(Stored, Start, Definition, 100, 0, [], null))
            .WithLive(Stored) with
        { LastAttempt = new(Start, Definition, LibraryDigest: 100, Lives: 100, "") };

    [Fact]
    public void An_unchanged_library_is_never_trained_again() => Assert.Null(FirstDue(Trained, _ => 100));

    [Fact]
    public void A_tenth_more_lives_is_trained_once_the_library_stands_still() => Assert.Equal(5, FirstDue(Trained, _ => 110));

    [Fact]
    public void A_smaller_change_waits_an_hour() => Assert.Equal(3600, FirstDue(Trained, _ => 101));

    [Fact]
    public void A_library_that_never_stands_still_waits_two_minutes() => Assert.Equal(120, FirstDue(Trained, second => 110 + second));

    [Fact]
    public void A_changed_definition_is_trained() =>
        Assert.Equal(5, FirstDue(Trained.With(new FleetSettings(Definition with { Risk = 0.05 }, [])), _ => 100));

    [Fact]
    public void A_pinned_fleet_is_left_alone() => Assert.Null(FirstDue(Trained with { Pinned = true }, _ => 500));

    [Theory]
    [InlineData(false, false, true, 2, false)]
    [InlineData(false, false, false, 1, false)]
    [InlineData(false, false, null, 2, false)]
    [InlineData(false, true, true, 1, true)]
    [InlineData(false, true, null, 1, true)]
    [InlineData(true, true, null, 2, false)]
    public void A_model_goes_live_where_it_was_asked_for_or_else_is_no_worse_and_meets_no_pin(
        bool requested, bool pinned, bool? noWorse, int live, bool staysPinned)
    {
        var entry = new ModelEntry(new(2, 2, 1), Start, Definition, 110, 0, [], null);
        var next = RetrainPolicy.Promote(Trained with { Pinned = pinned }, entry, requested, noWorse is { } found ? new(found, "") : null);
        Assert.Equal((2, live, staysPinned), (next.Models.Length, next.Stamp.Model!.Version, next.Pinned));
    }

    private static int? FirstDue(FleetManifest manifest, Func<int, int> livesAt)
    {
        var policy = new RetrainPolicy(new());
        return Enumerable.Range(0, 10_000).Cast<int?>().FirstOrDefault(second =>
            policy.IsDue(manifest, new(1, 1, livesAt(second!.Value), 0, (ulong)livesAt(second.Value)), Start.AddSeconds(second.Value)));
    }
}
