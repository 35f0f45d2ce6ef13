using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>Reads svmlight. It states neither its width nor its first index, so a first pass finds what is not given.</summary>
internal sealed class SvmlightReader : FormatReader
{
    private readonly InputFile _input;
    private readonly ReadOptions _options;
    private readonly int _base;
    private readonly MergeWatch _merges;
    private BlockLines _lastBlock = new(0);

    public SvmlightReader(InputFile input, ReadRequest request)
    {
        var options = request.Options;
        (_input, _options, _merges, IsSparse) = (input, options, new(input.Notes), true);
        string? label = options.Label is null ? "label"
            : options.Label == "none" ? null
            : throw input.BadOption($"an svmlight file marks its labels itself. Leave out {Setting.Label.Is(options.Label)}.");
        int? knownBase = options.IndexBase ?? request.Model?[Convention.IndexBase] switch { "0" => 0, "1" => 1, _ => null };
        if (knownBase is < 0 or > 1 || options.Width < 1)
        {
            throw input.BadOption($"{Setting.IndexBase} must be 0 or 1, and {Setting.Width} at least 1.");
        }

        var (lowest, highest) = knownBase is null || options.Width is null ? Scan() : default;
        _base = knownBase ?? (lowest == 0 ? 0 : 1);
        if (knownBase is null)
        {
            input.Notes.Guess($"indices start at {_base}, as {(_base == 0 ? "one" : "none")} is 0 ({Setting.IndexBase} overrides)");
        }

        if (options.Width is null && highest < 0 && request.Model is null)
        {
            throw input.Error($"it holds no index:value pair. If it is svmlight, give {Setting.Width}; if not, give {Setting.Format}.");
        }

        Columns = options.Width ?? (int)Math.Clamp(highest + 1 - _base, 1, int.MaxValue);
        HasOpenWidth = options.Width is null;
        if (HasOpenWidth)
        {
            input.Notes.Guess($"the largest index gives the width, {Columns} ({Setting.Width} overrides)");
        }

        Schema = Schema.With(Convention.IndexBase, $"{_base}") with { LabelName = label };
    }

    public override IEnumerable<RowBlock<T>> Read<T>(int blockRows, RunOptions run)
    {
        using var lines = new LineReader(TextInput.Open(_input, _options, run), _input);
        var rows = new SparseRows<T>(Columns, blockRows);
        var places = new BlockLines(0);
        for (bool more = true; more; places = places.Next())
        {
            List<string> labels = [];
            while (!rows.IsFull && (more = ReadRow(lines, rows, out string label)))
            {
                places.Add(lines.LineNumber);
                labels.Add(label);
            }

            if (rows.Rows > 0)
            {
                _lastBlock = places;
                yield return new(rows.Take()) { Labels = Schema.LabelName is null ? null : labels };
            }
        }
    }

    public override bool TrySeek(Shard shard)
    {
        bool found = LineWindow.TrySeek(_input, _options, shard);
        Rows = found ? null : Rows;
        return found;
    }

    public override string PlaceOfRow(long row) => _lastBlock.PlaceOf(row) ?? base.PlaceOfRow(row);

    public override string PlaceOfColumn(int column) => $"index {(long)column + _base}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long IndexOf(ReadOnlySpan<byte> pair, LineReader lines, out ReadOnlySpan<byte> value) =>
        SvmlightLine.Split(pair, out value) is >= 0 and long index ? index : throw NoPair(pair, lines);

    private static LowdimException NoPair(ReadOnlySpan<byte> pair, LineReader lines) =>
        lines.Error($"{Excerpt.Quoted(pair)} is not an index:value pair. Correct it, or give {Setting.Format} if this is not svmlight.");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (long Lowest, long Highest) Scan()
    {
        _input.KeepForRereading();
        using var lines = new LineReader(TextInput.Open(_input, _options, RunOptions.Default), _input);
        var (rows, lowest, highest) = (0L, long.MaxValue, -1L);
        while (TryReadLine(lines, out var line))
        {
            rows++;
            for (var pair = line.Next(); !pair.IsEmpty; pair = line.Next())
            {
                long index = IndexOf(pair, lines, out _);
                lowest = Math.Min(lowest, index);
                highest = index <= int.MaxValue ? Math.Max(highest, index) : throw OutOfRange(index, lines);
            }
        }

        Rows = rows;
        return (lowest, highest);
    }

    private bool TryReadLine(LineReader lines, out SvmlightLine line)
    {
        while (lines.TryRead(out var text))
        {
            line = new(text);
            if (line.HasQueryId)
            {
                _input.Notes.LeaveOut("the qid fields, which group rows and are no features");
            }

            if (!line.IsBlank)
            {
                return true;
            }
        }

        line = default;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ReadRow<T>(LineReader lines, SparseRows<T> rows, out string label)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool found = TryReadLine(lines, out var line);
        label = TextInput.Decode(line.Label, _input.Notes);
        if (!found)
        {
            return false;
        }

        var pair = line.Next();
        if (pair.IsEmpty && !line.Label.IsEmpty && !SvmlightFormat.IsNumericLabel(line.Label))
        {
            throw lines.Error($"{Excerpt.Quoted(line.Label)} is neither a number nor followed by pairs. Start a comment with #.");
        }

        for (; !pair.IsEmpty; pair = line.Next())
        {
            long index = IndexOf(pair, lines, out var text);
            if (!NumberText.TryParseCell(text, out T value))
            {
                throw NoPair(pair, lines);
            }

            _merges.See(value, text, index, lines.LineNumber);
            rows.Add((ulong)(index - _base) < (ulong)Columns ? (int)(index - _base) : throw OutOfRange(index, lines), value);
        }

        return rows.EndRow() is int column
            ? throw lines.Error($"{PlaceOfColumn(column)} appears twice. Keep one of the values, or their sum.")
            : true;
    }

    private LowdimException OutOfRange(long index, LineReader lines) =>
        index < _base
            ? lines.Mismatch($"index 0 appears, but the model, an earlier file or {Setting.IndexBase} says that indices start at 1. "
            + $"Read all of the data with {Setting.IndexBase.Is(0)}.")
        : index - _base >= int.MaxValue ? lines.PastLimit($"index {index} is past the limit of {int.MaxValue} columns.")
        : lines.Mismatch($"index {index} is past the width of {Columns} columns. Give a larger {Setting.Width}.");
}
