namespace Fleet.Translation;

/// <summary>An optional field of a generated message, whose property takes no null.</summary>
internal static class OptionalField
{
    public static void Set<T>(T? value, Action<T> set)
        where T : struct
    {
        if (value is { } present)
        {
            set(present);
        }
    }
}
