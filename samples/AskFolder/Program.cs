using AskFolder;
using Lowdim.VectorData;

// Embeds the text files of a folder, and finds the passages that answer a question. Only files that changed are embedded again.
if (args is not [var folder, var storeFile, var question, .. var rest] || rest.Length > 1 || !Directory.Exists(folder))
{
    Console.Error.WriteLine("Usage: AskFolder FOLDER STORE.db QUESTION [START-OF-FILE-NAME]");
    return 2;
}

using var model = new MiniLM();
using var store = new LowdimVectorStore(storeFile, new() { EmbeddingGenerator = model });
var passages = store.GetCollection<string, Passage>("passages");
await passages.EnsureCollectionExistsAsync();

var files = Directory.EnumerateFiles(folder, "*", SearchOption.AllDirectories)
    .Where(path => Path.GetExtension(path) is ".txt" or ".md")
    .ToDictionary(path => Path.GetRelativePath(folder, path));
var stored = await passages.GetAsync(_ => true, int.MaxValue).ToLookupAsync(passage => passage.File);
await passages.DeleteAsync(stored.Where(file => !files.ContainsKey(file.Key)).SelectMany(file => file).Select(passage => passage.Key));
foreach (var (name, path) in files)
{
    var modified = File.GetLastWriteTimeUtc(path);
    if (stored[name].FirstOrDefault()?.Modified != modified)
    {
        Console.Error.WriteLine($"Embedding {name}");
        await passages.DeleteAsync(stored[name].Select(passage => passage.Key));
        await passages.UpsertAsync(Passage.Split(name, modified, await File.ReadAllLinesAsync(path)));
    }
}

string start = rest.FirstOrDefault() ?? "";
var found = passages.SearchAsync(question, top: 3, new() { Filter = passage => passage.File.StartsWith(start, StringComparison.Ordinal) });
await foreach (var hit in found)
{
    Console.WriteLine($"{hit.Score:F2} {hit.Record.Key}\n{hit.Record.Text}\n");
}

return 0;
