using System.Runtime.InteropServices;
using Lowdim.Kernels;

namespace Lowdim;

/// <summary>The working memory of one thread that encodes or decodes rows of some width. Each span has the padded length.</summary>
internal readonly ref struct CodeScratch(int columns)
{
    private readonly int _length = Levels.Padded(columns);
    private readonly Scratch<float> _memory = new(Levels.Padded(columns) / 4 * 13);

    /// <summary>A whole row.</summary>
    public Span<float> Row => _memory.Span[.._length];

    /// <summary>One segment after its rotation.</summary>
    public Span<float> Rotated => _memory.Span.Slice(_length, _length);

    public Span<float> LevelValues => _memory.Span.Slice(2 * _length, _length);

    public Span<byte> LevelNumbers => MemoryMarshal.AsBytes(_memory.Span[(3 * _length)..]);

    public void Dispose() => _memory.Dispose();
}
