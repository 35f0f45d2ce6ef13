using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lowdim.Kernels;
using Microsoft.Win32.SafeHandles;

namespace Lowdim;

/// <summary>
/// Labelled rows that many threads go through many times. The first are held in memory, and the rest in a temporary file. Sparse rows
/// get new column numbers, so that vectors need only be as long as the columns in use.
/// </summary>
internal sealed class ExampleStore<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long MaxMemoryBytes = 128 << 20;

    private readonly List<Block> _held = [];
    private readonly List<(int Rows, int Indices, int Values)> _written = [];
    private FileStream? _file;
    private SafeFileHandle? _handle;

    private ExampleStore()
    {
    }

    /// <summary>Reads all rows of a source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ExampleStore<T> Of(RowSource rows, Targets targets, Func<int, int> renumber, RunOptions run, long memory = MaxMemoryBytes)
    {
        var store = new ExampleStore<T>();
        try
        {
            foreach (var read in new WatchedSource(rows).Read<T>(rows.BlockRows, run))
            {
                var block = new Block(
                    read.Rows, new double[read.Rows], new int[read.Rows + 1], (read.Values as SparseMatrix<T>)?.Indices.ToArray() ?? [],
                    read.Values.Stored().ToArray());
                for (int row = 0; row < read.Rows; row++)
                {
                    block.Labels[row] = targets.Encode(read.Labels![row]);
                    block.Starts[row + 1] = block.Starts[row] + read.Values.Stored(row).Length;
                }

                foreach (ref int column in block.Indices.AsSpan())
                {
                    column = renumber(column);
                }

                memory -= (12L * read.Rows) + (4L * block.Indices.Length) + ((long)Unsafe.SizeOf<T>() * block.Values.Length);
                store.Add(block, fits: memory >= 0);
            }

            store._handle = store._file?.SafeFileHandle;
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>All rows in their order. A block is valid until the next.</summary>
    public IEnumerable<Block> Blocks(RunOptions run)
    {
        foreach (var block in _held)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            yield return block;
        }

        long offset = 0;
        foreach (var (rows, indices, values) in _written)
        {
            run.CancellationToken.ThrowIfCancellationRequested();
            var block = new Block(
                rows, Read<double>(rows, ref offset), Read<int>(rows + 1, ref offset), Read<int>(indices, ref offset),
                Read<T>(values, ref offset));
            yield return block;
            Return(block.Labels);
            Return(block.Starts);
            Return(block.Indices);
            Return(block.Values);
        }
    }

    public void Dispose() => _file?.Dispose();

    private static void Return<TItem>(TItem[] items) => ArrayPool<TItem>.Shared.Return(items);

    private void Add(Block block, bool fits)
    {
        if (fits)
        {
            _held.Add(block);
            return;
        }

        try
        {
            _file ??= ScratchFile.Create();
            _file.Write(MemoryMarshal.AsBytes(block.Labels.AsSpan()));
            _file.Write(MemoryMarshal.AsBytes(block.Starts.AsSpan()));
            _file.Write(MemoryMarshal.AsBytes(block.Indices.AsSpan()));
            _file.Write(MemoryMarshal.AsBytes(block.Values.AsSpan()));
            _file.Flush();
            _written.Add((block.Rows, block.Indices.Length, block.Values.Length));
        }
        catch (IOException error)
        {
            throw ScratchFile.NoRoom(error);
        }
    }

    private TItem[] Read<TItem>(int count, ref long offset)
        where TItem : unmanaged
    {
        var items = ArrayPool<TItem>.Shared.Rent(count);
        var bytes = MemoryMarshal.AsBytes(items.AsSpan(0, count));
        ScratchFile.Read(_handle!, offset, bytes);
        offset += bytes.Length;
        return items;
    }

    /// <summary>Rows in CSR form with their encoded labels. Dense rows have no indices. An array may have room to spare.</summary>
    public sealed record Block(int Rows, double[] Labels, int[] Starts, int[] Indices, T[] Values)
    {
        /// <summary>The product of a row and a vector.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double Dot(int row, ReadOnlySpan<double> vector)
        {
            ReadOnlySpan<T> values = Values.AsSpan(Starts[row]..Starts[row + 1]);
            if (Indices.Length == 0)
            {
                using var wide = Widen(values);
                return Elementwise.Dot<double>(wide.Span, vector);
            }

            ReadOnlySpan<int> indices = Indices.AsSpan(Starts[row], values.Length);
            double sum = 0;
            for (int i = 0; i < values.Length; i++)
            {
                sum += double.CreateTruncating(values[i]) * vector[indices[i]];
            }

            return sum;
        }

        /// <summary>Adds a multiple of a row to a vector.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddTo(int row, double factor, Span<double> vector)
        {
            ReadOnlySpan<T> values = Values.AsSpan(Starts[row]..Starts[row + 1]);
            if (Indices.Length == 0)
            {
                using var wide = Widen(values);
                Elementwise.AddScaled(wide.Span, factor, vector);
                return;
            }

            ReadOnlySpan<int> indices = Indices.AsSpan(Starts[row], values.Length);
            for (int i = 0; i < values.Length; i++)
            {
                vector[indices[i]] += double.CreateTruncating(values[i]) * factor;
            }
        }

        /// <summary>The same for the squares of its values.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddSquares(int row, double factor, Span<double> vector)
        {
            for (int i = Starts[row]; i < Starts[row + 1]; i++)
            {
                double value = double.CreateTruncating(Values[i]);
                vector[Indices.Length == 0 ? i - Starts[row] : Indices[i]] += factor * value * value;
            }
        }

        private static Scratch<double> Widen(ReadOnlySpan<T> values)
        {
            var wide = new Scratch<double>(values.Length);
            TensorPrimitives.ConvertTruncating(values, wide.Span);
            return wide;
        }
    }
}
