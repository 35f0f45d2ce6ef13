using System.Numerics;
using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Lowdim;

/// <summary>The rows that go into a compressed file.</summary>
/// <param name="Prepared">Their source.</param>
/// <param name="Rows">The same source, or its rows in memory if it cannot be read again.</param>
internal sealed record CodeFileInput(PreparedSource Prepared, RowSource Rows)
{
    /// <summary>Text counts as float unless its other digits were needed.</summary>
    public CodeFileHeader HeaderFor<T>(Quantizer quantizer, bool hasExactRows = false) => new(
        quantizer,
        Prepared.Preparation,
        quantizer.Center.IsDouble || (typeof(T) == typeof(double) && (hasExactRows || Prepared.Schema.StoredType != Schema.DecimalText)))
    {
        IdName = Prepared.Schema.IdName,
        LabelName = Prepared.Schema.LabelName,
    };
}

/// <summary>The last pass over the rows, which encodes and writes them.</summary>
internal abstract class CodeFileEncoder(CodeFileHeader header)
{
    public CodeFileHeader Header => header;

    /// <summary>Each row's depth of <see cref="Refinement"/>, if any is refined.</summary>
    public byte[]? Depths { get; init; }

    /// <summary>The hash of the rows that were measured, which these must have too.</summary>
    public string? DataHash { get; init; }

    /// <summary>Whether writing is to find <see cref="Distortion"/>, as nothing else has looked at these rows.</summary>
    public bool Measures { get; init; }

    /// <summary>What the codes do to some rows of the first block.</summary>
    public Distortion? Distortion { get; protected set; }

    public abstract CompressedSize Write(Stream stream, RunOptions run);
}

internal sealed class CodeFileEncoder<T>(CodeFileInput input, CodeFileHeader header) : CodeFileEncoder(header)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override CompressedSize Write(Stream stream, RunOptions run)
    {
        var quantizer = Header.Quantizer;
        if (DataHash is null
            && input.Prepared.Executor.After(Stage.Transform, quantizer.Embed).WriteCodes<T>(run.Part(0, 0.9)) is { } parts)
        {
            return CompressedRows.Join(parts, stream, run.Part(0.9, 0.1));
        }

        using var hash = DataHash is null ? null : IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        CodeFileWriter? writer = null;
        CodeSample<T>? sample = null;
        var (buffer, first) = (Array.Empty<byte>(), 0L);
        foreach (var block in input.Rows.Read<T>(input.Rows.BlockRows, run))
        {
            var rows = first + block.Rows > Depths?.Length ? throw DistinctRows<T>.Changed() : block.Values.ToDense();
            int length = rows.Rows * quantizer.CodeBytes;
            buffer = buffer.Length < length ? new byte[length] : buffer;
            quantizer.EncodeBlock(rows, buffer.AsMemory(0, length), first, run.Silent);
            sample ??= Measures ? new(block, row => row) : null;
            hash?.AppendData(MemoryMarshal.AsBytes(rows.Values.Span));
            var codes = new CodeBlock(quantizer, buffer.AsMemory(0, length)) { Ids = block.Ids, Labels = block.Labels };

            // A source that is no file tells of its ids and labels only by having them.
            writer ??= new(stream, Header with
            {
                IdName = block.Ids is null ? null : Header.IdName ?? "id",
                LabelName = block.Labels is null ? null : Header.LabelName ?? "label",
            });
            writer.Add(Depths is null ? codes : codes.Refined(rows, Depths[(int)first..((int)first + rows.Rows)], run.Silent));
            first += rows.Rows;
        }

        Distortion = sample?.Measure(quantizer, first, run);
        return hash is null || Convert.ToHexStringLower(hash.GetHashAndReset()) == DataHash
            ? (writer ?? new(stream, Header)).Finish()
            : throw DistinctRows<T>.Changed();
    }
}
