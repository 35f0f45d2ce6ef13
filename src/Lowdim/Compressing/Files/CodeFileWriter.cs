using System.Buffers;
using System.Text;

namespace Lowdim;

/// <summary>
/// Writes a compressed file to a stream that need not seek. It cuts the rows into blocks of the header's size, so the bytes do not
/// depend on how they arrive.
/// </summary>
internal sealed class CodeFileWriter(Stream stream, CodeFileHeader header)
{
    private readonly AlignedZipWriter _zip = header.ToWriter().Start(stream);
    private readonly ArrayBufferWriter<byte> _codes = new();
    private readonly PendingEntries<byte> _stages = new(header.Quantizer.Refinement.CodeBytes);
    private readonly PendingEntries<double> _exact = new(header.Quantizer.Inputs);
    private readonly TextList.Builder _ids = new();
    private readonly TextList.Builder _labels = new();
    private readonly List<int> _counts = [];
    private int _pendingRows;
    private long _rows;
    private long _refinedRows;
    private long _exactRows;

    public void Add(CodeBlock block)
    {
        int codeBytes = header.Quantizer.CodeBytes;
        for (int first = 0, count; first < block.Rows; first += count)
        {
            count = Math.Min(block.Rows - first, header.BlockRows - _pendingRows);
            _codes.Write(block.Codes.Span.Slice(first * codeBytes, count * codeBytes));
            _stages.Add(block.Stages, first, count, _pendingRows);
            _exact.Add(block.Exact, first, count, _pendingRows);
            AddTexts(_ids, header.IdName, block.Ids, first, count);
            AddTexts(_labels, header.LabelName, block.Labels, first, count);
            if ((_pendingRows += count) == header.BlockRows)
            {
                WriteBlock();
            }
        }
    }

    public CompressedSize Finish()
    {
        if (_pendingRows > 0)
        {
            WriteBlock();
        }

        var arrays = new ModelWriter(CompressedRows.TypeName);
        arrays.AddArray<int>(CodeFileHeader.CountsName, _counts.ToArray(), _counts.Count / BlockCounts.Fields, BlockCounts.Fields);
        arrays.WriteArrays(_zip);
        _zip.Finish();
        return new(_rows, header.Quantizer.Inputs, _zip.Length, _refinedRows, _exactRows);
    }

    private static void AddTexts(TextList.Builder all, string? name, IReadOnlyList<string>? texts, int first, int count)
    {
        if (name is null != texts is null)
        {
            throw new InvalidOperationException("Either all blocks of a source have ids, or none has; the same goes for labels.");
        }

        for (int i = first; texts is not null && i < first + count; i++)
        {
            all.Add(Encoding.UTF8.GetBytes(texts[i]));
        }
    }

    private void WriteBlock()
    {
        var (arrays, number) = (new ModelWriter(CompressedRows.TypeName), _counts.Count / BlockCounts.Fields);
        var (stages, exact) = (_stages.Take(), _exact.Take());
        arrays.AddArray($"codes_{number}", _codes.WrittenMemory, _pendingRows, header.Quantizer.CodeBytes);
        if (stages.Rows.Length > 0)
        {
            arrays.AddArray<int>($"stage_rows_{number}", stages.Rows);
            arrays.AddArray<byte>($"stages_{number}", stages.Values, stages.Rows.Length, header.Quantizer.Refinement.CodeBytes);
        }

        if (exact.Rows.Length > 0)
        {
            long[] shape = [exact.Rows.Length, header.Quantizer.Inputs];
            arrays.AddArray<int>($"exact_rows_{number}", exact.Rows);
            if (header.IsDouble)
            {
                arrays.AddArray<double>($"exact_{number}", exact.Values, shape);
            }
            else
            {
                arrays.AddArray<float>($"exact_{number}", Precision.Convert<double, float>(exact.Values), shape);
            }
        }

        if (header.IdName is not null)
        {
            _ids.ToList().Write(arrays, $"ids_{number}");
        }

        if (header.LabelName is not null)
        {
            _labels.ToList().Write(arrays, $"labels_{number}");
        }

        arrays.WriteArrays(_zip);
        int refined = stages.Rows.Distinct().Count() + exact.Rows.Length;
        _counts.AddRange([_pendingRows, stages.Rows.Length, exact.Rows.Length, refined]);
        (_rows, _refinedRows, _exactRows, _pendingRows) = (_rows + _pendingRows, _refinedRows + refined, _exactRows + exact.Rows.Length, 0);
        _codes.ResetWrittenCount();
        _ids.Clear();
        _labels.Clear();
    }

    private sealed class PendingEntries<TValue>(int length)
    {
        private readonly List<int> _rows = [];
        private readonly List<TValue> _values = [];

        /// <summary>Adds the entries of a run of rows, the first of which becomes row <paramref name="place"/>.</summary>
        public void Add(RowEntries<TValue> entries, int firstRow, int count, int place)
        {
            for (int entry = entries.Start(firstRow), end = entries.Start(firstRow + count); entry < end; entry++)
            {
                _rows.Add(entries.Rows[entry] - firstRow + place);
                _values.AddRange(entries.Values.AsSpan(entry * length, length));
            }
        }

        public RowEntries<TValue> Take()
        {
            var entries = new RowEntries<TValue>([.. _rows], [.. _values]);
            _rows.Clear();
            _values.Clear();
            return entries;
        }
    }
}
