namespace Lowdim;

/// <summary>What a compressed file holds, and the room that it takes.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">Their width.</param>
/// <param name="Bytes">The length of the whole file, with ids, labels and all that was fitted.</param>
/// <param name="RefinedRows">The rows that got more than their code, to keep an eps.</param>
/// <param name="ExactRows">Those of the refined rows that are stored as they are.</param>
public sealed record CompressedSize(long Rows, int Columns, long Bytes, long RefinedRows, long ExactRows)
{
    /// <summary><see cref="Bytes"/> over <see cref="Rows"/>.</summary>
    public double BytesPerRow => (double)Bytes / Rows;

    /// <summary>How many times smaller the file is than its rows as float32.</summary>
    public double Ratio => (double)Rows * Columns * sizeof(float) / Bytes;
}
