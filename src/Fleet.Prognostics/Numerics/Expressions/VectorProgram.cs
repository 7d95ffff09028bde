using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Fleet.Prognostics.Numerics.VectorMath;

namespace Fleet.Prognostics.Numerics.Expressions;

/// <summary>Scale × column + shift, for each particle. With no column it is one number, in double precision.</summary>
/// <param name="Column">The particles' values.</param>
/// <param name="Scale">Multiplies them.</param>
/// <param name="Shift">Is added.</param>
/// <param name="Varies">Whether the column changes between runs.</param>
internal readonly record struct Operand(Floats[]? Column, double Scale, double Shift, bool Varies)
{
    public static Operand Number(double value) => new(null, 0, value, false);

    public static Operand Of(Floats[] column, bool varies) => new(column, 1, 0, varies);

    public Operand Times(double factor) => this with { Scale = Scale * factor, Shift = Shift * factor };

    public Operand Plus(double addend) => this with { Shift = Shift + addend };
}

/// <summary>
/// A list of passes over columns of particles. Work on numbers is done at once in double precision, and a pass whose columns never
/// change is run only once, so each run does only what depends on the columns that vary.
/// </summary>
internal sealed class VectorProgram(int blocks)
{
    /// <summary>The logarithm of 0. It is finite, so that 0 times it is 0.</summary>
    private const double LogOfZero = -1e4;

    private readonly List<Action> passes = [];

    private interface IPass
    {
        static abstract Floats Apply(Floats first, Floats second);
    }

    public void Run()
    {
        foreach (var pass in passes)
        {
            pass();
        }
    }

    public Operand Add(Operand first, Operand second) =>
        second.Column is null ? first.Plus(second.Shift)
        : first.Column is null ? second.Plus(first.Shift)
        : Emit<SumPass>(first, second);

    public Operand Multiply(Operand first, Operand second) =>
        second.Column is null ? first.Times(second.Shift)
        : first.Column is null ? second.Times(first.Shift)
        : Emit<ProductPass>(first, second);

    public Operand Divide(Operand first, Operand second) => second.Column is null ? first.Times(1 / second.Shift) : Emit<QuotientPass>(first, second);

    public Operand Min(Operand first, Operand second) =>
        (first.Column ?? second.Column) is null ? Operand.Number(Math.Min(first.Shift, second.Shift)) : Emit<MinPass>(first, second);

    public Operand Max(Operand first, Operand second) => Min(first.Times(-1), second.Times(-1)).Times(-1);

    public Operand Exponential(Operand value) => value.Column is null ? Operand.Number(Math.Exp(value.Shift)) : Emit<ExpPass>(value, value);

    /// <summary>The logarithm of the absolute value.</summary>
    public Operand LogSize(Operand value) =>
        value.Column is null ? Operand.Number(Math.Max(Math.Log(Math.Abs(value.Shift)), LogOfZero)) : Emit<LogSizePass>(value, value);

    /// <summary>The first where the second is above 0, its negative where that is below, and else 0.</summary>
    public Operand WithSign(Operand value, Operand sign) =>
        sign.Column is null ? value.Times(sign.Shift > 0 ? 1 : sign.Shift < 0 ? -1 : 0) : Emit<SignPass>(value, sign);

    /// <summary>Any operation, one particle at a time.</summary>
    public Operand Slowly(Operation operation, Operand first, Operand second)
    {
        double Apply(double left, double right) => operation.Unary?.Invoke(left) ?? operation.Binary!(left, right);
        double At(Operand operand, int particle) => operand.Shift + (operand.Scale * (operand.Column?.Flat()[particle] ?? 0));
        if ((first.Column ?? second.Column) is null)
        {
            return Operand.Number(Apply(first.Shift, second.Shift));
        }

        var results = new Floats[blocks];
        return Schedule(results, first.Varies || second.Varies, () =>
        {
            for (var particle = 0; particle < blocks * Lanes; particle++)
            {
                results.Flat()[particle] = (float)Apply(At(first, particle), At(second, particle));
            }
        });
    }

    /// <summary>Makes each run end with a logarithm in a column. That is the logarithm of 0 where the sign is not above 0, and where it is NaN.</summary>
    public void Finish(Operand logarithm, Operand sign, Floats[] results)
    {
        var positive = sign.Column is null ? Operand.Number(sign.Shift > 0 ? 1 : 0) : sign;
        var zeros = (logarithm.Column ?? positive.Column) is null ? new Floats[blocks] : null;
        passes.Add(() => Sweep<PositivePass>(logarithm with { Column = logarithm.Column ?? zeros }, positive, results));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep<TPass>(Operand first, Operand second, Floats[] results)
        where TPass : IPass
    {
        // A number has the scale 0, so any finite column can stand for its own.
        var (left, leftScale, leftShift) = (first.Column ?? second.Column!, All((float)first.Scale), (float)first.Shift);
        var (right, rightScale, rightShift) = (second.Column ?? left, All((float)second.Scale), (float)second.Shift);
        for (var block = 0; block < results.Length; block++)
        {
            results[block] = TPass.Apply(MultiplyAdd(left[block], leftScale, leftShift), MultiplyAdd(right[block], rightScale, rightShift));
        }
    }

    private Operand Emit<TPass>(Operand first, Operand second)
        where TPass : IPass
    {
        var results = new Floats[blocks];
        return Schedule(results, first.Varies || second.Varies, () => Sweep<TPass>(first, second, results));
    }

    private Operand Schedule(Floats[] results, bool varies, Action pass)
    {
        if (varies)
        {
            passes.Add(pass);
        }
        else
        {
            pass();
        }

        return Operand.Of(results, varies);
    }

    private readonly struct SumPass : IPass
    {
        public static Floats Apply(Floats first, Floats second) => first + second;
    }

    private readonly struct ProductPass : IPass
    {
        public static Floats Apply(Floats first, Floats second) => first * second;
    }

    private readonly struct QuotientPass : IPass
    {
        public static Floats Apply(Floats first, Floats second) => first / second;
    }

    private readonly struct MinPass : IPass
    {
        public static Floats Apply(Floats first, Floats second) => Vector512.MinNative(first, second);
    }

    private readonly struct ExpPass : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Floats Apply(Floats first, Floats second) => Exp(first);
    }

    private readonly struct LogSizePass : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Floats Apply(Floats first, Floats second) => Log(Vector512.Abs(first));
    }

    private readonly struct SignPass : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Floats Apply(Floats first, Floats second) =>
            (Vector512.GreaterThan(second, Floats.Zero) & first) | (Vector512.LessThan(second, Floats.Zero) & -first);
    }

    private readonly struct PositivePass : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Floats Apply(Floats first, Floats second) => Vector512.ConditionalSelect(
            Vector512.GreaterThan(second, Floats.Zero) & Vector512.GreaterThan(first, All((float)LogOfZero)), first, All((float)LogOfZero));
    }
}
