using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.Data;

namespace Lowdim.MLNet;

/// <summary>Gathers vectors, each dense or sparse, into a matrix of one form. The next matrix uses the same memory.</summary>
internal sealed class RowBuffer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ArrayBufferWriter<T> _values = new();
    private readonly ArrayBufferWriter<int> _indices = new();
    private readonly ArrayBufferWriter<int> _rowStarts = new();
    private int _columns;
    private bool _sparse;

    public int Rows => _rowStarts.WrittenCount - 1;

    public int Entries => _values.WrittenCount;

    public void Start(int columns, bool sparse)
    {
        (_columns, _sparse) = (columns, sparse);
        _values.ResetWrittenCount();
        _indices.ResetWrittenCount();
        _rowStarts.ResetWrittenCount();
        _rowStarts.Write([0]);
    }

    public void Add(in VBuffer<float> vector)
    {
        var values = vector.GetValues();
        int count = _sparse ? values.Length : _columns;
        var target = _values.GetSpan(count)[..count];
        if (_sparse || vector.IsDense)
        {
            TensorPrimitives.ConvertTruncating(values, target);
        }
        else
        {
            target.Clear();
            var indices = vector.GetIndices();
            for (int i = 0; i < indices.Length; i++)
            {
                target[indices[i]] = T.CreateTruncating(values[i]);
            }
        }

        if (_sparse)
        {
            AddIndices(vector);
        }

        _values.Advance(count);
        _rowStarts.Write([Entries]);
    }

    public RowMatrix<T> ToMatrix()
    {
        var values = MemoryMarshal.AsMemory(_values.WrittenMemory);
        return _sparse
            ? new SparseMatrix<T>(_columns, _rowStarts.WrittenMemory, _indices.WrittenMemory, values)
            : new DenseMatrix<T>(Rows, _columns, values);
    }

    private void AddIndices(in VBuffer<float> vector)
    {
        if (!vector.IsDense)
        {
            _indices.Write(vector.GetIndices());
            return;
        }

        var indices = _indices.GetSpan(_columns);
        for (int i = 0; i < _columns; i++)
        {
            indices[i] = i;
        }

        _indices.Advance(_columns);
    }
}
