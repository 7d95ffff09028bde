using Fleet.Prognostics.Methods.Laws;
using Fleet.Prognostics.Methods.ParticleFilter.Filtering;
using Fleet.Prognostics.Methods.ParticleFilter.Fitting;
using Fleet.Prognostics.Methods.ParticleFilter.Spaces;
using Fleet.Prognostics.Preparation;
using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.ParticleFilter;

/// <summary>
/// Makes one filter from the assumptions of each law, and the time that a life or the part watched takes, if known.
/// </summary>
internal delegate IFilter FilterMaker(IReadOnlyList<StateSpace> spaces, double? life);

/// <summary>
/// One law or several, each fitted to the library or left as the definition states it, and how to follow a life with them.
/// </summary>
internal sealed class FilterModel : IMethodModel
{
    private const int Format = 1;

    private readonly FailureLevel level;
    private readonly (ILaw Law, FittedLaw? Fitted)[] members;
    private readonly FilterMaker make;
    private readonly Sensor sensor;
    private readonly StatedSpace stated;
    private readonly StateSpace?[] fittedSpaces;
    private readonly double? life;
    private readonly bool replays;

    private FilterModel(
        FleetDefinition definition,
        FilterSettings settings,
        FailureLevel level,
        (ILaw Law, FittedLaw? Fitted)[] members,
        FilterMaker make)
    {
        (this.level, this.members, this.make) = (level, members, make);
        var anyFitted = members.Select(member => member.Fitted).FirstOrDefault(fitted => fitted is not null);
        sensor = anyFitted?.Sensor ?? settings.StatedSensor(level.Threshold);
        life = anyFitted?.Life;
        stated = new(settings, level, settings.StatedSensor(level.Threshold), definition.Confidence);
        fittedSpaces = [.. members.Select(member => member.Fitted?.ToSpace(settings, definition.Confidence))];
        replays = members.Any(member => member.Fitted is null && !settings.StatesAll(member.Law));
        Notes = [.. members.Select(member => member.Fitted?.Note ?? UnfittedNote(member.Law, settings))];
    }

    public IReadOnlyList<string> Notes { get; }

    public static string? MissingNeed(string method, TrainingSet set, FilterSettings settings) => set.FailureLevel switch
    {
        null => $"The method {method} needs a threshold, or lives that failed from which to learn one. Give a threshold.",
        { Threshold: <= 0 } when settings is { SensorName: "logit", SensorRange: null } =>
            $"A logit sensor reads from 0 to its range, and the threshold is not above 0. Set {method}.sensor-range.",
        _ => null,
    };

    /// <summary>Fits each law that the definition does not state in full, where the library has readings.</summary>
    public static FilterModel Train(
        TrainingSet set, FilterSettings settings, IReadOnlyList<ILaw> laws, FilterMaker make, TrainingJob job)
    {
        var open = laws.Where(law => !settings.StatesAll(law)).ToList();
        var fitted = open.Count > 0 && LibraryFit.IsPossible(set) ? new LibraryFit(set, settings).Each(open, job) : [];
        var members = laws.Select(law => (law, fitted.Find(fit => fit.Law == law)));
        return new(set.Definition, settings, set.FailureLevel!, [.. members], make);
    }

    /// <summary>Takes the law that fits the library best.</summary>
    public static FilterModel Choose(
        TrainingSet set, FilterSettings settings, IReadOnlyList<ILaw> laws, FilterMaker make, TrainingJob job)
    {
        var best = new LibraryFit(set, settings).Best(laws, job);
        return new(set.Definition, settings, set.FailureLevel!, [(best.Law, best)], make);
    }

    public static FilterModel Read(RecordReader reader, FleetDefinition definition, FilterSettings settings, FilterMaker make)
    {
        reader.ReadVersion(Format);
        var level = FailureLevel.Read(reader);
        var members = reader.ReadList(() =>
        {
            var law = LawCatalog.Find(reader.ReadString()) ?? throw RecordReader.Later("a new law");
            return (law, reader.ReadOptional(() => FittedLaw.Read(reader, law)));
        });
        return new(definition, settings, level, members, make);
    }

    public IMethodTracker NewTracker() => replays ? NewReplay() : NewRunning();

    public IMethodTracker ReadTracker(RecordReader reader) => replays
        ? NewReplay().Restore(reader)
        : NewRunning().Restore(reader);

    public void Write(RecordWriter writer)
    {
        writer.WriteInt(Format);
        level.Write(writer);
        writer.WriteList(members, member =>
        {
            writer.WriteString(member.Law.Name);
            writer.WriteOptional(member.Fitted, fitted => fitted.Write(writer));
        });
    }

    private static string UnfittedNote(ILaw law, FilterSettings settings) => settings.StatesAll(law)
        ? FormattableString.Invariant($"The {law.Name} law and its noises are as stated, in steps of {settings.Step ?? 1}.")
        : $"With no library, each asset's own readings fill in what the definition leaves open of the {law.Name} law.";

    private RunningTracker NewRunning() => new(
        sensor,
        life * PooledLibrary.Resolution ?? 0.999 * stated.Step,
        first => make([.. members.Select((member, index) => fittedSpaces[index] ?? stated.Complete(member.Law, first))], life));

    private ReplayTracker NewReplay() => new(sensor, readings =>
    {
        var spaces = members.Select(member => stated.Guess(member.Law, readings)).OfType<StateSpace>().ToList();
        return spaces.Count > 0 ? make(spaces, 2 * (readings[^1].Age - readings[0].Age)) : null;
    });
}
