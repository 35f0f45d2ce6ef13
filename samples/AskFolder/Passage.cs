using Microsoft.Extensions.VectorData;

namespace AskFolder;

/// <summary>A paragraph of a file, or a part of a long one.</summary>
internal sealed class Passage
{
    // A heading answers nothing, and the model was trained on short texts.
    private const int MinCharacters = 40, MaxCharacters = 600;

    [VectorStoreKey]
    public string Key { get; set; } = "";

    [VectorStoreData]
    public string File { get; set; } = "";

    [VectorStoreData]
    public DateTime Modified { get; set; }

    [VectorStoreData]
    public string Text { get; set; } = "";

    /// <summary>The store hands this text to the embedding generator, and keeps the vector.</summary>
    [VectorStoreVector(MiniLM.Dimensions)]
    public string Embedding => Text;

    public static IEnumerable<Passage> Split(string file, DateTime modified, string[] lines)
    {
        for (int first = 0, end; first < lines.Length; first = Math.Max(end, first + 1))
        {
            int length = 0;
            for (end = first; end < lines.Length && length < MaxCharacters && !string.IsNullOrWhiteSpace(lines[end]); end++)
            {
                length += lines[end].Length;
            }

            if (length >= MinCharacters)
            {
                string text = string.Join('\n', lines[first..end]);
                yield return new() { Key = $"{file}:{first + 1}", File = file, Modified = modified, Text = text };
            }
        }
    }
}
