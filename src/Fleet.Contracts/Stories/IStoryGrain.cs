using Fleet.Prognostics;
using Fleet.Prognostics.Planning;
using Fleet.Prognostics.Preparation.Screening;

namespace Fleet.Contracts;

/// <summary>Works out what it takes to draw the assets and the models of one fleet, by its name. It stores nothing.</summary>
[Alias("story")]
internal interface IStoryGrain : IGrainWithStringKey
{
    /// <summary>Refused where the asset has no life in service.</summary>
    /// <param name="stamp">Under which to ask the asset.</param>
    /// <param name="definition">The fleet's, for as long as it has no model.</param>
    /// <param name="asset">Which asset.</param>
    Task<Story> TellAsync(FleetStamp stamp, FleetDefinition definition, AssetKey asset);

    /// <summary>The same for one of its components.</summary>
    Task<Story> TellOfComponentAsync(FleetStamp stamp, FleetDefinition definition, AssetKey asset, string component);

    /// <summary>The same from its readings and events up to an instant alone. The component is empty in a fleet with none.</summary>
    Task<Story> TellAsOfAsync(FleetStamp stamp, FleetDefinition definition, AssetKey asset, string component, double instant);

    /// <summary>The same under another load, and as of the instant if there is one. Nothing is replayed.</summary>
    Task<Story> TellAssumingAsync(FleetStamp stamp, FleetDefinition definition, AssetKey asset, string component, double? instant, string[] assumed);

    /// <summary>Of the stamp's model. Null where it holds no backtest.</summary>
    Task<BacktestDetail?> ReportAsync(FleetStamp stamp);

    /// <summary>What decisions need of the stamp's model, for each component or under the empty name. Empty where it has none, or a damaged one.</summary>
    Task<Dictionary<string, PlanningModel>> ReadPlanningModelsAsync(FleetStamp stamp);
}

/// <summary>An indicator over age, with finite values and rising ages.</summary>
[GenerateSerializer, Immutable]
internal sealed record Course(double[] Ages, double[] Values);

/// <summary>The ways to the threshold. <paramref name="Middle"/> is empty where the median lies past the horizon.</summary>
[GenerateSerializer, Immutable]
internal sealed record Band(double[] Ages, double[] Middle, double[] Lower, double[] Upper);

/// <summary>A past life, and the age at which it looked as the asset does now.</summary>
[GenerateSerializer, Immutable]
internal sealed record Likeness(
    LifeId Life, double End, bool Failed, Course Course, double MatchedAge = 0, double? Weight = null);

[GenerateSerializer, Immutable]
internal readonly record struct ReplayPoint(
    double Age, double Rul, double Lower, double Upper, double Safe, PrognosisStatus Status);

/// <summary>See the API's <c>AssetStory</c>.</summary>
[GenerateSerializer, Immutable]
internal sealed record Story(
    AssetRow Row,
    double Start,
    string Indicator,
    Course? Readings,
    long? ReadingCount,
    double? Threshold,
    bool ThresholdLearned,
    Band? Forecast,
    Likeness[] SimilarLives,
    ReplayPoint[] Replay,
    string[] Notes)
{
    /// <summary>Null where there are none.</summary>
    [Id(0)]
    public (string Signal, SensorFaultKind Kind, double From, double To)[]? SensorFaults { get; init; }

    /// <summary>The conditions that the model follows, each with its range in the library, which may be infinite. Null where there are none.</summary>
    [Id(5)]
    public (string Condition, double Least, double Most)[]? Loads { get; init; }
}

[GenerateSerializer, Immutable]
internal sealed record BacktestDetail(
    double FailedBeforeSafe, double IntervalScore, (double Predicted, double Observed)[] Calibration);
