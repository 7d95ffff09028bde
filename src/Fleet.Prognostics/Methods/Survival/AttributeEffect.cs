using Fleet.Prognostics.Records;

namespace Fleet.Prognostics.Methods.Survival;

/// <summary>How one attribute multiplies the hazard. Each array has a value for each level or knot of the scale.</summary>
/// <param name="Scale">The attribute and its values.</param>
/// <param name="LogRatios">Against the fleet's average.</param>
/// <param name="Variances">Of those estimates.</param>
/// <param name="Shares">Of the library's lives.</param>
internal sealed record AttributeEffect(AttributeScale Scale, double[] LogRatios, double[] Variances, double[] Shares)
{
    /// <summary>Added to the variance of the log ratio for a value that the library has not seen.</summary>
    private const double UnseenVariance = 0.1;

    public string Note
    {
        get
        {
            var (most, least) = (Array.IndexOf(LogRatios, LogRatios.Max()), Array.IndexOf(LogRatios, LogRatios.Min()));
            return $"{Subject} matters: the rate of failure is {Digits.Ratio(Math.Exp(LogRatios[most]))} times the average with {Scale.Label(most)}, "
                + $"and {Digits.Ratio(Math.Exp(LogRatios[least]))} times with {Scale.Label(least)}.";
        }
    }

    private string Subject => Scale.IsEarlierFailures ? "The number of earlier failures" : $"The attribute {Scale.Name}";

    public static AttributeEffect Read(RecordReader reader)
    {
        var scale = AttributeScale.Read(reader);
        double[] ForEach() =>
            reader.ReadArray<double>() is var values && values.Length == scale.Count && scale.Count > 0 ? values : throw RecordReader.Damaged();
        return new(scale, ForEach(), ForEach(), ForEach());
    }

    /// <summary>0, the fleet's average, where the value is missing or unseen.</summary>
    public double LogRatio(Covariates covariates) => At(LogRatios, Scale.Place(covariates));

    /// <summary>A value that is missing or unseen may be like any that the library has.</summary>
    public RiskMixture Risk(Covariates covariates) => Scale.Place(covariates) is var place && place.Column == Scale.Count
        ? new([.. LogRatios.Zip(Shares)], UnseenVariance)
        : new([(At(LogRatios, place), 1)], At(Variances, place) + (Scale.IsFarOutside(covariates) ? UnseenVariance : 0));

    public RiskFactor Explain(Covariates covariates, double logRatio)
    {
        var text = AttributeScale.TextOf(Scale.Name, covariates);
        var unknown = text is null ? "missing" : $"'{text}', which the library has not seen";
        return Scale.Place(covariates).Column == Scale.Count
            ? new($"{Subject} is {unknown}, so it gets the fleet's average and wider bounds.", 1)
            : RiskFactor.Of($"{Subject} is {(Scale.Levels.Length > 0 ? $"'{text}'" : text)}", Math.Exp(logRatio));
    }

    public void Write(RecordWriter writer)
    {
        Scale.Write(writer);
        writer.WriteArray<double>(LogRatios);
        writer.WriteArray<double>(Variances);
        writer.WriteArray<double>(Shares);
    }

    private static double At(double[] values, (int Column, double OnNext) place) =>
        place.Column == values.Length ? 0 : double.Lerp(values[place.Column], values[Math.Min(place.Column + 1, values.Length - 1)], place.OnNext);
}
