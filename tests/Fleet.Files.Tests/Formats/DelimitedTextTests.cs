using System.IO.Compression;
using System.Text;
using Fleet.Files.Formats;
using Fleet.Prognostics;

namespace Fleet.Files.Tests.Formats;

public sealed class DelimitedTextTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("asset,time,x\nPump 1,1,0.5\nPump 1,2,0.75")]
    [InlineData("asset\ttime\tx\rPump 1\t1\t0,5\rPump 1\t2\t0,75\r")]
    [InlineData("sep=;\nasset;time;x;\nPump 1;1;0,5;\n;;;\n\nPump 1;2;0,75;\n")]
    [InlineData("asset, time, x\nPump 1, 1, 0.5\nPump 1, 2, 0.75\n")]
    [InlineData("asset | time | x\nPump 1 | 1 | 0.5\nPump 1 | 2 | 0.75\n")]
    [InlineData("# asset time   x\n  \"Pump 1\"   1 \t0.5  \n  \"Pump 1\"   2   0.75\n")]
    [InlineData("Pump log,,\nRows:,2,\n\nAsset ID,Time (h),X\n,h,mm\nPump 1,1,0.5\nPump 1,2,0.75\n")]
    [InlineData("\"asset\",\"time\",\"x\"\n\"1\",\"Pump 1\",1,0.5\n\"2\",\"Pump 1\",2,0.75\n")]
    [InlineData("asset,time,x,remark\nPump 1,1,0.5,\"two\nlines, \"\"quoted\"\"\"\nPump 1,2,0.75\n")]
    [InlineData("asset,time,x,remark\nPump 1,1,0.5,5\" pipe\nPump 1,2,0.75,6\" pipe\n")]
    public void The_same_table_saved_in_another_way_gives_the_same_readings(string text) =>
        Assert.Equal(["Pump 1 1: 0.5", "Pump 1 2: 0.75"], desk.Read(text));

    [Theory]
    [InlineData("a,2,oops,x", "'oops' in 'x' is not a finite number")]
    [InlineData("a,2,inf,x", "'inf' in 'x' is not a finite number")]
    [InlineData("a,2,\"0,5\",x", "as the rest of the file writes them")]
    [InlineData("a,2,-1e300,x", "is too large")]
    [InlineData("a,2,0,5,x", "It has 5 cells")]
    [InlineData("a,2", "Was it cut off?")]
    [InlineData("a,,0.5,x", "It has no time")]
    [InlineData(",2,0.5,x", "It names no asset")]
    [InlineData("a,2,0.5,\"open", "quotes do not pair up")]
    [InlineData("asset,time,x,remark", "It repeats the header")]
    public void A_bad_row_is_rejected_by_line_and_cause_and_costs_no_other(string row, string cause)
    {
        var entries = desk.Read($"asset,time,x,remark\na,1,0.25,x\n\n{row}\na,3,0.75,x\na,4,1.5,6\"\n");

        Assert.Equal(["a 1: 0.25", "a 3: 0.75", "a 4: 1.5"], entries.Where((_, index) => index != 1));
        Assert.StartsWith("line 4: ", entries[1]);
        Assert.Contains(cause, entries[1]);
    }

    [Theory]
    [InlineData("asset,time,x\na,1,oops\na,2,0.5\na,3,0.7\n")]
    [InlineData("a,1,oops\na,2,0.5\na,3,0.7\n")]
    public void A_bad_first_row_is_not_taken_for_a_header_or_for_units(string text) =>
        Assert.Contains("'oops'", desk.Read(text)[0]);

    [Fact]
    public void A_row_of_totals_is_no_asset() =>
        Assert.Equal("line 4: It is a row of totals.", desk.Read("asset,time,x\na,1,2\na,2,5\nTotal,3,7\n")[^1]);

    [Theory]
    [InlineData("NaN")]
    [InlineData("#N/A")]
    [InlineData("Bad")]
    [InlineData("I/O Timeout")]
    [InlineData("-9999.0")]
    public void A_word_for_a_missing_value_costs_only_that_value_and_is_told(string word)
    {
        Assert.Equal(["a 1: NaN 2", "a 2: 3 4"], desk.Read($"asset,time,x,y\na,1,{word},2\na,2,3,4\n", "missing=-9999"));
        Assert.Contains(desk.Notes, note => note.Contains($"line 2: '{word}' is taken as a missing value"));
    }

    [Theory]
    [InlineData("asset;time;x\na;1;1.250\n", "1.25", "1250")]
    [InlineData("asset,time,x\na,1,\"1,250\"\n", "1250", "1.25")]
    [InlineData("asset\ttime\tx\na\t1\t1.250\na\t2\t950\n", "1.25", "1250")]
    public void A_number_that_reads_in_two_ways_is_refused_until_a_flag_settles_it(
        string text, string withPoint, string withComma)
    {
        Assert.Matches("line 2: .* --decimal", desk.Refusal(text));
        Assert.Equal($"a 1: {withPoint}", desk.Read(text, "decimal=point")[0]);
        Assert.Equal($"a 1: {withComma}", desk.Read(text, "decimal=comma")[0]);
    }

    [Fact]
    public void The_decimal_mark_and_a_signal_may_first_show_far_down_the_file()
    {
        var rows = string.Concat(Enumerable.Range(0, 3000).Select(row => $"a;{row};7;\n"));

        Assert.Equal(["b 1: 1250 NaN", "b 2: 7 0.5"], desk.Read($"asset;time;x;y\n{rows}b;1;1.250;\nb;2;7;0,5\n")[^2..]);
    }

    [Fact]
    public void Gzip_is_told_by_its_content() =>
        Assert.Equal(["a 1: 2"], desk.ReadFile(desk.Save(Gzip("asset,time,x\na,1,2\n"), "export")));

    [Fact]
    public void A_gzip_file_that_was_cut_off_is_refused()
    {
        var packed = Gzip("asset,time,x\n" + string.Concat(Enumerable.Range(0, 1000).Select(row => $"a,{row},2\n")));

        Assert.Contains("cut off", Assert.Throws<FleetException>(() => desk.ReadFile(desk.Save(packed[..^100]))).Message);
    }

    [Fact]
    public void An_archive_that_unpacks_past_the_limit_is_refused_before_a_row_is_read()
    {
        var member = Gzip(string.Concat(Enumerable.Repeat("a,1,2\n", 200_000)));
        var path = desk.Save([.. Enumerable.Repeat(member, 40).SelectMany(bytes => bytes)]);

        Assert.Contains("100 times its size", Assert.Throws<FleetException>(() => desk.Open(new([], [], [path]))).Message);
    }

    [Theory]
    [InlineData(FileLimits.LineLength + 1)]
    [InlineData(20 * FileLimits.LineLength)]
    public void A_huge_line_is_refused_by_its_number(int length) =>
        Assert.Contains("line 3: The line is longer", desk.Refusal($"asset,time,x\na,1,2\n{new string('7', length)}\n"));

    private static byte[] Gzip(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(Encoding.UTF8.GetBytes(text));
        }

        return packed.ToArray();
    }
}
