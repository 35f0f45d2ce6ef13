namespace Lowdim.Formats;

/// <summary>The limits that docs/formats.md states. They keep a damaged file from taking all memory.</summary>
internal static class Limits
{
    /// <summary>Columns of a dense file. A sparse one may have 2^31 - 1.</summary>
    public const int DenseColumns = 1 << 24;

    /// <summary>Different values in a column of categories.</summary>
    public const int CategoryValues = 1000;

    /// <summary>Characters of one of them.</summary>
    public const int CategoryLetters = 256;

    /// <summary>Bytes of one line or record of a text file.</summary>
    public const int LineBytes = 1 << 28;

    /// <summary>Bytes of the header of a binary file.</summary>
    public const int HeaderBytes = 1 << 20;
}
