using System.Numerics;

namespace Lowdim.Cli;

/// <summary>The map that a request comes to on some data, and how its dimension is known.</summary>
/// <param name="Map">The map.</param>
/// <param name="Plan">The plan that gave k, unless k was given or found by search.</param>
/// <param name="Certification">The check of every pair, if one was asked for.</param>
internal sealed record ProjectionChoice(Projection Map, DimensionPlan? Plan, Certification? Certification)
{
    private const int SmallestChecks = 10;

    public static ProjectionChoice Make<T>(Invocation invocation, ProjectRequest request, PreparedInput input)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var source = input.Source;
        var kind = request.Kind ?? ProjectionKinds.Auto(source.IsSparse);
        var plan = request.Dimensions is null ? PlanFor(invocation, request, source, kind) : null;
        int dimensions = request.Dimensions ?? (int)Math.Min(plan!.Dimensions, source.Columns);
        WarnOf(invocation, kind, source, request.Dimensions);
        if (!request.Certify)
        {
            return new(Projection.Create(kind, source.Columns, dimensions, request.Seed, request.Map), plan, null);
        }

        var duration = Certification.EstimateDuration(source, dimensions, kind, invocation.Step("Counting"));
        invocation.NoteIfLong(duration.TotalSeconds * (request.Smallest ? SmallestChecks : 1), () =>
            $"Checking every pair takes about {ProgressBar.Duration(duration.TotalSeconds)} for each draw"
            + (request.Smallest ? $", and the search costs about {SmallestChecks} such checks." : "."));

        var options = request.CertifyingWith(kind);
        var run = invocation.Step("Checking");
        var result = request.Smallest
            ? Certification.FindSmallest<T>(source, request.Eps, options, run)
            : Certification.Find<T>(source, dimensions, request.Eps, options, run);
        return new(result.Projection, request.Smallest ? null : plan, result);
    }

    private static DimensionPlan PlanFor(Invocation invocation, ProjectRequest request, RowSource source, ProjectionKind kind)
    {
        long rows = source.Rows is not null || source.CanReadAgain
            ? Math.Max(source.CountRows(invocation.Step("Counting")), request.Rows ?? 0)
            : request.Rows
                ?? throw new LowdimException("k follows from the number of rows, which a pipe does not tell. Give --rows or -k.");
        var plan = DimensionPlan.ForEps(Math.Max(rows, 1), source.Columns, request.Eps, kind, request.Confidence);
        string? hint = source.IsSparse ? null : CompressionWording.Hint(plan);
        return plan.Reduces || request.Smallest ? plan : throw new LowdimException($"{PlanWording.WaysToReduce(plan)} {hint}".TrimEnd());
    }

    private static void WarnOf(Invocation invocation, ProjectionKind kind, RowSource source, int? dimensions)
    {
        if (kind == ProjectionKind.VerySparse && source.IsSparse)
        {
            invocation.Warn("risky-kind", "The very-sparse kind can distort sparse rows far beyond its estimate. --kind sparse does not.");
        }

        if (kind == ProjectionKind.Sample)
        {
            invocation.Warn("risky-kind", "The sample kind keeps distances only if no few columns dominate. --certify tests that.");
        }

        if (dimensions >= source.Columns)
        {
            invocation.Warn(
                "no-reduction", $"k = {dimensions} is not below the {English.Count(source.Columns, "column")}, so nothing is reduced.");
        }
    }
}
