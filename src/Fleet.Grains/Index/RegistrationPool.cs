using Fleet.Prognostics.Histories;

namespace Fleet.Grains.Index;

/// <summary>Lets a shard's rows share equal registrations, and the names and values of those that differ.</summary>
internal sealed class RegistrationPool
{
    /// <summary>A full pool starts again. So values that never repeat, or are long gone, cannot pile up, and common ones are soon back.</summary>
    private const int Capacity = 4096;

    private readonly HashSet<Registration> registrations = [];
    private readonly HashSet<string> texts = [];

    public Registration Share(Registration registration) => registrations.TryGetValue(registration, out var known)
        ? known
        : Add(registrations, registration with { Attributes = registration.Attributes.ToDictionary(pair => Share(pair.Key), pair => Share(pair.Value)) });

    private static T Add<T>(HashSet<T> pool, T value)
    {
        if (pool.Count == Capacity)
        {
            pool.Clear();
        }

        pool.Add(value);
        return value;
    }

    private string Share(string text) => texts.TryGetValue(text, out var known) ? known : Add(texts, text);
}
