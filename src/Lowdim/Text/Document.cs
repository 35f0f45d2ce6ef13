namespace Lowdim;

/// <summary>A text and what results call it.</summary>
public sealed record Document(string Id, string Text);

/// <summary>A document that a search found.</summary>
/// <param name="Row">Its 0-based number.</param>
/// <param name="Id">What it is called, such as the path of its file.</param>
/// <param name="Score">The exact cosine of its tf-idf and the query's, above 0 and at most 1.</param>
/// <param name="Snippet">The line or so of it that holds most of the query.</param>
public sealed record DocumentMatch(int Row, string Id, double Score, string Snippet);
