using Fleet.Prognostics;

namespace Fleet.Files.Tests.Reshaping;

public sealed class PathTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void The_log_of_a_Delta_table_is_no_table()
    {
        Directory.CreateDirectory(Path.Combine(desk.Folder, "_delta_log"));
        desk.Save("{\"commitInfo\":{\"timestamp\":1}}\n", "_delta_log/000.json");
        desk.Save("asset,time,x\na,1,2\n");

        Assert.Equal(["a 1: 2"], desk.ReadFile(desk.Folder));
        Assert.Contains(desk.Notes, note => note.Contains("is a Delta table"));
    }

    [Theory]
    [InlineData("asset=P%2F1/data_0.csv", "P/1")]
    [InlineData("year=2024/turbine=7/month=01/part-00000-3f2a.c000.csv", "7")]
    [InlineData("wtg=07/2024-01.csv", "07")]
    [InlineData("site=A/pump=1/part-0.csv", "A/1", "asset=site,pump")]
    [InlineData("asset=P1/trend.csv", "P1")]
    [InlineData("case=3/P1.csv", "P1")]
    [InlineData("rig/bearing2/acc.csv", "bearing2", "asset-pattern=([^/]+)/[^/]*$")]
    [InlineData("Data_Hill_1_2024.csv", "Hill_1", @"asset-pattern=(Hill_\d+)_")]
    public void A_path_names_the_asset_and_gives_no_signal(string path, string asset, params string[] flags)
    {
        Save(path, "time,x\n1,0.5\n");

        Assert.Equal([$"{asset} 1: 0.5"], desk.ReadFile(desk.Folder, flags));
    }

    [Fact]
    public void A_partition_by_the_failure_flag_keeps_its_failures()
    {
        Save("failed=false/part-0.csv", "asset,time,x\na,1,0.5\n");
        Save("failed=true/part-0.csv", "asset,time,x\na,2,0.9\n");

        Assert.Equal(["a 1: 0.5", "a 2: 0.9", "a 2 Failed"], desk.ReadFile(desk.Folder));
    }

    [Fact]
    public void A_row_in_a_partition_is_still_rejected_if_it_is_too_short_or_too_wide()
    {
        Save("asset=a/part-0.csv", "time,x,y\n1,2,3\n2,2,3\n3,2,3\n4,2\n5,2,3,b\n");

        Assert.Collection(desk.ReadFile(desk.Folder)[3..], entry => Assert.Contains("cut off", entry), entry => Assert.Contains("4 cells", entry));
    }

    [Theory]
    [InlineData("Data_Hill_1_2024-01-01_-_2025-01-01.csv", "Hill 1")]
    [InlineData("Hill_1_7.csv", "Hill_1_7")]
    [InlineData("export.csv", "export")]
    [InlineData("export.csv", "Hill 1", "asset=turbine")]
    public void A_title_names_the_asset_where_the_file_is_named_by_it_and_a_year_or_a_flag_says_so(string name, string asset, params string[] flags) =>
        Assert.Equal([$"{asset} 1: 0.5"], desk.ReadFile(desk.Save("# Turbine: Hill 1\n#\n# time,x\n1,0.5\n", name), flags));

    [Fact]
    public void Files_for_each_year_get_a_warning_whose_pattern_joins_them()
    {
        Save("P-1_2023.csv", "time,x\n2023-01-01,0.5\n");
        Save("P-1_2024.csv", "time,x\n2024-01-01,0.6\n");
        desk.ReadFile(desk.Folder);
        var pattern = Assert.Single(desk.Notes, note => note.StartsWith("Warning", StringComparison.Ordinal)).Split("--asset-pattern '")[1][..^2];

        Assert.Equal(["P-1 1672531200: 0.5", "P-1 1704067200: 0.6"], desk.ReadFile(desk.Folder, $"asset-pattern={pattern}"));
    }

    [Fact]
    public void Files_that_do_not_match_are_passed_over_and_counted()
    {
        Save("acc_P1.csv", "time,x\n1,0.5\n");
        Save("temp_P1.csv", "time,y\n1,20\n");

        Assert.Equal(["P1 1: 0.5"], desk.ReadFile(desk.Folder, @"asset-pattern=acc_(\w+)"));
        Assert.Contains(desk.Notes, note => note.Contains("does not match: 1 file"));
        Assert.Contains("does not match", Assert.Throws<FleetException>(() => desk.ReadFile(desk.Folder, @"asset-pattern=oil_(\w+)")).Message);
    }

    [Theory]
    [InlineData("P1", "in parentheses")]
    [InlineData("(P1", "regular expression")]
    [InlineData(@"(a+)\1", "no lookaround or backreference")]
    public void A_pattern_that_cannot_name_an_asset_is_refused(string pattern, string cause) =>
        Assert.Contains(cause, desk.Refusal("time,x\n1,2\n", $"asset-pattern={pattern}"));

    private void Save(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(desk.Folder, path))!);
        desk.Save(text, path);
    }
}
