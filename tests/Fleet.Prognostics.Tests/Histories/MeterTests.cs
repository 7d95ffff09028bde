using Fleet.Prognostics.Histories;
using Fleet.Prognostics.Numerics;

namespace Fleet.Prognostics.Tests.Histories;

public sealed class MeterTests
{
    private const double Month = 30 * MeterLog.Day;

    [Theory]
    [InlineData("100 200 300 400", "", 400)]
    [InlineData("100 200 3000 400 500", "Mistyped 3000", 500)]
    [InlineData("1100 1200 130 1400 1500", "Mistyped 130", 1500)]
    [InlineData("1100 1200 1300 1400 15000", "Mistyped 15000", 1500)]
    [InlineData("200 600 1000 14000 1800 2200 26000 3000 34000", "Mistyped 14000, Mistyped 26000, Mistyped 34000", 3400)]
    [InlineData("2000 400 600 800", "Mistyped 2000", 800)]
    [InlineData("11000 1200 1300 1400 1500", "Mistyped 11000", 1500)]
    [InlineData("1100 1200 1300 60 160", "Swapped 60", 1500)]
    [InlineData("1100 1200 1300 1400 100", "Swapped 100", 1500)]
    [InlineData("5100 5200 5300 2000 2100 2200", "Swapped 2000", 5600)]
    [InlineData("100 200 300 90000 90100 90200 90300", "Swapped 90000", 700)]
    [InlineData("100 200 300 1000 1700 2400 3100", "", 3100)]
    [InlineData("100 200 200 200 300", "Idle 200", 300)]
    public void Each_fault_is_told_from_the_others_and_from_heavy_use(string values, string faults, double last)
    {
        var meter = Monthly(values);

        Assert.Equal(faults, string.Join(", ", meter.Corrections.Select(correction => $"{correction.Fault} {correction.Reading.Value}")));
        Assert.Equal(last, meter.UsageAt(values.Count(' '.Equals) * Month), 1e-9);
    }

    [Fact]
    public void The_rate_is_that_between_readings_and_not_that_since_the_installation() =>
        Assert.Equal(150, new Meter([new(100 * Month, 10_000), new(102 * Month, 10_300)], installed: 0, []).Rate * Month, 1e-9);

    [Fact]
    public void A_machine_that_stands_idle_has_no_rate_unless_it_has_come_back_from_as_long_a_rest()
    {
        Assert.Equal(0, Monthly("100 200 300 300 300").Rate);
        Assert.Equal(50 / Month, Monthly("0 100 100 100 200 300 400 400 400").Rate, 1e-15);
    }

    [Fact]
    public void Before_its_first_reading_a_meter_counts_from_the_installation_unless_it_is_older_or_younger_than_its_machine()
    {
        Assert.Equal(500, Monthly("1000 1100 1200", installed: -16 * Month).UsageAt(-8 * Month), 1e-9);
        Assert.Equal(-3000, Monthly("0 100 200", installed: -30 * Month).UsageAt(-30 * Month), 1e-9);
        Assert.Equal(8900, Monthly("9000 9100 9200", installed: -2 * Month).UsageAt(-Month), 1e-9);
    }

    [Fact]
    public void A_meter_that_stands_still_while_its_machine_goes_on_failing_is_stuck()
    {
        var stuck = Monthly("100 200 300 300 300 300 300", failures: [4.5 * Month, 5.5 * Month]);

        Assert.Equal(MeterFault.Stuck, Assert.Single(stuck.Corrections).Fault);
        Assert.Equal(700, stuck.UsageAt(6 * Month), 1e-9);
        Assert.Equal(900, Monthly("100 200 300 300 300 300 300 400 500", failures: [5.5 * Month]).UsageAt(8 * Month), 1e-9);
        Assert.False(Monthly("0 0 0 0 0", installed: -Month, failures: [2.5 * Month, 3.5 * Month]).HasRate);
    }

    [Fact]
    public void A_machine_that_failed_for_good_had_run_up_all_that_its_meter_then_shows()
    {
        Assert.Equal(250, Monthly("100 200 250 250").UsageAtFailure(1.5 * Month));
        Assert.Equal(250, Monthly("100 200 300 400").UsageAtFailure(1.5 * Month));
    }

    [Fact]
    public void Random_faults_and_any_order_of_arrival_leave_the_usage_within_a_few_days_of_the_truth()
    {
        for (var seed = 0; seed < 300; seed++)
        {
            var random = Seeds.Stream(seed);
            var (pace, swap, error) = (50 + (500 * random.NextDouble()), random.Next(8, 25), random.Next(28, 39));
            var truth = new double[40];
            for (var month = 1; month < truth.Length; month++)
            {
                truth[month] = truth[month - 1] + (pace * (0.8 + (0.4 * random.NextDouble())));
            }

            MeterReading[] readings =
                [.. truth.Select((usage, month) => new MeterReading(month * Month, (usage - (month > swap ? truth[swap] : 0)) * (month == error ? 10 : 1)))];
            random.Shuffle(readings);
            var log = new MeterLog();
            Array.ForEach(readings, reading => log.Merge(reading));
            var meter = new Meter(log.InOrder, installed: null, []);

            Assert.Equal([MeterFault.Swapped, MeterFault.Mistyped], meter.Corrections.Select(correction => correction.Fault));
            Assert.All(truth.Index(), point => Assert.Equal(point.Item, meter.UsageAt(point.Index * Month), 0.45 * pace));
        }
    }

    private static Meter Monthly(string values, double? installed = null, double[]? failures = null) =>
        new([.. values.Split(' ').Select((value, month) => new MeterReading(month * Month, int.Parse(value, null)))], installed, failures ?? []);
}
