using System.Buffers.Binary;
using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>Hugging Face's safetensors: the length of a JSON header, that header, and the tensors row after row. One is read.</summary>
internal sealed class SafetensorsFormat() : FileFormat("safetensors", ".safetensors")
{
    // The format's own limit.
    private const int MaxHeaderBytes = 100_000_000;

    public override bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [_, _, _, _, 0, 0, 0, 0, (byte)'{', (byte)'"', ..] && BinaryPrimitives.ReadUInt32LittleEndian(head) <= MaxHeaderBytes;

    public override FormatReader Open(InputFile input, ReadRequest request)
    {
        input.MakeSeekable();
        byte[] head = input.ReadHead(sizeof(ulong));
        ulong headerBytes = head.Length == sizeof(ulong) ? BinaryPrimitives.ReadUInt64LittleEndian(head) : ulong.MaxValue;
        if (headerBytes > (ulong)Math.Clamp(input.Length!.Value - sizeof(ulong), 0, MaxHeaderBytes))
        {
            throw input.Damaged($"it does not start with a whole safetensors header. It is cut short, or needs another {Setting.Format}.");
        }

        int start = sizeof(ulong) + (int)headerBytes;
        var all = new LibraryCall(input, Name).Run(() => Tensor.ListedIn(input.ReadHead(start).AsSpan(sizeof(ulong))));
        long end = 0;
        if (!all.OrderBy(tensor => (tensor.Start, tensor.End)).All(tensor => tensor.Start == end && (end = tensor.End) >= tensor.Start)
            || start + end != input.Length)
        {
            throw input.Damaged("its tensors do not fill it as its header says. It is cut short or damaged: copy or save it again.");
        }

        string[] names = Array.ConvertAll(all, tensor => tensor.Name);
        var chosen = all[ArrayChoice.PickMatrix(input, request, names, Array.ConvertAll(all, tensor => tensor.Shape))];
        var type = TypeOf(chosen.Type) ?? throw input.Unsupported(
            $"the type {Excerpt.Of(chosen.Type)} of {Excerpt.Of(chosen.Name)} is not read. Save the tensor as F32, F16 or BF16.");
        var array = new RawArray(input, type, start + chosen.Start, chosen.Shape) { End = start + chosen.End };
        return new RowMajorReader(array).Remembering(chosen.Name, names);
    }

    private static NumberType? TypeOf(string type) => type switch
    {
        "BF16" => NumberType.BFloat16,
        "BOOL" => new('b', 1),
        "F16" or "F32" or "F64" or "I8" or "I16" or "I32" or "I64" or "U8" or "U16" or "U32" or "U64" =>
            new(char.ToLowerInvariant(type[0]), int.Parse(type[1..], provider: null) / 8),
        _ => null,
    };

    private sealed record Tensor(string Name, string Type, long[] Shape, long Start, long End)
    {
        public static Tensor[] ListedIn(ReadOnlySpan<byte> header) =>
            [.. JsonElement.Parse(header).EnumerateObject().Where(entry => entry.Name != "__metadata__").Select(Of)];

        private static Tensor Of(JsonProperty entry)
        {
            long[] Numbers(string key) =>
                [.. entry.Value.GetProperty(key).EnumerateArray().Select(number => checked((long)number.GetUInt64()))];
            return Numbers("data_offsets") is [long start, long end]
                ? new(entry.Name, entry.Value.GetProperty("dtype").GetString() ?? "", Numbers("shape"), start, end)
                : throw new InvalidDataException("a tensor does not have two offsets");
        }
    }
}
