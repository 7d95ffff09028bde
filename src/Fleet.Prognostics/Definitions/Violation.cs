namespace Fleet.Prognostics.Definitions;

/// <summary>A field of a definition that is wrong, with a sentence that says how to mend it.</summary>
internal sealed record Violation(string Field, string Message);
