namespace Lowdim.Formats.Tests;

/// <summary>HDF5 files whose values lie in other files.</summary>
public class Hdf5LinkTests : FormatTest
{
    [Fact]
    public void ValuesInOtherFilesAreRefusedByNameOrLeftOutWithAWarning()
    {
        Python.Run(Folder, "h5py", """
            with h5py.File("part.h5", "w") as file:
                file["group/x"] = [[1.0, 2], [3, 4]]
            layout = h5py.VirtualLayout((2, 2), "f8")
            layout[:] = h5py.VirtualSource("part.h5", "group/x", (2, 2))
            with h5py.File("virtual.h5", "w") as file:
                file.create_virtual_dataset("whole", layout)
                file["own"] = [[5.0, 6]]
            with h5py.File("linked.h5", "w") as file:
                file["far"] = h5py.ExternalLink("part.h5", "group")
            with h5py.File("mixed.h5", "w") as file:
                file["far"] = h5py.ExternalLink("part.h5", "group")
                file["own"] = [[5.0, 6]]
            """);
        string Refusal(string name, string? array) => ErrorOf(() => DataFile.Open(Folder[name], new() { ArrayName = array }));

        Assert.Contains("whole is a virtual data set", Refusal("virtual.h5", "whole"));
        AssertSameRows([[5, 6]], RowsOf(Folder["virtual.h5"], new() { ArrayName = "own" }));
        Assert.Contains("far is an external link", Refusal("linked.h5", null));
        Assert.Contains("far is an external link", Refusal("mixed.h5", "far/x"));
        using var mixed = DataFile.Open(Folder["mixed.h5"]);
        Assert.Contains("links: far", Assert.Single(mixed.Notes.LeftOut).Message);
    }
}
