using Fleet.Prognostics.Methods.Forest.Features;
using Fleet.Prognostics.Methods.Forest.TrainingData;
using Fleet.Prognostics.Methods.Forest.Trees;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Forest;

/// <summary>Where the examples and the channels came from, so that a forecast can name the lives and signals behind it.</summary>
/// <param name="lives">The lives in use. A removed one has no known end.</param>
/// <param name="owners">Each example's life.</param>
/// <param name="ages">Each example's age.</param>
/// <param name="channelNames">The signal behind each channel.</param>
internal sealed class Proximity((LifeId Id, double? End)[] lives, ushort[] owners, float[] ages, string[] channelNames)
{
    private const int MostShown = 5;

    public static Proximity Of(TrainingSet set, PreparedLife[] lives, Example[] examples, FeatureMap map) => new(
        Array.ConvertAll(lives, life => (life.Id, life.Failed ? life.End : (double?)null)),
        Array.ConvertAll(examples, example => (ushort)example.Life),
        Array.ConvertAll(examples, example => (float)example.Age),
        Array.ConvertAll(map.Channels, channel => channel.Source.Name(set)));

    public static Proximity Read(RecordReader reader) => new(
        reader.ReadList(() => (LifeId.Read(reader), reader.ReadOptionalDouble())),
        reader.ReadArray<ushort>(),
        reader.ReadArray<float>(),
        reader.ReadList(reader.ReadString));

    /// <summary>The failed lives that share most leaves with the asset, and the signals that led it to those leaves.</summary>
    public Evidence Explain(TreeEnsemble forest, FeatureMap map, float[] features)
    {
        var (weights, ageSums) = (new double[lives.Length], new double[lives.Length]);
        var use = new double[features.Length];
        foreach (var tree in forest.Trees)
        {
            var neighbours = tree.Neighbours(features, use);
            var share = 1.0 / neighbours.Length / forest.Trees.Count;
            foreach (var neighbour in neighbours)
            {
                weights[owners[neighbour]] += share;
                ageSums[owners[neighbour]] += share * ages[neighbour];
            }
        }

        var byChannel = new double[channelNames.Length];
        var total = use.Sum();
        for (var feature = 0; feature < map.Width && total > 0; feature++)
        {
            map.Credit(feature, use[feature] / total, byChannel);
        }

        var matches =
            from life in lives.Index()
            where weights[life.Index] > 0 && life.Item.End is not null
            orderby weights[life.Index] descending
            let age = ageSums[life.Index] / weights[life.Index]
            select new LifeMatch(life.Item.Id, Math.Min(weights[life.Index], 1), age, Math.Max(life.Item.End!.Value - age, 0));
        var signals = channelNames.Zip(byChannel)
            .GroupBy(
                channel => channel.First, (name, channels) => new Figure($"importance.{name}", channels.Sum(one => one.Second)))
            .OrderByDescending(figure => figure.Value);
        return new()
        {
            Matches = [.. matches.Take(MostShown)],
            Figures = [.. signals.Take(MostShown), new("age_importance", Math.Max(1 - byChannel.Sum(), 0))],
        };
    }

    public void Write(RecordWriter writer)
    {
        writer.WriteList(lives, life =>
        {
            life.Id.Write(writer);
            writer.WriteOptionalDouble(life.End);
        });
        writer.WriteArray<ushort>(owners);
        writer.WriteArray<float>(ages);
        writer.WriteList(channelNames, writer.WriteString);
    }
}
