using System.IO.Hashing;
using Fleet.Prognostics.Methods.Forest.Trees;
using Fleet.Prognostics.Methods.Gpr;
using Fleet.Prognostics.Models;
using Fleet.Prognostics.Records;
using Fleet.Prognostics.Tests.Methods.Loads;

namespace Fleet.Prognostics.Tests.Models;

/// <summary>
/// Harmed bytes are refused, or else give something that ends and stays within memory. It may throw when it is used: a server
/// then reports that asset as unknown.
/// </summary>
[Collection<Fuzzing>]
public sealed class ModelFuzzTests
{
    private const long MostBytes = 128 << 20;

    private static readonly WearingFleet Plain = new();

    public static TheoryData<string> Methods => [.. MethodCatalog.All.Select(method => method.Name), "treated", "own-law", "load-effect"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_harmed_model_or_tracker_is_refused_or_stays_within_bounds(string method)
    {
        var (model, readings) = method switch
        {
            "treated" => Treated(),
            "own-law" => UnderLoads(SpeedFleet.Definition with { Method = "auto", Law = "k * speed^n" }),
            "load-effect" => UnderLoads(SpeedFleet.Definition),
            _ => (SmallModels.Of(method), Plain.Life(100).Readings),
        };
        var tracker = model.After(readings.Take(10));
        Fuzz.Run([model.Save()[..^sizeof(uint)]], 100, MostBytes, bytes => Uses(() => Model.Load(Sealed(bytes)), loaded =>
        {
            _ = loaded.Notes;
            loaded.After(readings.Take(10)).Predict(explain: true);
        }));
        Fuzz.Run([RecordWriter.ToBytes(tracker.Write)], 100, MostBytes, bytes => Uses(
            () => RecordReader.Parse(bytes, reader => new Tracker(model, reader)),
            resumed =>
            {
                readings.Skip(10).Take(3).ToList().ForEach(resumed.Observe);
                resumed.Predict(explain: true);
            }));
    }

    [Theory]
    [InlineData(2, true)]
    [InlineData(0, false)]
    public void A_tree_opens_only_where_every_descent_ends(ushort upperChild, bool opens)
    {
        var bytes = RecordWriter.ToBytes(new Tree([0, -1, -1], [0.5f, 0, 0], [upperChild, 0, 1], [7, 8]).Write);

        Assert.Equal(opens, Uses(() => RecordReader.Parse(bytes, Tree.Read), _ => { }));
    }

    [Theory]
    [InlineData(3, 256, true)]
    [InlineData(3, 257, false)]
    [InlineData(17, 2, false)]
    public void A_prior_opens_only_with_a_size_that_could_have_been_stored(int degree, int nodes, bool opens)
    {
        var sound = RecordWriter.ToBytes(new ProcessPrior(0, [], [], new(1, 0, 0), 0).Write);
        byte[] Number(int value) => RecordWriter.ToBytes(writer => writer.WriteInt(value));

        byte[] bytes = [.. Number(degree), .. sound[1..^1], .. Number(nodes)];
        Assert.Equal(opens, Uses(() => RecordReader.Parse(bytes, ProcessPrior.Read), _ => { }));
    }

    [Fact]
    public void Blends_within_blends_are_refused()
    {
        var member = RecordWriter.ToBytes(writer => writer.WriteList(["auto"], writer.WriteString));
        var nested = Enumerable.Repeat(member, 200_000).SelectMany(bytes => bytes).ToArray();

        Assert.Throws<InvalidDataException>(() => RecordReader.Parse(nested, reader => MethodCatalog.Stored("auto").Read(reader, new())));
    }

    /// <summary>With the checksum that a forger would give it.</summary>
    private static (Model, IReadOnlyList<Reading>) UnderLoads(FleetDefinition definition) =>
        (definition.Train(new SpeedFleet().Lives(5)), new SpeedFleet().Run(100).Life.Readings);

    private static byte[] Sealed(byte[] body) => [.. body, .. Crc32.Hash(body)];

    private static bool Uses<T>(Func<T> read, Action<T> use)
    {
        T value;
        try
        {
            value = read();
        }
        catch (InvalidDataException)
        {
            return false;
        }

        return Record.Exception(() => use(value)) is OutOfMemoryException lack
            ? throw new InvalidOperationException("", lack)
            : true;
    }

    /// <summary>With several signals, a condition and their treatment, which a model of one signal does not store.</summary>
    private static (Model, IReadOnlyList<Reading>) Treated()
    {
        static Reading[] Widened(Life life) => [.. life.Readings.Select((reading, step) =>
            new Reading(
                reading.Time, new[] { reading.Values.Span[0] + (step % 2), 2 * reading.Values.Span[0], Math.Sin(step), step % 2 }))];

        var definition = new FleetDefinition
        {
            Signals = ["a", "b", "c"],
            Conditions = ["load"],
            Method = "similarity",
            Settings = new Dictionary<string, string> { ["pretreatment.doubted"] = "b" },
        };
        var lives = Plain.Lives(6).Select(life => new Life(life.Id, Widened(life), life.End, failed: true));
        return (definition.Train(lives), Widened(Plain.Life(100)));
    }
}
