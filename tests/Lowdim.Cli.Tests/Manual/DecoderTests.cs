namespace Lowdim.Cli.Tests;

public sealed class DecoderTests
{
    [Fact]
    public void TheManualsNumPyFunctionDecodesEveryKindOfFile()
    {
        using var folder = new TempFolder();
        folder.Save("long.npy", Samples.Dense<float>(17_000, 8));
        folder.Save("wide.npy", Samples.Dense<float>(5, 1025));
        folder.Run("compress @long.npy -o @long.lowdim --bits 7 --seed 18446744073709551615").Succeeds();
        folder.Run("compress @wide.npy -o @wide.lowdim --bits 1").Succeeds();
        string[] files =
        [
            folder["long.lowdim"],
            folder["wide.lowdim"],
            .. Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Fixtures", "Compatibility", "models"), "compressed*"),
        ];
        Assert.InRange(files.Length, 6, 99);

        string decoder = new Page("docs/codes.md").Blocks.Single(block => block.Language == "python").Code;
        foreach (string file in files)
        {
            File.Copy(file, folder["small.lowdim"], overwrite: true);
            Python.Run(folder, "numpy", $"{decoder}\nnumpy.save('decoded.npy', rows)");
            Samples.AssertClose(Files.Load(file), Files.Load(folder["decoded.npy"]), 2e-6);
        }
    }
}
