using System.Globalization;
using Fleet.Prognostics;
using TimeZoneConverter;

namespace Fleet.Files.Spellings;

internal enum TimeFormat
{
    Usage,
    Elapsed,
    Date,
    Excel,
    Unix,
    UnixMs,
    UnixUs,
    UnixNs,
    Unix100Ns,

    /// <summary>Windows' steps of 100 ns since 1601, in UTC.</summary>
    FileTime,

    /// <summary>The steps of 100 ns that .NET counts from the year 1, in local time.</summary>
    Ticks,

    /// <summary>A year alone, as registers give it. It stands for its first day.</summary>
    Year,
}

/// <summary>How a column writes its times. Every spelling of one instant gives the same number, to the microsecond.</summary>
/// <param name="Format">What kind of text or number a time is.</param>
/// <param name="Order">Of day, month and year.</param>
/// <param name="Zone">Of the times that name none.</param>
internal sealed record TimeSpelling(TimeFormat Format, DateOrder Order, TimeZoneInfo Zone)
{
    public const long FileTimeOf1970 = 116_444_736_000_000_000;

    private const double MostUsage = 1e15;
    private const double LastSecond = 7_289_654_400;
    private const double FirstSecond = -2_208_988_800;

    private static readonly DateTime ExcelEpoch = new(1899, 12, 30);

    public TimeAxis Axis => Format is TimeFormat.Usage or TimeFormat.Elapsed ? TimeAxis.Usage : TimeAxis.Timestamp;

    /// <summary>A name of IANA or of Windows, such as Europe/Berlin or W. Europe Standard Time, or an offset such as +01:00.</summary>
    /// <exception cref="FleetException">It is neither.</exception>
    public static TimeZoneInfo FindZone(string? name) =>
        name is null or "UTC" ? TimeZoneInfo.Utc
        : !name.Contains('.') && TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone
        : ClockText.ParseOffset(name) is { } offset ? TimeZoneInfo.CreateCustomTimeZone(name, offset, name, name)

