namespace Lowdim;

/// <summary>What a <see cref="RowSource"/> that reads a file can tell beyond its numbers.</summary>
internal interface IDescribedSource
{
    string Name { get; }

    IReadOnlyList<string>? ColumnNames { get; }

    /// <summary>What the ids are called, if the rows have some.</summary>
    string? IdName => null;

    /// <summary>What the labels are called, if the rows have some.</summary>
    string? LabelName => null;

    /// <summary>Whether the numbers are written out in decimal, and so have no precision of their own.</summary>
    bool IsDecimalText => false;

    SourceLayout Layout { get; }

    /// <summary>Whether gaps are a normal part of the format, as in genotypes, so that the mean fills them by default.</summary>
    bool ImputesMean { get; }

    /// <summary>Whether the rows are the term frequencies of documents, so that they become tf-idf by default.</summary>
    bool HoldsTerms => false;

    /// <summary>Other machines that make the passes over this file, if any.</summary>
    IRowWorkers? Workers => null;

    /// <summary>Where a 0-based cell of the block last read stands in the file, as "data.csv, line 7, column 3".</summary>
    string PlaceOf(long row, int column);

    /// <summary>Refuses a way of reading under which the numbers do not mean what they did in the fitted data.</summary>
    void RequireReadLike(Preparation fitted);

    /// <summary>Lets a pipe be read more than once. Call it before the first read.</summary>
    void KeepForRereading();

    /// <summary>The rows as packed genotypes, or null if they are not held so. Nothing is read until the runs are.</summary>
    IEnumerable<GenotypeBlock>? ReadPacked(RunOptions run) => null;
}
