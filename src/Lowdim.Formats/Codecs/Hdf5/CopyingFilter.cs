using PureHDF.Filters;

namespace Lowdim.Formats;

/// <summary>
/// Gives the result of a filter memory of its own. The library caches that result, but reads the next chunk into the buffer that the
/// filter was given, so a part of that buffer would turn into another chunk's values.
/// </summary>
internal sealed class CopyingFilter(IH5Filter inner) : IH5Filter
{
    public ushort FilterId => inner.FilterId;

    public string Name => inner.Name;

    /// <summary>Replaces those of the library's filters that may leave the bytes where they are.</summary>
    public static void Register() =>
        Array.ForEach<IH5Filter>(
            [new Fletcher32Filter(), new ShuffleFilter(), new ScaleOffsetFilter()], filter => H5Filter.Register(new CopyingFilter(filter)));

    public static Memory<byte> Detach(Memory<byte> result, FilterInfo info) =>
        result.Span.Overlaps(info.Buffer.Span) ? result.ToArray() : result;

    public Memory<byte> Filter(FilterInfo info) => Detach(inner.Filter(info), info);

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        inner.GetParameters(chunkDimensions, typeSize, options);
}
