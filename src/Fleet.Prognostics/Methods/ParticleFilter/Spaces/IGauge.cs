namespace Fleet.Prognostics.Methods.ParticleFilter.Spaces;

/// <summary>Links a particle's state to the readings, on the scale where the sensor's noise is Gaussian.</summary>
internal interface IGauge
{
    /// <summary>The reading to expect in a state.</summary>
    double Reading(double state);

    /// <summary>The state in which to expect a reading.</summary>
    double State(double reading);

    /// <summary>For each state, the reading less the expected one, over the noise.</summary>
    void Residuals(Floats[] states, double reading, double noise, Floats[] residuals);
}
