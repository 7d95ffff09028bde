using System.Text;
using Fleet.Prognostics.Numerics.Expressions;

namespace Fleet.Prognostics.Tests.Numerics.Expressions;

[Collection<Fuzzing>]
public sealed class ExpressionFuzzTests
{
    private static readonly string[] Columns = ["dp", "flow", "Pressure drop (Pa)"];

    private static readonly string[] Sound =
    [
        "dp / flow^2", "-(-dp)^-2e-3 + 1.5 * flow", "max(dp, min(flow, 3), hypot(dp, 4)) - mean(dp, flow)",
        "sqrt(abs(ln([Pressure drop (Pa)]))) / pow(10, sum(dp, flow))", "((((dp))))",
    ];

    [Fact]
    public void A_harmed_expression_is_refused_or_gives_a_finite_number_or_none() =>
        Fuzz.Run([.. Sound.Select(Encoding.UTF8.GetBytes)], 5000, 1 << 20, bytes =>
        {
            try
            {
                var text = Expression.Rename(Encoding.UTF8.GetString(bytes), name => name == "dp" ? "flow" : name);
                Assert.False(double.IsInfinity(Expression.Compile(text, Columns).Evaluate([2, 3, 5])));
                return true;
            }
            catch (FleetException)
            {
                return false;
            }
        });
}
