using System.Collections.Concurrent;
using Fleet.Prognostics.Definitions;
using Fleet.Prognostics.Histories;

namespace Fleet.Prognostics.Preparation;

/// <summary>A library, prepared for the methods by a preprocessor that was fitted to these lives alone.</summary>
internal sealed class TrainingSet
{
    private const int MostLivesForScales = 5000;

    private readonly ConcurrentDictionary<Type, object> shared = [];

    public TrainingSet(FleetDefinition definition, IEnumerable<Life> library)
    {
        Definition = definition;
        (Library, WildNote) = ConditionScreen.Screened(definition, [.. library.OrderBy(life => life.Id, LifeId.Order)]);
        Preprocessor = Preprocessor.Fit(definition, LifeSampler.Sample(Library, MostLivesForScales));

        // The first fit finds the standstills and what the services did, and the second is free of them.
        if (TrainingJob.Unwatched.Map(Library, Preprocessor.ByEffectiveAge) is var effective && !effective.SequenceEqual(Library))
        {
            Library = effective;
            Preprocessor = Preprocessor.Fit(definition, LifeSampler.Sample(Library, MostLivesForScales));
        }

        Lives = TrainingJob.Unwatched.Map(Library, Prepare);
        Failures = [.. Lives.Where(life => life.Failed && life.Count > 0)];
    }

    /// <summary>The same lives in the same order, of which some end otherwise.</summary>
    public TrainingSet(TrainingSet other, IReadOnlyList<Life> library)
    {
        (Definition, Library, Preprocessor, WildNote) = (other.Definition, library, other.Preprocessor, other.WildNote);
        Lives = [.. other.Lives.Zip(library, (prepared, life) => prepared with { End = life.End, Failed = life.Failed })];
        Failures = [.. Lives.Where(life => life.Failed && life.Count > 0)];
    }

    /// <summary>The same lives and observations, each life on a clock of its own.</summary>
    public TrainingSet(TrainingSet other, FleetDefinition definition, Func<Life, Func<double, double>> clockOf)
    {
        (Definition, Preprocessor) = (definition, other.Preprocessor);
        Library = TrainingJob.Unwatched.Map(other.Library, life =>
            clockOf(life) is var ageAt ? life.OnClock(ageAt, [.. life.Readings.Select(reading => reading with { Time = ageAt(reading.Time) })]) : life);
        Lives = [.. other.Lives.Zip(Library, (prepared, life) => prepared with { Ages = [.. life.Readings.Select(reading => reading.Time)], End = life.End })];
        Failures = [.. Lives.Where(life => life.Failed && life.Count > 0)];
    }

    public FleetDefinition Definition { get; }

    /// <summary>The lives by their <see cref="EffectiveAge"/>, and otherwise as they were given. A backtest makes a new set from some of them.</summary>
    public IReadOnlyList<Life> Library { get; }

    public Preprocessor Preprocessor { get; }

    /// <summary>What the <see cref="ConditionScreen"/> left out of the library. Null where it left out nothing.</summary>
    public string? WildNote { get; }

    /// <summary>All lives, in the order of <see cref="Library"/>. Some may be censored, and some may have no reading.</summary>
    public IReadOnlyList<PreparedLife> Lives { get; }

    /// <summary>The lives that failed and have readings.</summary>
    public IReadOnlyList<PreparedLife> Failures { get; }

    /// <summary>
    /// The threshold and the direction, given or learned. Null where neither the definition nor a failure tells.
    /// </summary>
    public FailureLevel? FailureLevel => Preprocessor.FailureLevel;

    /// <summary>At most so many of the lives that a method can use, by the <see cref="LifeSampler"/>, with its weights.</summary>
    public PreparedLife[] Sample(Func<PreparedLife, bool> isUsable, int most)
    {
        var usable = Lives.Where(isUsable).ToDictionary(life => life.Id);
        var sample = LifeSampler.Sample([.. Library.Where(life => usable.ContainsKey(life.Id))], most);
        return [.. sample.Select(life => usable[life.Id] with { Weight = life.Weight })];
    }

    /// <summary>Fits something of this type once, however many methods need it.</summary>
    public T Shared<T>(Func<T> fit)
        where T : class => (T)shared.GetOrAdd(typeof(T), _ => fit());

    public SettingsReader Settings(string method) => new SettingsReader(Definition.Settings).Section(method);

    /// <summary>Any life as these lives' methods see it. One that is held out leaves no trace in the set.</summary>
    public PreparedLife Prepare(Life life)
    {
        var count = Definition.Conditions.Count;
        var conditions = new double[life.Readings.Count * count];
        for (var reading = 0; reading < life.Readings.Count && count > 0; reading++)
        {
            life.Readings[reading].Values.Span[^count..].CopyTo(conditions.AsSpan(reading * count));
        }

        return Preprocessor.Prepare(life) with { Conditions = conditions, Weight = life.Weight };
    }
}
