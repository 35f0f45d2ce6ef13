using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>What was asked of a projection, before any data is known.</summary>
internal sealed record ProjectRequest(
    ProjectionKind? Kind, int? Dimensions, double Eps, double Confidence, ulong Seed, ProjectionOptions Map)
{
    public long? Rows { get; init; }

    public bool Certify { get; init; }

    public bool Smallest { get; init; }

    public int? Draws { get; init; }

    public CertificationOptions CertifyingWith(ProjectionKind kind) => new() { Kind = kind, Seed = Seed, Draws = Draws, Projection = Map };
}

/// <summary>The flags that choose a projection.</summary>
internal sealed class ProjectFlags
{
    private readonly TargetFlags _target = new();
    private readonly CountFlag _rows = new("--rows", "The rows to plan for: needed for a pipe, or if more will follow.", 1);
    private readonly NumberFlag _density = new("--density", "P", "For very-sparse, the share of entries that are not zero.");
    private readonly CountFlag _nonzeros = new("--nonzeros", "For sparse, the outputs that each column adds to.", 1, int.MaxValue);
    private readonly SeedFlag _seed = new();
    private readonly Option<bool> _certify = new("--certify") { Description = "Check every pair, and draw again if one breaks eps." };
    private readonly Option<bool> _smallest = new("--smallest") { Description = "Find the smallest k that can be certified on this data." };
    private readonly CountFlag _draws = new("--draws", "The seeds to try. Default: 10, or 3 with --smallest.", 1, 1_000_000);

    public void AddTo(Command command)
    {
        _target.AddTo(command);
        Array.ForEach<Option>([_certify, _smallest, _draws, _seed, _rows, _density, _nonzeros], command.Add);
    }

    public ProjectRequest Read(Invocation invocation)
    {
        var (dimensions, eps) = (_target.Dimensions.Read(invocation), _target.Eps.Read(invocation));
        bool smallest = invocation.Get(_smallest), certify = smallest || invocation.Get(_certify);
        var map = new ProjectionOptions { Density = _density.Read(invocation), Nonzeros = (int?)_nonzeros.Read(invocation) };
        int? draws = (int?)_draws.Read(invocation);
        string? conflict =
            dimensions > int.MaxValue ? $"-k {dimensions} is more than any map gives."
            : dimensions is not null && smallest ? "--smallest finds k, so -k cannot go with it."
            : dimensions is not null && eps is not null && !certify ? "Give -k or --eps. To test whether a k keeps an eps, add --certify."
            : draws is not null && !certify ? "--draws goes with --certify or --smallest."
            : null;
        var request = new ProjectRequest(
            _target.Kind.Read(invocation), (int?)dimensions, eps ?? TargetFlags.DefaultEps,
                _target.ReadConfidence(invocation), _seed.Read(invocation), map);
        return conflict is null
            ? request with { Rows = _rows.Read(invocation), Certify = certify, Smallest = smallest, Draws = draws }
            : throw new LowdimException(conflict);
    }
}
