using MathNet.Numerics.Random;

namespace Fleet.Prognostics.Numerics;

/// <summary>Independent streams of random numbers from small seeds, such as 1, 2 and 3.</summary>
internal static class Seeds
{
    /// <summary>One of the streams of a seed. It is for one thread.</summary>
    public static Random Stream(int seed, int stream = 0) => new Xoshiro256StarStar((int)Mix(seed, stream), threadSafe: false);

    /// <summary>Two numbers as 64 bits that look unrelated to those of any other pair: the finaliser of SplitMix64.</summary>
    public static ulong Mix(long seed, long stream) => Scramble(Scramble((ulong)seed) + (ulong)stream);

    private static ulong Scramble(ulong bits)
    {
        bits += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
