using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Tests.Histories;

public sealed class LifeSamplerTests
{
    private static readonly List<Life> Lives = new FleetInService(1, 5000, Scale: 6000).Make().ConvertAll(one => one.Life);

    [Theory]
    [InlineData(200)]
    [InlineData(4999)]
    public void A_sample_keeps_every_failure_and_the_time_at_risk(int most)
    {
        var sample = LifeSampler.Sample(Lives, most);

        Assert.Equal(most, sample.Length);
        Assert.Equal(Lives.Where(life => life.Failed), sample.Where(life => life.Failed));
        Assert.Equal(1, sample.Sum(life => life.Weight * life.End) / Lives.Sum(life => life.End), 0.002);
    }

    [Fact]
    public void Sampling_twice_or_reading_only_some_keeps_both_totals()
    {
        var sample = LifeSampler.Sample(LifeSampler.Sample(Lives, 500), 30);
        var read = LifeSampler.Reweigh([.. sample.Where((_, index) => index % 3 > 0)], sample);

        Assert.Equal(Lives.Count, LifeSampler.Total(read), 1e-6);
        Assert.Equal(Lives.Count(life => life.Failed), LifeSampler.Total(read.Where(life => life.Failed)), 1e-6);
    }

    [Fact]
    public void A_method_that_knows_no_weights_gets_failures_in_their_true_share()
    {
        var kept = LifeSampler.InProportion([.. LifeSampler.Sample(Lives, 1000).OrderByDescending(life => life.Failed)], life => life.Weight, 500);

        Assert.Equal(Lives.Count(life => life.Failed) / 10.0, kept.Count(life => life.Failed), 1.0);
    }
}
