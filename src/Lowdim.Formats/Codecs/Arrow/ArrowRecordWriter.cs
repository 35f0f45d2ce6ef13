using System.Numerics;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;

namespace Lowdim.Formats;

/// <summary>Writes an uncompressed Arrow file, or its stream form.</summary>
internal sealed class ArrowRecordWriter<T> : RecordWriter<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly IArrowType _numberType = typeof(T) == typeof(float) ? FloatType.Default : DoubleType.Default;
    private readonly FixedSizeListType? _vectorType;
    private readonly Apache.Arrow.Schema _schema;
    private readonly ArrowStreamWriter _file;

    public ArrowRecordWriter(Stream stream, string path, WriteOptions options, bool asStream)
        : base(path, options)
    {
        _vectorType = options.ColumnNames is null ? new(_numberType, options.Columns) : null;
        var texts = TextNames.Select(name => new Field(name, StringType.Default, nullable: false));
        var numbers = (options.ColumnNames ?? [VectorName]).Select(name => new Field(name, _vectorType ?? _numberType, false));
        _schema = new(texts.Concat(numbers), null);
        _file = asStream ? new ArrowStreamWriter(stream, _schema, leaveOpen: true) : new ArrowFileWriter(stream, _schema, leaveOpen: true);
        _file.WriteStart();
    }

    public override void Dispose()
    {
        _file.Dispose();
        base.Dispose();
    }

    protected override void WriteBatch(IReadOnlyList<string>[] texts, DenseMatrix<T> values)
    {
        var numbers = _vectorType is null
            ? Enumerable.Range(0, values.Columns).Select(column => ArrayOf(ColumnOf(values, column)))
            : [new FixedSizeListArray(_vectorType, values.Rows, ArrayOf(values.Values.Span), ArrowBuffer.Empty)];
        var arrays = texts.Select(IArrowArray (text) => new StringArray.Builder().AppendRange(text).Build()).Concat(numbers);
        using var batch = new RecordBatch(_schema, arrays, values.Rows);
        _file.WriteRecordBatch(batch);
    }

    protected override void WriteEnd() => _file.WriteEnd();

    private IArrowArray ArrayOf(ReadOnlySpan<T> values) => ArrowArrayFactory.BuildArray(
        new(_numberType, values.Length, buffers: [ArrowBuffer.Empty, new(MemoryMarshal.AsBytes(values).ToArray())]));
}
