namespace Fleet.Prognostics.Tests.Models;

public sealed class ModelTests
{
    private static readonly WearingFleet Fleet = new();
    private static readonly FleetDefinition ByAge = Fleet.Definition("survival");

    [Fact]
    public void A_saved_model_with_any_byte_changed_lost_or_added_is_refused()
    {
        var saved = ByAge.Train(Fleet.Lives(3)).Save();

        Assert.All(Enumerable.Range(0, saved.Length), at =>
        {
            Assert.Throws<InvalidDataException>(() => Model.Load((byte[])[.. saved[..at], (byte)(saved[at] ^ 1), .. saved[(at + 1)..]]));
            Assert.Throws<InvalidDataException>(() => Model.Load(saved.AsMemory(0, at)));
        });
        Assert.Throws<InvalidDataException>(() => Model.Load((byte[])[.. saved, 0]));
    }

    [Fact]
    public void A_model_from_a_later_release_is_refused_as_such()
    {
        var saved = ByAge.Train(Fleet.Lives(3)).Save();
        saved[0] = 126;

        Assert.Contains("format 63", Assert.Throws<InvalidDataException>(() => Model.Load(saved)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_life_that_stands_twice_is_refused_by_name()
    {
        var error = Assert.Throws<FleetException>(() => ByAge.Train([.. Fleet.Lives(3), Fleet.Life(1)]));

        Assert.Contains("unit-0001 stands twice", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_direction_that_could_not_be_loaded_again_is_refused() =>
        Assert.Throws<FleetException>(() => (ByAge with { Direction = (Direction)7 }).Train(Fleet.Lives(3)));

    [Fact]
    public void Changing_the_callers_lists_after_training_leaves_the_model_alone()
    {
        var (signals, settings) = (new List<string> { "wear" }, new Dictionary<string, string>());
        var model = (ByAge with { Signals = signals, Settings = settings }).Train(Fleet.Lives(3));
        var saved = model.Save();

        signals.Add("heat");
        settings["forest.trees"] = "7";

        Assert.Equal(saved, model.Save());
    }
}
