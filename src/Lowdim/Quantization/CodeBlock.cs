using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Lowdim;

/// <summary>Values of one length that belong to some rows of a block.</summary>
/// <param name="Rows">The row of each entry, never falling.</param>
/// <param name="Values">The entries, one after another.</param>
internal sealed record RowEntries<TValue>(int[] Rows, TValue[] Values)
{
    public static RowEntries<TValue> None { get; } = new([], []);

    /// <summary>The first entry of this row or a later one.</summary>
    public int Start(int row)
    {
        int place = Array.BinarySearch(Rows, row);
        while (place > 0 && Rows[place - 1] == row)
        {
            place--;
        }

        return place < 0 ? ~place : place;
    }

    public bool IsOf(int entry, int row) => entry < Rows.Length && Rows[entry] == row;
}

/// <summary>The codes of consecutive rows, with the refinements of those that have some.</summary>
internal sealed record CodeBlock(Quantizer Quantizer, ReadOnlyMemory<byte> Codes)
{
    public int Rows => Codes.Length / Quantizer.CodeBytes;

    /// <summary>The stages of each refined row, in their order.</summary>
    public RowEntries<byte> Stages { get; init; } = RowEntries<byte>.None;

    /// <summary>The rows that are stored as they are. They keep a code, for scans.</summary>
    public RowEntries<double> Exact { get; init; } = RowEntries<double>.None;

    public IReadOnlyList<string>? Ids { get; init; }

    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>The refined rows, rising.</summary>
    public IEnumerable<int> RefinedRows => Stages.Rows.Union(Exact.Rows).Order();

    public ReadOnlySpan<byte> CodeOf(int row) => Codes.Span.Slice(row * Quantizer.CodeBytes, Quantizer.CodeBytes);

    /// <summary>This block with the refinements that bring each of the <paramref name="rows"/> behind its codes to its depth.</summary>
    public CodeBlock Refined<T>(DenseMatrix<T> rows, byte[] depths, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (refinement, numbers) = (Quantizer.Refinement, Enumerable.Range(0, Rows));
        int[] exact = [.. numbers.Where(row => depths[row] == Refinement.Exact)];
        int[] staged = [.. numbers.Where(row => depths[row] is > 0 and < Refinement.Exact)];
        int[] stageRows = [.. staged.SelectMany(row => Enumerable.Repeat(row, depths[row]))];
        var stages = new RowEntries<byte>(stageRows, new byte[stageRows.Length * refinement.CodeBytes]);
        Quantizer.ForRanges(staged.Length, run, (first, count) =>
        {
            using var scratch = new CodeScratch(rows.Columns);
            var decoded = new T[rows.Columns];
            foreach (int row in staged.AsSpan(first, count))
            {
                Quantizer.Decode<T>(CodeOf(row), decoded, scratch);
                for (int stage = 0, entry = stages.Start(row); stage < depths[row]; stage++, entry++)
                {
                    var code = stages.Values.AsSpan(entry * refinement.CodeBytes, refinement.CodeBytes);
                    refinement.Encode<T>(stage, rows.Row(row), decoded, code, scratch);
                }
            }
        });
        return this with { Stages = stages, Exact = new(exact, [.. exact.SelectMany(row => Precision.Convert<T, double>(rows.Row(row)))]) };
    }

    /// <summary>Decodes as many rows as <paramref name="target"/> has.</summary>
    public void Decode<T>(int firstRow, DenseMatrix<T> target, RunOptions run)
        where T : unmanaged, IFloatingPointIeee754<T> => Quantizer.ForRanges(target.Rows, run, (first, count) =>
        {
            using var scratch = new CodeScratch(target.Columns);
            for (int row = first; row < first + count; row++)
            {
                Decode(firstRow + row, target.Row(row), scratch);
            }
        });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decode<T>(int row, Span<T> target, in CodeScratch scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Exact.Start(row) is var exact && Exact.IsOf(exact, row))
        {
            TensorPrimitives.ConvertTruncating<double, T>(Exact.Values.AsSpan(exact * target.Length, target.Length), target);
            return;
        }

        Quantizer.Decode(CodeOf(row), target, scratch);
        for (int stage = 0, entry = Stages.Start(row); Stages.IsOf(entry, row); stage++, entry++)
        {
            int bytes = Quantizer.Refinement.CodeBytes;
            Quantizer.Refinement.Add(stage, Stages.Values.AsSpan(entry * bytes, bytes), target, scratch);
        }
    }
}
