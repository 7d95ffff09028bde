using Fleet.Files.Loading;
using Fleet.Prognostics;

namespace Fleet.Files.Tests.Lives;

public sealed class ResampleTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("mean", 4, 9)]
    [InlineData("max", 7, 9)]
    [InlineData("rms", 5, 9)]
    [InlineData("last", 1, 9)]
    [InlineData("kurtosis", 1, double.NaN)]
    public void A_step_has_the_time_of_its_last_row_in_any_order(string summary, double first, double second) => Assert.Equal(
        [$"a 8: {first}", $"a 10: {second}"], Readings([desk.Save("asset,time,x\na,5,1\na,10,9\na,8,\na,0,7\n")], "resample=10", $"summary={summary}"));

    // A sine of amplitude A has the root mean square A / sqrt(2) and the kurtosis 1.5, whatever its offset.
    [Fact]
    public void A_snapshot_is_one_reading_of_its_folder_at_the_number_in_its_name()
    {
        foreach (var (bearing, number) in new[] { (1, 2), (1, 10), (2, 2) })
        {
            Directory.CreateDirectory(Path.Combine(desk.Folder, $"b{bearing}"));
            var waves = Enumerable.Range(0, 64).Select(sample => (sample, Value: bearing * number * Math.Sin(sample * Math.PI / 8)));
            var rows = waves.Select(wave => $"{wave.sample / 64.0},{wave.Value},{1e6 + wave.Value}\n");
            desk.Save($"time,acc (g),raw\n{string.Concat(rows)}", $"b{bearing}/acc_{number:000}.csv");
        }

        using var files = desk.Open(new([], [], [desk.Folder]), "resample=file", "summary=rms,kurtosis");
        var entries = files.Current().ToLookup(entry => entry.Kind);

        Assert.Equal(["acc_kurtosis (g)", "acc_rms (g)", "raw_kurtosis", "raw_rms"], files.Definition.Signals);
        Assert.Equal([("b1", 2.0), ("b1", 10), ("b2", 2)], entries[EntryKind.Reading].Select(entry => (entry.Asset, entry.Time.Value)));
        Assert.Equal([2, 10, 4], entries[EntryKind.Reading].Select(entry => Math.Round(entry.Values[1] * Math.Sqrt(2), 9)));
        Assert.All(entries[EntryKind.Reading], entry => Assert.Equal((1.5, 1.5), (Math.Round(entry.Values[0], 9), Math.Round(entry.Values[2], 6))));
        Assert.Equal(3 * 63, entries[EntryKind.Ignored].Sum(entry => entry.Count));
    }

    [Theory]
    [InlineData("P1_2024.01.31.14.30.00.csv", 1706711400)]
    [InlineData("P1_31.01.2024 14-30.csv", 1706711400)]
    [InlineData("P1_01_02_2024_01_31.csv", 1706659200)]
    [InlineData("P1_17_ch2_25.6kHz_1800rpm.csv", 17)]
    public void A_date_or_a_number_in_the_name_of_a_snapshot_is_its_time(string name, int time) =>
        Assert.Equal([$"P1 {time}: 2"], Readings([desk.Save("x\n1\n3\n", name)], "resample=file", "asset-pattern=(P1)_"));

    [Fact]
    public void Snapshots_need_no_ending_and_two_series_in_a_folder_get_a_warning()
    {
        desk.Save("1\n3\n", "2024.01.31.14.30.00");
        Assert.EndsWith(" 1706711400: 2", Assert.Single(Readings([desk.Folder], "resample=file")));
        Assert.DoesNotContain(desk.Notes, note => note.Contains("Warning"));

        desk.Save("70\n71\n", "temp_2024-02-01.csv");
        Assert.Equal(2, Readings([desk.Folder], "resample=file").Length);
        Assert.Contains(desk.Notes, note => note.Contains("are taken as snapshots of one asset"));
    }

    [Theory]
    [InlineData("1min")]
    [InlineData("1", "time-unit=minutes")]
    public void Tags_with_their_own_timestamps_become_one_reading_also_across_files(string step, params string[] flags)
    {
        string[] paths =
        [
            desk.Save("asset,time,tag,value\na,2024-01-01 00:00:01,dp,1\na,2024-01-01 00:01:01,dp,2\n", "dp.csv"),
            desk.Save("asset,time,tag,value\na,2024-01-01 00:00:02,flow,60\na,2024-01-01 00:01:02,flow,61\n", "flow.csv"),
        ];

        Assert.Equal(["a 1704067202: 1 60", "a 1704067262: 2 61"], Readings(paths, [$"resample={step}", .. flags]));
    }

    [Fact]
    public void A_summary_can_be_the_indicator_and_a_condition_keeps_its_mean()
    {
        var path = desk.Save("asset,time,x,load\na,1,1,10\na,2,7,30\n");

        Assert.Equal(["a 2: 5 20"], Readings([path], "resample=10", "summary=max,rms", "indicator=x_rms", "conditions=load"));
        Assert.Equal(["a 2: 7 5"], Readings([path], "resample=10", "summary=max,rms", "signals=3"));
    }

    [Fact]
    public void No_reading_mixes_a_worn_part_with_the_next()
    {
        var flagged = desk.Save("asset,time,x,failure\na,1,7,0\na,2,9,0\na,3,10,1\na,4,1,0\na,5,3,0\n", "flagged.csv");
        var plain = desk.Save("asset,time,x\na,1,7\na,2,9\na,3,11\na,4,1\na,5,3\n", "plain.csv");
        using var files = desk.Open(new([], [desk.Save("asset,time,event\na,3,failed\na,4,installed\n")], [plain]), "resample=10");

        Assert.Equal(["a 2: 8", "a 3: 10", "a 3 Failed", "a 5: 2"], desk.ReadFile(flagged, "resample=10")[..4]);
        Assert.Equal(["a 3: 9", "a 5: 2"], files.Current().Where(entry => entry.IsReading).Select(Desk.Spell));
    }

    [Fact]
    public void A_few_bad_rows_among_many_do_not_refuse_the_few_readings_that_are_left()
    {
        var rows = Enumerable.Range(0, 1000).Select(time => $"a,{time},{(time % 50 == 7 ? "x" : $"{time % 3}")}\n");
        desk.Load(new([desk.Save($"asset,time,x\n{string.Concat(rows)}")], [], []), "resample=500");

        Assert.Contains("History: 1,000 rows: 2 read, 0 repeated, 20 rejected, 978 ignored.", desk.Notes);
    }

    [Fact]
    public void A_host_may_limit_the_memory_of_the_steps()
    {
        var path = desk.Save($"asset,time,x\n{string.Concat(Enumerable.Range(0, 9000).Select(time => $"a,{time},{time % 7}\n"))}");
        var options = Files.Formats.ReadOptions.FromMap([new("resample", "1")]);
        using var files = FleetFiles.Open(new([], [], [path]), options, new(), new(desk.Notes.Add) { ResamplingBytes = 1 << 20 });

        Assert.Contains("1 MiB", Assert.Throws<FleetException>(() => files.Current().ToList()).Message);
    }

    [Theory]
    [InlineData("resample=0", "a step above 0")]
    [InlineData("resample=5m", "10min")]
    [InlineData("resample=1h", "the times are usage")]
    [InlineData("resample=file", "no number or date in its name")]
    [InlineData("summary=median", "mean, max, rms, kurtosis, last")]
    public void What_cannot_be_done_is_refused_with_the_remedy(string flag, string remedy) => Assert.Contains(remedy, desk.Refusal("time,x\n1,2\n", flag));

    private string[] Readings(string[] paths, params string[] flags)
    {
        using var files = desk.Open(new([], [], paths), flags);
        return [.. files.Current().Where(entry => entry.IsReading).Select(Desk.Spell)];
    }
}
