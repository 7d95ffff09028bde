namespace Fleet.Prognostics.Definitions;

/// <summary>
/// Declares a property of <see cref="FleetDefinition"/> as a key. Its flag, its YAML, its stored form, its field of the same name in
/// the API and its line in the reference all follow from this, and its range from a <c>Range</c> attribute beside it.
/// </summary>
/// <param name="tag">Its tag in stored records, and the number of its field in the API. Neither this nor its default may ever change.</param>
/// <param name="placeholder">What stands for its value in the help. Empty where it has no flag.</param>
/// <param name="meaning">A sentence or two for the help and the reference.</param>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class DefinitionKeyAttribute(int tag, string placeholder = "", string meaning = "") : Attribute
{
    public int Tag => tag;

    public string Placeholder => placeholder;

    public string Meaning => meaning;

    /// <summary>What holds where the key is left out, in words.</summary>
    public string Default { get; init; } = "none";

    /// <summary>Whether no model reads it, so that it holds as soon as it is set.</summary>
    public bool IsPolicy { get; init; }
}
