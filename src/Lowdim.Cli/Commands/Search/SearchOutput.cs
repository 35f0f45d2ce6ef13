using System.CommandLine;

namespace Lowdim.Cli;

/// <summary>Where search puts its results: on the screen, in a table, or as matrices of row numbers and distances.</summary>
internal sealed class SearchOutput
{
    private readonly OutputFlags _output = new(required: false);
    private readonly SideFileFlag _distances = new("--save-distances", "FILE", "Also write the distances, one query a row, such as d.npy.");

    public void AddTo(Command command)
    {
        _output.AddTo(command);
        command.Add(_distances);
    }

    /// <summary>Checks the names and formats before the work.</summary>
    public Claim Start(Invocation invocation, SideFiles files)
    {
        string? path = _output.Claim(invocation);
        files.StartData(_distances);
        return new(invocation, _output, path, files, _distances);
    }

    public sealed class Claim(Invocation invocation, OutputFlags output, string? path, SideFiles files, SideFileFlag distances)
    {
        public bool WritesFiles => path is not null || files[distances] is not null;

        /// <summary>Writes or prints the table. A .npy file gets the matrix of row numbers instead.</summary>
        public void Tell(ResultTable table, Matrices matrices, string what, MeasuredRecall? recall = null, bool estimated = false)
        {
            var run = invocation.Step("Writing");
            if (files[distances] is not null)
            {
                files.Write<double>(distances, new(matrices.Distances.Value.Columns), () => [new(matrices.Distances.Value)]);
            }

            string measured = recall is null ? "" : $"\n{IndexWording.Text(recall, "queries")}, against exact search.";
            if (path is null)
            {
                files.Commit();
                invocation.Answer(invocation.WantsJson ? "" : table.ToText() + measured, () =>
                    IndexWording.WithRecall(recall, new() { ["results"] = table.ToJson(), ["estimated"] = estimated }));
                return;
            }

            long lines = output.FormatOf(invocation) == "npy"
                ? output.Write<double>(
                    invocation, new(matrices.Rows.Value.Columns) { WholeNumbers = true }, [new(matrices.Rows.Value)], run, files.All)
                : output.Write(invocation, table.ToOptions(), table.ToBlocks(), run, files.All);
            invocation.Summarize(
                $"Wrote {what} to {Results.NameOf(path)}.{measured}",
                () => IndexWording.WithRecall(recall, new() { ["rows"] = lines, ["output"] = path, ["estimated"] = estimated }));
        }
    }

    /// <summary>Results with one query or pair a row. They are made only if a file needs them.</summary>
    public sealed record Matrices(Lazy<DenseMatrix<double>> Rows, Lazy<DenseMatrix<double>> Distances)
    {
        // A stored row that was removed, or is itself one of few allowed rows, has fewer neighbours.
        public static Matrices Of(IReadOnlyList<Neighbor[]> lists)
        {
            int top = lists.Max(list => list.Length);
            var all = lists.SelectMany(list => list.Concat(Enumerable.Repeat(new Neighbor(-1, float.MaxValue), top - list.Length)));
            return new(
                Matrix(lists.Count, top, all.Select(found => (double)found.Row)),
                Matrix(lists.Count, top, all.Select(found => found.Distance)));
        }

        public static Matrices Of(IReadOnlyList<NeighborPair> pairs) => new(
            Matrix(pairs.Count, 2, pairs.SelectMany(pair => new double[] { pair.First, pair.Second })),
            Matrix(pairs.Count, 1, pairs.Select(pair => pair.Distance)));

        private static Lazy<DenseMatrix<double>> Matrix(int rows, int columns, IEnumerable<double> values) =>
            new(() => new(rows, columns, values.ToArray()));
    }
}
