namespace Lowdim.Formats.Tests;

public class FingerprintTests
{
    [Fact]
    public void EveryOptionChangesTheHashInItsOwnWay()
    {
        object[] samples = ["x", true, 3, ';', new[] { "x" }, new TextOptions { WordNgrams = 2 }];

        // Missing values change only the categories, which are in the hash of the model.
        var all = typeof(ReadOptions).GetProperties().Where(option => option.Name != nameof(ReadOptions.MissingValues));
        string[] hashes = [.. all.Select(option =>
        {
            var options = new ReadOptions();
            option.SetValue(options, samples.First(option.PropertyType.IsInstanceOfType));
            return Fingerprint.HashOf(options);
        })];

        Assert.Distinct([Fingerprint.HashOf(new ReadOptions()), .. hashes]);
    }

    [Fact]
    public void OptionsThatAreNotSetAddNothing() =>
        Assert.Equal(Fingerprint.HashOf("label=last\0"u8.ToArray()), Fingerprint.HashOf(new ReadOptions { Label = "last" }));
}
