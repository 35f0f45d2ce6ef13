using System.Numerics;
using System.Runtime.InteropServices;
using Parquet.Meta;
using Parquet.Schema;

namespace Lowdim.Formats;

/// <summary>Joins the pages of a column of numbers into one batch, or of lists into batches of whole rows.</summary>
internal sealed class ParquetNumbers(Stream file, ColumnMetaData column, DataField leaf, int batchValues)
{
    /// <summary>The batches, each valid until the next; or null for a rare type or encoding, which the library decodes.</summary>
    public IEnumerable<FieldValues>? Read() =>
        ParquetColumn.Describe("", leaf).StoredType switch
        {
            "bool" => Read<byte>(),
            "float16" => Read<Half>(),
            _ when column.Encodings.Contains(Encoding.DELTA_BINARY_PACKED) || column.Codec == CompressionCodec.LZ4 => null,
            "float32" => Read<float>(),
            "float64" when column.Type == Parquet.Meta.Type.DOUBLE => Read<double>(),
            "int8" or "int16" or "int32" or "uint8" or "uint16" => Read<int>(),
            "uint32" => Read<uint>(),
            "int64" => Read<long>(),
            "uint64" => Read<ulong>(),
            _ => null,
        };

    private IEnumerable<FieldValues> Read<TStored>()
        where TStored : unmanaged, INumberBase<TStored>
    {
        using var pages = new ParquetPages<TStored>(file, column, leaf.MaxDefinitionLevel, leaf.MaxRepetitionLevel > 0);
        var rows = new Rows<TStored>();
        while (pages.ReadNext())
        {
            rows.Add(pages, leaf.MaxDefinitionLevel);
            if (rows.LastStart >= batchValues)
            {
                yield return rows.Whole(includingLast: false);
                rows.KeepLast();
            }
        }

        yield return leaf.MaxRepetitionLevel > 0 ? rows.Whole(includingLast: true) : rows.Plain();
    }

    private sealed class Rows<TStored>
        where TStored : unmanaged, INumberBase<TStored>
    {
        private readonly List<int> _starts = [];
        private TStored[] _values = [];
        private bool[] _nulls = [];
        private int _count;

        public int LastStart => _starts.Count == 0 ? 0 : _starts[^1];

        public void Add(ParquetPages<TStored> page, int definedLevel)
        {
            var repetitions = page.Repetitions;
            for (int slot = 0; repetitions[slot..].IndexOf(0) is >= 0 and int gap; slot += gap + 1)
            {
                _starts.Add(_count + slot + gap);
            }

            int slots = page.Definitions.Length;
            if (_count + slots > _values.Length)
            {
                Array.Resize(ref _values, checked(_count + slots + (_count / 2)));
                Array.Resize(ref _nulls, _values.Length);
            }

            _nulls.AsSpan(_count, slots).Clear();
            var values = page.Values;

            // A null takes a slot but no value, so the values are copied in the runs between nulls.
            for (var levels = page.Definitions; ; levels = levels[1..])
            {
                int run = levels.IndexOfAnyExcept(definedLevel) is >= 0 and int next ? next : levels.Length;
                values[..run].CopyTo(_values.AsSpan(_count));
                values = values[run..];
                levels = levels[run..];
                _count += run;
                if (levels.IsEmpty)
                {
                    return;
                }

                _nulls[_count++] = true;
            }
        }

        public NumberValues<TStored> Plain() => new(_values[.._count], _nulls.Contains(true) ? _nulls : null);

        public NumberValues<TStored> Whole(bool includingLast)
        {
            if (_count > 0 && _starts is not [0, ..])
            {
                throw new InvalidDataException("a column starts inside a list");
            }

            int[] ends = [.. CollectionsMarshal.AsSpan(_starts), _count];
            return new(_values, _nulls.AsSpan(0, _count).Contains(true) ? _nulls : null)
            {
                Lists = [.. _starts.SkipLast(includingLast ? 0 : 1).Select((start, row) => start..ends[row + 1])],
            };
        }

        public void KeepLast()
        {
            _values.AsSpan(LastStart.._count).CopyTo(_values);
            _nulls.AsSpan(LastStart.._count).CopyTo(_nulls);
            _count -= LastStart;
            _starts.Clear();
            _starts.Add(0);
        }
    }
}
