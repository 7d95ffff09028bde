namespace Fleet.Prognostics.Tests.Histories;

public sealed class LifeIdTests
{
    [Fact]
    public void A_null_label_is_refused() => Assert.Throws<ArgumentNullException>("Label", () => new LifeId("pump") { Label = null! });

    /// <summary>Stored models hold these. The values are from the xxHash reference library, for the bytes that release 0.1 hashed.</summary>
    [Fact]
    public void Fingerprints_are_those_of_the_first_release()
    {
        Assert.Equal(-3929263570029525673, new LifeId("pump-3").Fingerprint);
        Assert.Equal(-4390848296864930913, new LifeId("é", "A7", 70, imported: true).Fingerprint);
    }

    [Fact]
    public void Lives_are_numbered_from_1()
    {
        Assert.Equal(new LifeId("pump"), new LifeId("pump") { Number = 1 });
        Assert.Throws<ArgumentOutOfRangeException>("Number", () => new LifeId("pump") { Number = 0 });
    }
}
