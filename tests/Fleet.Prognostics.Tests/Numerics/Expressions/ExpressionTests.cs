using Fleet.Prognostics.Numerics.Expressions;

namespace Fleet.Prognostics.Tests.Numerics.Expressions;

public sealed class ExpressionTests
{
    private static readonly string[] Columns = ["dp", "flow", "Length (in)", "7", "a]b", "gone"];
    private static readonly double[] Values = [18, 3, 1.5, 4, 10, double.NaN];

    [Theory]
    [InlineData("dp / flow^2", 2)]
    [InlineData("dp - flow - 5", 10)]
    [InlineData("dp / flow / 2", 3)]
    [InlineData("-flow^2", -9)]
    [InlineData("2^flow**2", 512)]
    [InlineData("$7 ^ -.5", 0.5)]
    [InlineData(" ( dp + 2e0 ) * flow ", 60)]
    [InlineData("Length (in)", 1.5)]
    [InlineData("7", 4)]
    [InlineData("[Length (in)] * \"7\" + [a]]b]", 16)]
    [InlineData("MAX(dp, 20, flow) + min(flow, 1) + abs(-flow)", 24)]
    [InlineData("hypot(flow, $7) + mean(dp, flow, 0) + log10([a]]b]) + ln(exp(flow)) + pow(sqrt($7), 3)", 24)]
    [InlineData("dp / (flow - 3)", double.NaN)]
    [InlineData("1 / (1 / (flow - 3))", double.NaN)]
    [InlineData("sqrt(-dp)", double.NaN)]
    [InlineData("gone ^ 0", double.NaN)]
    public void An_expression_follows_the_usual_rules_and_is_missing_where_it_has_no_value(string text, double expected) =>
        Assert.Equal(expected, Expression.Compile(text, Columns).Evaluate(Values), 12);

    [Theory]
    [InlineData("dp +", "character 5")]
    [InlineData("(dp", "')'")]
    [InlineData("dp flow", "square brackets")]
    [InlineData("dp; flow", "character 3")]
    [InlineData("speed * 2", "'speed', which is not a signal")]
    [InlineData("System.Environment.Exit(1)", "no function")]
    [InlineData("sqrt(dp, 2)", "takes one value")]
    [InlineData("1 + 2", "names no column")]
    public void Anything_else_is_refused_with_its_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FleetException>(() => Expression.Compile(text, Columns)).Message);

    [Theory]
    [InlineData("(", 40, "32 deep")]
    [InlineData("-", 40, "32 deep")]
    [InlineData("2^", 40, "32 deep")]
    [InlineData("1+", 500, "Shorten it to 1000")]
    public void Length_and_depth_are_limited(string part, int count, string message)
    {
        var text = string.Concat(Enumerable.Repeat(part, count)) + "dp";

        Assert.Contains(message, Assert.Throws<FleetException>(() => Expression.Compile(text, Columns)).Message);
    }

    [Fact]
    public void A_random_tree_has_the_value_that_it_was_built_with_also_under_other_names()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 2000; trial++)
        {
            var (text, value) = Tree(4);
            var renamed = Expression.Rename(text, name => $"{name}] (x)");

            Assert.Equal(value, Expression.Compile(text, Columns).Evaluate(Values));
            Assert.Equal(value, Expression.Compile(renamed, [.. Columns.Select(name => $"{name}] (x)")]).Evaluate(Values));
        }

        (string Text, double Value) Tree(int depth)
        {
            if (depth == 0 || random.Next(5) == 0)
            {
                return random.Next(2) == 0 ? ("dp", 18) : ("$7", 4);
            }

            var (left, right) = (Tree(depth - 1), Tree(depth - 1));
            return random.Next(4) switch
            {
                0 => ($"({left.Text} + {right.Text})", left.Value + right.Value),
                1 => ($"({left.Text}-{right.Text}*2)", left.Value - (right.Value * 2)),
                2 => ($"(-{left.Text} * {right.Text})", -left.Value * right.Value),
                _ => ($"max({left.Text}, {right.Text} / 3)", Math.Max(left.Value, right.Value / 3)),
            };
        }
    }

    [Fact]
    public void Random_text_is_refused_or_gives_a_value_that_is_never_infinite()
    {
        string[] parts =
            ["dp", "flow", "0", "1e999", ".", "(", ")", "+", "-", "*", "/", "^", ",", " ", "[", "]", "\"", "$7", "max(", "ln("];
        var random = new Random(2);
        var accepted = 0;
        for (var trial = 0; trial < 10_000; trial++)
        {
            var text = string.Concat(random.GetItems(parts, random.Next(8)));

            var error =
                Record.Exception(() => Assert.False(double.IsInfinity(Expression.Compile(text, Columns).Evaluate(Values))));

            Assert.True(error is null or FleetException, $"{text}: {error}");
            accepted += error is null ? 1 : 0;
        }

        Assert.InRange(accepted, 100, 9000);
    }

    [Fact]
    public void A_saved_model_holds_the_indicator_against_the_threshold()
    {
        var definition =
            new FleetDefinition { Signals = ["dp", "flow"], Indicator = "dp / flow^2", Threshold = 5, Method = "survival" };
        Life[] library = [new(new("a"), [new(1, new double[] { 4, 2 }), new(9, new double[] { 20, 2 })], 9, failed: true)];
        var tracker = Model.Load(Model.Train(definition, library, null, TestContext.Current.CancellationToken).Save())
            .NewTracker();

        tracker.Observe(new(1, new double[] { 40, 4 }));
        Assert.NotEqual(PrognosisStatus.PastThreshold, tracker.Predict().Status);
        tracker.Observe(new(2, new double[] { 6, 1 }));
        Assert.Equal(PrognosisStatus.PastThreshold, tracker.Predict().Status);
    }
}
