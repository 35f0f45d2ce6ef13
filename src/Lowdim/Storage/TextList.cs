using System.Buffers;
using System.Collections;
using System.Text;

namespace Lowdim;

/// <summary>Texts of any length as one run of UTF-8 with the place where each ends, which a model file can hold and map.</summary>
internal sealed class TextList(ReadOnlyMemory<byte> bytes, ReadOnlyMemory<int> ends) : IReadOnlyList<string>
{
    public int Count => ends.Length;

    public string this[int index] => Encoding.UTF8.GetString(BytesOf(index));

    public static TextList Of(IEnumerable<string> texts)
    {
        var builder = new Builder();
        foreach (string text in texts)
        {
            builder.Add(text);
        }

        return builder.ToList();
    }

    /// <summary>Reads a list. If it is <paramref name="mapped"/>, it lasts only as long as the mapping.</summary>
    public static TextList Read(ModelReader file, string name, int count, bool mapped = false)
    {
        var (bytes, ends) = (mapped ? file.MapArray<byte>(name) : file.ReadArray<byte>(name), file.ReadArray<int>(name + "_ends", count));
        return ends.Prepend(0).Zip(ends.Append(bytes.Length)).All(text => text.First <= text.Second)
            ? new(bytes, ends)
            : throw file.Damaged($"{name}_ends.npy does not fit {name}.npy");
    }

    public ReadOnlySpan<byte> BytesOf(int index) => bytes.Span[(index == 0 ? 0 : ends.Span[index - 1])..ends.Span[index]];

    public void Write(ModelWriter file, string name)
    {
        file.AddArray(name, bytes);
        file.AddArray(name + "_ends", ends);
    }

    public IEnumerator<string> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public sealed class Builder
    {
        private readonly ArrayBufferWriter<byte> _bytes = new();
        private readonly ArrayBufferWriter<int> _ends = new();

        public int Count => _ends.WrittenCount;

        public int Bytes => _bytes.WrittenCount;

        public void Add(string text) => Add(Encoding.UTF8.GetBytes(text));

        public void Add(ReadOnlySpan<byte> text)
        {
            _bytes.Write(
                text.Length <= Array.MaxLength - Bytes ? text : throw new LowdimException("There is more text than the limit of 2 GB."));
            _ends.Write([Bytes]);
        }

        /// <summary>The texts so far. The list shares this builder's memory until <see cref="Clear"/>.</summary>
        public TextList ToList() => new(_bytes.WrittenMemory, _ends.WrittenMemory);

        public void Clear()
        {
            _bytes.ResetWrittenCount();
            _ends.ResetWrittenCount();
        }
    }
}
