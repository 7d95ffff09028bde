using Fleet.Prognostics.Methods.Similarity;

namespace Fleet.Prognostics.Tests.Methods.Similarity;

public sealed class BeliefAssignmentTests
{
    [Fact]
    public void The_masses_are_those_of_Dempsters_rule_also_where_sources_agree()
    {
        const int Values = 5;
        const int Frame = (1 << Values) - 1;
        var random = new Random(1);
        for (var round = 0; round < 200; round++)
        {
            double[] lives = [.. Enumerable.Range(0, random.Next(1, 9)).Select(_ => (double)random.Next(Values)).Order()];
            var supports = Array.ConvertAll(lives, _ => 0.99 * random.NextDouble());
            var expected = new Dictionary<int, double> { [Frame] = 1 };
            foreach (var (life, support) in lives.Zip(supports))
            {
                expected = Dempster.Combine(expected, [new(1 << (int)life, support), new(Frame, 1 - support)]).Masses;
            }

            var belief = BeliefAssignment.Combine(lives, supports);

            Assert.Equal(expected[Frame], belief.Ignorance, 1e-9);
            Assert.All(lives, life =>
                Assert.Equal(expected[1 << (int)life], belief.Masses.Where((_, index) => lives[index] == life).Sum(), 1e-9));
        }
    }

    [Fact]
    public void Thousands_of_certain_sources_do_not_underflow()
    {
        var belief = BeliefAssignment.Combine(
            [.. Enumerable.Range(0, 4000).Select(index => (double)(index / 2000))], [.. Enumerable.Repeat(1.0, 4000)]);

        Assert.Equal(0.5, belief.Masses[..2000].Sum(), 1e-9);
        Assert.Equal(0, belief.Ignorance, 1e-9);
    }
}
