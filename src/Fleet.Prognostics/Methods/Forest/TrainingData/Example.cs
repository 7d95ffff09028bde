using Fleet.Prognostics.Methods.Forest.Features;

namespace Fleet.Prognostics.Methods.Forest.TrainingData;

/// <summary>One moment of a library life, to learn from.</summary>
/// <param name="Life">The life's position among those in use.</param>
/// <param name="Age">The age of the last reading with a value, in the fleet's unit.</param>
/// <param name="Stretch">By how much this copy of the life was slowed down.</param>
/// <param name="Left">The copy's time from here to its end, in typical lives.</param>
/// <param name="Failed">False where the life lasted at least so long.</param>
/// <param name="Features">Its row by the <see cref="FeatureMap"/>.</param>
internal sealed record Example(int Life, double Age, double Stretch, double Left, bool Failed, float[] Features);
