using System.Numerics;

namespace Lowdim;

/// <summary>A fast rotation, then a sample of its coordinates: close to a random subspace, in d log d steps a row.</summary>
internal sealed class HadamardMap<T>(MapSpec spec)
    : RotatedMap<T>(spec, Rotation<T>.RoundsFor(spec.Inputs), new SampleMap<T>(spec), rowsAtOnce: 1)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected override void CopyInnerColumn(int output, Span<T> column) => ((SampleMap<T>)Inner).CopyColumn(output, column);
}
