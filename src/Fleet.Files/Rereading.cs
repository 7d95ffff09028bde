namespace Fleet.Files;

/// <summary>The end of a pass over the files has shown that some of its entries were wrong. The next pass gives them rightly.</summary>
internal sealed class RereadException() : Exception("The files must be read again.");

/// <summary>For whoever makes the first pass over a fleet's files, which may end in a <see cref="RereadException"/>.</summary>
internal static class Rereading
{
    /// <param name="read">Makes a whole pass, and keeps nothing of an earlier one.</param>
    public static T Settled<T>(Func<T> read)
    {
        while (true)
        {
            try
            {
                return read();
            }
            catch (RereadException)
            {
                // Each part of the files asks for this at most once.
            }
        }
    }

    /// <summary>The entries, and then all again wherever they must be read anew.</summary>
    /// <param name="entries">They may be enumerated several times.</param>
    /// <param name="forget">Drops what was made of the entries so far.</param>
    public static IEnumerable<Entry> Settled(IEnumerable<Entry> entries, Action forget)
    {
        for (var isWhole = false; !isWhole;)
        {
            using var pass = entries.GetEnumerator();
            while (Advances(pass, out isWhole))
            {
                yield return pass.Current;
            }

            if (!isWhole)
            {
                forget();
            }
        }
    }

    private static bool Advances(IEnumerator<Entry> pass, out bool isSound)
    {
        try
        {
            isSound = true;
            return pass.MoveNext();
        }
        catch (RereadException)
        {
            return isSound = false;
        }
    }
}
