using System.Globalization;

namespace Lowdim.Cli;

/// <summary>A flag with a real number. The library checks its range.</summary>
internal class NumberFlag(string name, string valueName, string description) : TextFlag(name, valueName, description)
{
    public virtual double? Read(Invocation invocation) => invocation.Get(this) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number) ? number
        : throw Refusal(text, "a number with a decimal point, such as 0.25");
}

/// <summary>The error that every pair is to keep.</summary>
internal sealed class EpsFlag() : NumberFlag("--eps", "E", "The error allowed in a squared distance, as a share of it. Default: 0.2.")
{
    public override double? Read(Invocation invocation) => base.Read(invocation) is var eps && eps is <= 0 or >= 1
        ? throw new LowdimException($"--eps takes a number above 0 and below 1, not {eps}.")
        : eps;
}

/// <summary>The seed of everything random in a run.</summary>
internal sealed class SeedFlag() : TextFlag("--seed", "N", "The seed: the same one gives the same result. Default: 0.")
{
    public ulong Read(Invocation invocation) => invocation.Get(this) is not { } text ? 0
        : ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed) ? seed
        : throw Refusal(text, "a whole number from 0 to 2^64 - 1");
}
