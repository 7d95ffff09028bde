using System.Globalization;
using System.IO.Compression;
using Fleet.Prognostics;

namespace Fleet.Files.Tests;

/// <summary>Other people's files, as they publish them, against a plain split of each line.</summary>
public sealed class PublicDataTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    // Columns count from 0, and -1 is the file's name. The signals are the columns of the definition, in its order.
    [Theory]
    [InlineData("cmapss/test_FD001.txt.gz", ' ', 0, 1, "2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25")]
    [InlineData("virkler/virkler_long.csv", ',', 0, 1, "2")]
    [InlineData("severson/capacity_long.csv", ',', 0, 1, "2")]
    [InlineData("esslingen-filters/filter-001.csv.gz", ',', -1, 8, "7 1 2 3 6 4 5")]
    [InlineData("small/AlloyA.csv", ',', 1, 2, "0")]
    [InlineData("small/GaAsLaser.csv", ',', 1, 2, "0")]
    [InlineData("small/DeviceB.csv", ',', 1, 2, "3 0")]
    [InlineData("formats/nasa-batteries/B0006.csv", ',', -1, 0, "4 2 1 3")]
    [InlineData("formats/skab-pump.csv", ';', -1, 0, "1 2 3 4 5 6 7 8")]
    [InlineData("formats/backblaze-drives.csv", ',', 1, 0, "3 6 14 20 50 56")]
    [InlineData("formats/nasa-milling.csv", ',', 1, 4, "13 12 5 6 7 2 8 9 3 11 10")]
    public void A_file_read_with_no_flags_gives_the_readings_of_a_tidy_copy(
        string name, char delimiter, int asset, int time, string signals)
    {
        var path = Repository.PublicData(name);
        var tidy = Lines(path).Skip(delimiter == ' ' ? 0 : 1).Select(line => line.Split(delimiter)).Select(cells =>
            $"{(asset < 0 ? Path.GetFileName(name).Split('.')[0] : cells[asset])} {Number(cells[time])}: "
            + string.Join(' ', signals.Split(' ').Select(column => Number(cells[(int)Number(column)]))));

        Assert.Equal(tidy, desk.ReadFile(path).Where(entry => !entry.EndsWith(" Failed", StringComparison.Ordinal)));
    }

    // The counts are from awk on the files.
    [Theory]
    [InlineData("cmapss/train_FD001.txt.gz", 100, 0)]
    [InlineData("small/AlloyA.csv", 12, 9, "threshold=1.6")]
    [InlineData("small/GaAsLaser.csv", 3, 12, "threshold=10")]
    [InlineData("formats/nasa-batteries", 3, 1, "signals=5", "threshold=1.4")]
    [InlineData("formats/cracks-one-column-per-unit.csv", 2, 8, "threshold=0.4")]
    [InlineData("formats/backblaze-drives.csv", 30, 30)]
    public void A_history_gives_its_lives_and_a_model(string name, int failed, int censored, params string[] flags)
    {
        var fleet = desk.Load(new([Repository.PublicData(name)], [], []), flags);

        Assert.Equal((failed, censored), (fleet.Library.Count(life => life.Failed), fleet.Library.Count(life => !life.Failed)));
        Assert.NotEmpty(Model.Train(fleet.Definition, fleet.Library, null, TestContext.Current.CancellationToken).Notes);
    }

    [Theory]
    [InlineData("BearingCage", 6, 1703, 0, "")]
    [InlineData("BleedSystem", 19, 2256, 0, "Base")]
    [InlineData("ShockAbsorber", 11, 38, 0, "")]
    [InlineData("circuit_breaker", 204, 4204, 4000, "")]
    [InlineData("insulator_string", 2196, 12000, 8216, "HNO3,pH2SO4,pHCl")]
    [InlineData("power_transformer", 318, 1650, 1158, "")]
    public void A_published_table_of_lifetimes_is_read_as_it_is(string name, int failed, int lives, int late, string attributes)
    {
        var library = desk.Load(new([], [], []) { Lifetimes = [Repository.PublicData($"lifetimes/{name}.csv")] }).Library;

        Assert.Equal((failed, lives), (library.Where(life => life.Failed).Sum(life => life.Weight), library.Sum(life => life.Weight)));
        Assert.Equal(late, library.Count(life => life.Entry > 0));
        Assert.Equal(attributes, string.Join(',', library[0].Attributes.Keys.Order(StringComparer.Ordinal)));
    }

    [Fact]
    public void Failures_and_replacements_in_separate_tables_give_each_component_its_lives()
    {
        var paths = new FleetPaths([], [], [])
        {
            Failures = [Repository.PublicData("formats/azure-events/PdM_failures.csv")],
            Replacements = [Repository.PublicData("formats/azure-events/PdM_maint.csv")],
        };

        var fleet = desk.Load(paths, "asset=machineID,3");

        Assert.Equal(761, fleet.Library.Count(life => life.Failed));
        Assert.Contains("Current: 4,047 rows: 4,047 read, 0 repeated, 0 rejected.", desk.Notes);
    }

    private static double Number(string cell) =>
        cell.Length == 0 ? double.NaN
        : double.TryParse(cell, CultureInfo.InvariantCulture, out var number) ? number
        : DateTimeOffset.Parse(cell, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).ToUnixTimeSeconds();

    private static IEnumerable<string> Lines(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new StreamReader(
            Path.GetExtension(path) == ".gz" ? new GZipStream(file, CompressionMode.Decompress) : file);
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }
}