        // A system knows only its own names, and .NET converts the others only with ICU.
        : (OperatingSystem.IsWindows() ? TZConvert.TryIanaToWindows(name, out var own) : TZConvert.TryWindowsToIana(name, out own))
            && TimeZoneInfo.TryFindSystemTimeZoneById(own, out zone) ? zone
        : TZConvert.KnownIanaTimeZoneNames.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)) is { } spelled
            && spelled != name ? FindZone(spelled)
        : throw new FleetException($"There is no time zone {Wording.Quote(name)}. Write it as Europe/Berlin, 'W. Europe Standard Time', UTC or +01:00.");

    /// <summary>
    /// Gives usage or seconds since 1970 UTC, and returns null; or returns the rest of a sentence that says why not.
    /// </summary>
    public string? Read(ReadOnlySpan<char> text, DecimalMark mark, out double time)
    {
        time = 0;
        if (Format == TimeFormat.Elapsed)
        {
            time = ClockText.ParseElapsed(text) ?? double.NaN;
            return double.IsNaN(time) ? "is not hours and minutes, such as 130:15." : null;
        }

        if (Format == TimeFormat.Year && NumberText.TryParse(text, mark, out var year))
        {
            return year is >= 1900 and <= 2200 && double.IsInteger(year)
                ? ToSeconds(new(new((int)year, 1, 1), null), out time)
                : "is no year from 1900 to 2200.";
        }

        if (Format is TimeFormat.Date or TimeFormat.Excel or TimeFormat.Year && DateText.Parse(text, Order) is { } written)
        {
            return ToSeconds(written, out time);
        }

        if (Format == TimeFormat.Date || !NumberText.TryParse(text, mark, out var number))
        {
            return Format != TimeFormat.Date ? "is not a number."
                : Order == DateOrder.Unknown ? "is not a date that can be read. Write it as 2024-01-31 14:30, with a year from 1900 to 2200."
                : $"is not a date in the order {Order.ToString().ToLowerInvariant()}. Mend it, or give --date-order.";
        }

        if (Format == TimeFormat.Excel)
        {
            return number is > 60 and < 110_000
                ? ToSeconds(new(FromSerial(number, text), null), out time)
                : "is not an Excel date.";
        }

        if (Format is TimeFormat.Unix100Ns or TimeFormat.FileTime or TimeFormat.Ticks)
        {
            // A double lacks the last digits of such a count.
            var count = long.TryParse(text, CultureInfo.InvariantCulture, out var exact) ? exact : long.CreateSaturating(number);
            var since1970 = (Int128)count - (Format == TimeFormat.Ticks ? DateTime.UnixEpoch.Ticks : Format == TimeFormat.FileTime ? FileTimeOf1970 : 0);
            return (double)since1970 / TimeSpan.TicksPerSecond is >= FirstSecond and <= LastSecond
                ? ToSeconds(new(new(DateTime.UnixEpoch.Ticks + (long)since1970), Format == TimeFormat.Ticks ? null : TimeSpan.Zero), out time)
                : "is not a time from 1900 to 2200. Check --time-format.";
        }

        // Adding zero turns a negative zero into the plain one.
        time = Format switch
        {
            TimeFormat.Usage => number + 0.0,
            TimeFormat.Unix => Math.Round(number * 1e6) / 1e6,
            TimeFormat.UnixMs => Math.Round(number * 1e3) / 1e6,
            TimeFormat.UnixUs => Math.Round(number) / 1e6,
            _ => Math.Round(number / 1e3) / 1e6,
        };
        return Format == TimeFormat.Usage ? Math.Abs(time) <= MostUsage ? null : "is too large for a counter. Use a larger unit."
            : time is >= FirstSecond and <= LastSecond ? null
            : "is not a Unix time from 1900 to 2200. Check --time-format.";
    }

    public override string ToString() => Format switch
    {
        TimeFormat.Usage => "usage",
        TimeFormat.Elapsed => "hours of use",
        TimeFormat.Date or TimeFormat.Excel => (Format, Order) switch
        {
            (TimeFormat.Excel, _) => "Excel dates",
            (_, DateOrder.Dmy) => "dates with the day first",
            (_, DateOrder.Mdy) => "dates with the month first",
            _ => "dates",
        } + $", in {Zone.Id} where they name no zone",
        TimeFormat.Year => "years, each taken as its first day",
        TimeFormat.Unix => "Unix time in seconds",
        TimeFormat.UnixMs => "Unix time in milliseconds",
        TimeFormat.UnixUs => "Unix time in microseconds",
        TimeFormat.Unix100Ns => "Unix time in steps of 100 ns",
        TimeFormat.FileTime => "Windows' file time",
        TimeFormat.Ticks => $"ticks of .NET, in {Zone.Id}",
        _ => "Unix time in nanoseconds",
    };

    /// <summary>A serial is a rounded count of days. It means the whole second that its digits allow, if there is one.</summary>
    private static DateTime FromSerial(double days, ReadOnlySpan<char> text)
    {
        var decimals = text.Length - 1 - text.LastIndexOfAny('.', ',');
        var seconds = days * 86_400;
        var isWhole = Math.Abs(seconds - Math.Round(seconds)) <= 43_200 * Math.Pow(10, -decimals);
        return ExcelEpoch.AddTicks(
            (long)Math.Round((isWhole ? Math.Round(seconds) : seconds) * 1000) * TimeSpan.TicksPerMillisecond);
    }

    private string? ToSeconds(WrittenTime written, out double seconds)
    {
        var offset = written.Offset ?? Zone.GetUtcOffset(written.Local);
        seconds = (written.Local - offset - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond / 1e6;
        return written.Offset is not null ? null
            : Zone.IsInvalidTime(written.Local) ? $"never came in {Zone.Id}, as the clocks went forward. Check --time-zone."
            : Zone.IsAmbiguousTime(written.Local)
                ? $"came twice in {Zone.Id}, as the clocks went back. Write its offset after it."
            : null;
    }
}
