using System.Numerics;

namespace Lowdim;

/// <summary>Consecutive rows of a <see cref="RowSource"/>, with the text that travels beside them.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <param name="Values">The numbers. They are valid until the source is asked for its next block.</param>
public sealed record RowBlock<T>(RowMatrix<T> Values)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The number of rows.</summary>
    public int Rows => Values.Rows;

    /// <summary>The number of columns.</summary>
    public int Columns => Values.Columns;

    /// <summary>The name of each row, if the source has names.</summary>
    public IReadOnlyList<string>? Ids { get; init; }

    /// <summary>The label of each row as the source spells it, if the source has labels.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>A run of the rows that shares their numbers' memory.</summary>
    public RowBlock<T> Slice(int firstRow, int count) => new(Values.Slice(firstRow, count))
    {
        Ids = Ids?.Skip(firstRow).Take(count).ToArray(),
        Labels = Labels?.Skip(firstRow).Take(count).ToArray(),
    };

    /// <summary>These rows as a source, with their ids and labels.</summary>
    public RowSource AsSource() => new MatrixSource<T>(this);
}
