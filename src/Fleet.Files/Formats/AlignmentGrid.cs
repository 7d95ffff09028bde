using Fleet.Prognostics;

namespace Fleet.Files.Formats;

/// <summary>The times to which staggered tags are aligned: whole steps from an offset, on the fleet's clock. <c>--align</c> spells it.</summary>
internal readonly record struct AlignmentGrid(double Step, double Offset)
{
    /// <summary>The step and perhaps the offset, from a text such as <c>10min</c> or <c>1h+5min</c>.</summary>
    /// <exception cref="FleetException">It is no such text.</exception>
    public static TimeStep[] Parse(string text) => Array.ConvertAll(text.Split('+', 2), part => TimeStep.Parse("--align", part) ?? throw new FleetException(
        $"--align is {Wording.Quote(text)}, and must be 'none' or a step above 0: in the fleet's unit, or as 30s, 10min or 1h+5min."));

    /// <exception cref="FleetException">The text does not fit the fleet's time.</exception>
    public static AlignmentGrid Of(string text, FleetDefinition definition)
    {
        var parts = Parse(text);
        return new(parts[0].On(definition), parts is [_, var offset] ? offset.On(definition) : 0);
    }

    /// <summary>The start of the step that a time is in. A time that is at a start can fall short of it by its rounding.</summary>
    public double Floor(double time) => Math.Round((Math.Floor(((time - Offset) / Step) + 1e-6) * Step) + Offset, 9);

    public string Spell(TimeAxis axis) => TimeStep.Spell(Step, axis) + (Offset > 0 ? $"+{TimeStep.Spell(Offset, axis)}" : "");
}
