using System.CommandLine;
using Fleet.Cli.Flags;
using Fleet.Translation;
using Fleet.V1;

namespace Fleet.Cli.Prognoses;

/// <summary><c>--within</c>, <c>--by</c> and <c>--as-of</c>.</summary>
internal sealed class QuestionFlags
{
    private readonly AsOfFlag asOf;
    private readonly InstantFlag by;
    private readonly Option<double?> within = new("--within")
    {
        Description = "Add the probability of failure within this time from now.",
        HelpName = "T",
    };

    public QuestionFlags(Command command)
    {
        command.Add(within);
        by = new(command, "--by", "Add the probability of failure by this date. It needs timestamps or a usage rate.");
        asOf = new(command);
    }

    public RankingQuery Read(ParseResult parsed, V1.Fleet fleet)
    {
        var query = new RankingQuery { AsOfTime = asOf.Read(parsed, fleet), ByTime = by.Read(parsed, fleet) };
        AsOfFlag.Check(query.AsOfTime?.Seconds, fleet.Definition.ToDefinition() with { UsageRate = null });
        OptionalField.Set(parsed.GetValue(within), ahead => query.Within = ahead);
        return query;
    }
}
