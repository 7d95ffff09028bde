using Fleet.Cli.Frame;

namespace Fleet.Cli.Tests.Frame;

public sealed class ToolTests
{
    private const string Readings = "asset,time,x\na,1,2\na,2,3\n";

    [Theory]
    [InlineData(2, "'frobnicate' is no command", "frobnicate")]
    [InlineData(2, "--current", "predict")]
    [InlineData(2, "There is no flag --treshold", "predict", "--current", "-", "--treshold", "5")]
    [InlineData(2, "There is no flag --force. See 'fleet delete --help'", "delete", "pumps", "--force", "--server", "http://[")]
    [InlineData(2, "There is no flag --quiet", "backup", "--quiet", "--server", "http://[")]
    [InlineData(2, "There is no flag --tpo", "rank", "--tpo", "5", "pumps", "--server", "http://[")]
    [InlineData(2, "There is no flag --verbose", "keys", "revoke", "--verbose", "--server", "http://[")]
    [InlineData(1, "There is no file or folder '--absent.csv'", "inspect", "--", "--absent.csv")]
    [InlineData(1, "There is no file or folder 'absent.csv'", "inspect", "absent.csv", "--missing", "--none--")]
    [InlineData(2, "'xml'", "predict", "--current", "-", "--format", "xml")]
    [InlineData(2, "decimal point", "predict", "--current", "-", "--confidence", "0,9")]
    [InlineData(2, "finite number", "predict", "--current", "-", "--threshold", "NaN")]
    [InlineData(2, "There is no method 'magic'", "predict", "--current", "-", "--method", "magic")]
    [InlineData(2, "There is no setting", "predict", "--current", "-", "--set", "survival.colour=red")]
    [InlineData(2, "no time zone", "predict", "--current", "-", "--time-zone", "Mars/Olympus")]
    [InlineData(2, "needs timestamps", "predict", "--current", "-", "--as-of", "2024-01-31")]
    [InlineData(1, "There is no file or folder '@absent.csv'", "predict", "--current", "@absent.csv")]
    [InlineData(1, "There is no definition file", "predict", "--current", "-", "--definition", "absent.yaml")]
    [InlineData(1, "only once", "predict", "--history", "-", "--current", "-")]
    [InlineData(1, "The library is empty", "predict", "--current", "-", "--method", "survival", "--survivors", "ignore")]
    public async Task What_goes_wrong_is_one_sentence_and_an_exit_code(int code, string message, params string[] arguments)
    {
        var run = await ToolRun.WithInput(Readings, arguments);

        Assert.Equal((code, ""), (run.Code, run.Output));
        Assert.Contains(
            message, run.Error[run.Error.IndexOf("Error: ", StringComparison.Ordinal)..].TrimEnd().Split('\n').Single());
    }

    [Fact]
    public async Task An_interrupt_stops_a_command_that_waits_for_input()
    {
        using var stopping = new CancellationTokenSource();
        using var error = new StringWriter();
        var terminal = new Terminal(TextWriter.Null, error) { OpenInput = Interrupt };

        var code = await Tool.RunAsync(["inspect", "-"], terminal, stopping.Token);

        Assert.Equal((130, "Stopped."), (code, error.ToString().Trim()));

        Stream Interrupt()
        {
            stopping.Cancel();
            return new System.IO.Pipelines.Pipe().Reader.AsStream();
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Progress_is_shown_only_to_a_person(bool isInteractive)
    {
        var path = Path.Combine(Repository.Root, "samples", "history.csv");

        var run = await ToolRun.Of(terminal => terminal with { IsInteractive = isInteractive }, "inspect", path);

        Assert.Equal((isInteractive, isInteractive), (run.Error.Contains("] 100%"), run.Error.Contains('\e')));
        Assert.DoesNotContain('\e', run.Output);
    }
}
