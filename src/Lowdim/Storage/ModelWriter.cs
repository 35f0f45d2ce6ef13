using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>Gathers the parts of a model and saves them in the container that docs/model-format.md describes.</summary>
internal sealed class ModelWriter(string type)
{
    public const int FormatVersion = 1;
    public const string Description = "model.json";

    /// <summary>Arrays move in pieces, as a span of bytes ends at 2 GB.</summary>
    public const int PieceValues = 1 << 20;

    private readonly JsonObject _description = new() { ["format_version"] = FormatVersion, ["type"] = type };
    private readonly SortedDictionary<string, Action<Action<ReadOnlySpan<byte>>>> _arrays = new(StringComparer.Ordinal);

    public void AddSection(string name, JsonObject section) => _description.Add(name, section);

    /// <summary>Adds numbers, row after row, without copying them. With no shape they are one vector.</summary>
    public void AddArray<T>(string name, ReadOnlyMemory<T> values, params long[] shape)
        where T : unmanaged
    {
        shape = shape.Length == 0 ? [values.Length] : shape;
        ArgumentOutOfRangeException.ThrowIfNotEqual(shape.Aggregate((a, b) => a * b), values.Length, nameof(shape));
        AddParts(name, [values], shape);
    }

    /// <summary>Adds an array that comes in parts, which are walked twice. Together they may pass 2^31 values.</summary>
    public void AddParts<T>(string name, IEnumerable<ReadOnlyMemory<T>> parts, params long[] shape)
        where T : unmanaged => _arrays.Add(name, write =>
        {
            write(new NpyHeader(NpyHeader.TypeOf<T>(), shape).ToBytes());
            foreach (var part in parts)
            {
                for (var rest = part.Span; !rest.IsEmpty; rest = rest[Math.Min(PieceValues, rest.Length)..])
                {
                    write(MemoryMarshal.AsBytes(rest[..Math.Min(PieceValues, rest.Length)]));
                }
            }
        });

    /// <summary>Adds texts as NumPy keeps them: UTF-32, each padded with zeros to the longest.</summary>
    public void AddStrings(string name, IReadOnlyList<string> texts)
    {
        int width = texts.Select(Encoding.UTF32.GetByteCount).Append(sizeof(int)).Max();
        _arrays.Add(name, write =>
        {
            write(new NpyHeader($"<U{width / sizeof(int)}", [texts.Count]).ToBytes());
            var cell = new byte[width];
            foreach (string text in texts)
            {
                cell.AsSpan(Encoding.UTF32.GetBytes(text, cell)).Clear();
                write(cell);
            }
        });
    }

    public void Save(string path)
    {
        using var file = AtomicFile.Create(path);
        Save(file.Stream);
        file.Commit(durable: true);
    }

    /// <summary>Writes the model to a stream, which need not seek and stays open.</summary>
    public void Save(Stream stream) => Start(stream).Finish();

    /// <summary>Writes all that was added, and leaves the container open for arrays that are too many to gather first.</summary>
    public AlignedZipWriter Start(Stream stream)
    {
        using var json = new MemoryStream();
        using (var writer = new Utf8JsonWriter(json, new() { Indented = true, NewLine = "\n" }))
        {
            _description.WriteTo(writer);
        }

        var zip = new AlignedZipWriter(stream);
        zip.Add(Description, write => write(json.ToArray()));
        WriteArrays(zip);
        return zip;
    }

    public void WriteArrays(AlignedZipWriter zip)
    {
        foreach (var (name, content) in _arrays)
        {
            zip.Add(name + ".npy", content);
        }
    }
}
