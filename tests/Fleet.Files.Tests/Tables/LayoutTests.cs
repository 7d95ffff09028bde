using Fleet.Files.Formats;
using Fleet.Files.Loading;
using Fleet.Prognostics;

namespace Fleet.Files.Tests.Tables;

public sealed class LayoutTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("wear,Serial No.,Hours\n0.5,007,10\n0.6,007,20\n0.4,7,10\n0.7,7,20\n")]
    [InlineData("Kennung;Laufleistung;Verschleiß\n007;10;0,5\n007;20;0,6\n7;10;0,4\n7;20;0,7\n")]
    [InlineData("007 10 0.5\n007 20 0.6\n7 10 0.4\n7 20 0.7\n")]
    [InlineData(",machineID,cycle,wear\n0,007,10,0.5\n1,007,20,0.6\n2,7,10,0.4\n3,7,20,0.7\n")]
    [InlineData("asset,time,tag,value,unit\n007,10,w,0.5,mm\n007,20,w,0.6,mm\n7,10,w,0.4,mm\n7,20,w,0.7,mm\n")]
    [InlineData("time,tag,value\n10,007.w,0.5\n20,007.w,0.6\n10,7.w,0.4\n20,7.w,0.7\n", "tag-separator=.")]
    [InlineData("time,007,7\n10,0.5,0.4\n20,0.6,0.7\n", "layout=columns")]
    [InlineData("a,b,c\n0.5,10,007\n0.6,20,007\n0.4,10,7\n0.7,20,7\n", "asset=3", "time=B")]
    public void Every_layout_gives_the_same_readings_and_ids_stay_text(string text, params string[] flags) =>
        Assert.Equal(
            ["007 10: 0.5", "007 20: 0.6", "7 10: 0.4", "7 20: 0.7"], desk.Read(text, flags).Order(StringComparer.Ordinal));

    [Fact]
    public void A_guess_is_told_with_the_flag_that_overrules_it()
    {
        desk.Read("unit,cycles,x\na,1,2\n");

        Assert.EndsWith("the asset is 'unit' (--asset); the time is 'cycles', as usage (--time).", Assert.Single(desk.Notes));
    }

    [Fact]
    public void Columns_named_as_assets_are_assets_and_a_shorter_life_leaves_cells_empty() =>
        Assert.Equal(["unit1 1: 5", "unit2 1: 6", "unit2 2: 7"], desk.Read("time,unit1,unit2\n1,5,6\n2,,7\n"));

    [Fact]
    public void Columns_named_as_sensors_are_signals() =>
        Assert.Equal(["data 1: 5 6"], desk.Read("time,sensor1,sensor2\n1,5,6\n"));

    [Fact]
    public void A_unit_of_measure_is_no_asset() => Assert.Equal(["data 1: 5"], desk.Read("time,wear,unit\n1,5,mm\n"));

    [Fact]
    public void A_folder_gives_a_file_for_each_asset_in_natural_order()
    {
        desk.Save("time,x\n1,2\n", "pump-10.CSV");
        desk.Save("x,time\n3,1\n", "pump-9.csv");
        desk.Save("Not a table.", "notes.md");

        Assert.Equal(["pump-9 1: 3", "pump-10 1: 2"], desk.ReadFile(desk.Folder));
        Assert.Contains(desk.Notes, note => note.Contains("'notes.md'"));
    }

    [Fact]
    public void A_position_serves_files_whose_names_differ()
    {
        desk.Save("time,load,capacity\n1,9,2\n", "a.csv");
        desk.Save("time,load,Kapazität\n1,9,3\n", "b.csv");

        Assert.Equal(["a 1: 2", "b 1: 3"], desk.ReadFile(desk.Folder, "signals=3"));
    }

    [Fact]
    public void Columns_in_different_units_are_not_taken_for_one()
    {
        var paths = new FleetPaths(
            [desk.Save("asset,time,p (bar)\na,1,2\n", "history.csv")], [], [desk.Save("asset,time,p (psi)\nb,1,30\n")]);

        Assert.Contains("no signal in common", Assert.Throws<FleetException>(() => desk.Load(paths)).Message);
    }

    [Fact]
    public void The_rows_of_tags_join_into_one_reading_without_the_bad_ones()
    {
        var path = desk.Save("time,tag,value,quality\n1,dp,8,Good\n1,mode,AUTO,Good\n1,flow,2,Good\n1,temp,0,Bad\n");

        var fleet = desk.Load(new([], [], [path]));

        Assert.Equal(["dp", "flow", "temp"], fleet.Definition.Signals);
        Assert.Equal([8, 2, double.NaN], Assert.Single(fleet.Running[0].Life.Readings).Values.ToArray());
    }

    [Fact]
    public void Names_in_flags_and_in_the_indicator_take_the_spelling_of_the_file()
    {
        var definition = desk.Define(
            "asset,time,Pressure Drop (Pa),Flow,Load\na,1,8,2,3\n",
            "signals=flow",
            "conditions=5",
            "indicator=pressure_drop / $4^2");

        Assert.Equal(["Flow", "Pressure Drop (Pa)", "Load"], definition.Columns);
        Assert.Equal("[Pressure Drop (Pa)] / Flow^2", definition.Indicator);
    }

    [Fact]
    public void A_stored_definition_stays_as_it_is_and_a_file_may_lack_some_of_it()
    {
        var stored = new FleetDefinition { Signals = ["Flow", "dp"], Method = "survival" };
        var paths = new FleetPaths([], [], [desk.Save("asset,time,DP,extra\na,1,2,3\n")]);

        using var files = FleetFiles.Open(paths, ReadOptions.None, stored, new(desk.Notes.Add), isStored: true);

        Assert.Equal(stored, files.Definition);
        Assert.Equal(["a 1: NaN 2"], files.Current().Select(Desk.Spell));
    }

    [Theory]
    [InlineData("asset,time,x\na,1,2\n", "has no column 'y'. Use a position, or one of: 'x'", "signals=y")]
    [InlineData("asset,x,y\na,5.5,2\na,1.5,3\na,2.5,4\n", "Name it with --time")]
    [InlineData("asset,wear,load\na,1.1,50\na,1.5,52\na,1.9,49\n", "Name it with --time")]
    [InlineData("asset,time,x\na,noon,2\n", "line 2: 'noon' in 'time' is no number and no date")]
    [InlineData("asset,time,x\n", "has no rows of data")]
    public void What_cannot_be_understood_is_refused_with_a_remedy(string text, string message, params string[] flags) =>
        Assert.Contains(message, desk.Refusal(text, flags));
}
