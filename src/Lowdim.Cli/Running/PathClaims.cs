namespace Lowdim.Cli;

/// <summary>The files of one run. It refuses an output that is also an input or another output, under any name.</summary>
internal sealed class PathClaims
{
    private readonly List<Claim> _inputs = [];
    private readonly List<Claim> _outputs = [];

    public string? FirstOutput => _outputs.Find(output => !output.Target.StartsWith("/dev/", StringComparison.Ordinal))?.Name;

    public void AddInput(string path)
    {
        var input = new Claim(path == "-" ? "that is piped in" : path, path == "-" ? "/dev/stdin" : path);
        _outputs.ForEach(output => Refuse(output, input, "the input"));
        _inputs.Add(input);
    }

    public void AddOutput(string path)
    {
        var output = new Claim(path, path);
        _inputs.ForEach(input => Refuse(output, input, "the input"));
        _outputs.ForEach(other => Refuse(output, other, "the output"));
        _outputs.Add(output);
    }

    private static void Refuse(Claim output, Claim other, string role)
    {
        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (output.Target.Equals(other.Target, comparison) && output.Target != "/dev/null")
        {
            throw new LowdimException($"{output.Name}: writing it would replace {role} {other.Name}. Choose another name.");
        }
    }

    // Hard links need no care: an output is renamed into place, which leaves the content under other names alone.
    private sealed class Claim(string name, string path)
    {
        public string Name => name;

        public string Target { get; } = path.Length == 0 ? "" : RealPath.Of(path);
    }
}
