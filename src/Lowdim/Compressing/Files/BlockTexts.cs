using System.Collections;

namespace Lowdim;

/// <summary>The ids or the labels of a compressed file as one list. Those of a block are read when one is first asked for.</summary>
internal sealed class BlockTexts(CodeFileReader file, Func<int, IReadOnlyList<string>> read) : IReadOnlyList<string>
{
    private readonly IReadOnlyList<string>?[] _blocks = new IReadOnlyList<string>?[file.Blocks];

    public int Count => checked((int)file.Size.Rows);

    public string this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            var (block, row) = Math.DivRem(index, file.Header.BlockRows);
            return (_blocks[block] ??= read(block))[row];
        }
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, _blocks.Length).SelectMany(read).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
