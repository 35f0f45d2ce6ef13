using System.Diagnostics;
using System.Globalization;

namespace Lowdim.VectorData.Tests;

/// <summary>This assembly, run as a second program on a store's file. It takes an order on each line of its input.</summary>
internal sealed class OtherProcess(string path) : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(Path.ChangeExtension(typeof(OtherProcess).Assembly.Location, OperatingSystem.IsWindows() ? "exe" : null))
        {
            ArgumentList = { "other-process", path },
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        })!;

    public static async Task<int> ServeAsync(string path)
    {
        using var store = new LowdimVectorStore(path);
        var items = store.GetCollection<int, Item>("items");
        await items.EnsureCollectionExistsAsync();
        while (Console.ReadLine()?.Split(' ') is [var order, .. var words])
        {
            int[] numbers = Array.ConvertAll(words, word => int.Parse(word, CultureInfo.InvariantCulture));
            if (order == "nearest")
            {
                Console.WriteLine((await items.SearchAsync(Item.VectorOf(numbers[0]), 1).SingleAsync()).Record.Version);
                continue;
            }

            for (int step = numbers[1]; step < numbers[2]; step++)
            {
                await Workload.RunAsync(items, numbers[0], step);
                Console.WriteLine(step);
            }
        }

        return 0;
    }

    /// <summary>Starts the steps of a <see cref="Workload"/>. Each is acknowledged with its number.</summary>
    public void Write(int writer, int from, int to) => _process.StandardInput.WriteLine($"write {writer} {from} {to}");

    /// <summary>The version of the record that is nearest to the vector of a version.</summary>
    public Task<int?> NearestAsync(int version)
    {
        _process.StandardInput.WriteLine($"nearest {version}");
        return NextAnswerAsync();
    }

    /// <summary>Null once the process has ended.</summary>
    public async Task<int?> NextAnswerAsync() =>
        await _process.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)) is { } line
            ? int.Parse(line, CultureInfo.InvariantCulture)
            : null;

    public void Kill()
    {
        _process.Kill();
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }
}
