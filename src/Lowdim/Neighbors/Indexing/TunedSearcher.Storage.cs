namespace Lowdim;

internal sealed partial class TunedSearcher<T>
{
    public static TunedSearcher<T> Read(ModelReader file, ModelSection section, IndexMethod method, IndexOptions options)
    {
        var rows = ReadRows(file, section);
        var measured = section.GetSection("measured");
        var recall = new MeasuredRecall(
            measured.GetDouble("recall"),
            measured.GetDouble("standard_error"),
            measured.GetInt32("queries", min: 0),
            measured.GetInt32("top", min: 1));
        if (method == IndexMethod.Exact)
        {
            return new(new(rows, options.Metric, null), SearchParameters.Exhaustive, recall);
        }

        var space = SearchSpace<T>.Read(file, rows, options);
        bool hasDistinct = file.HasArray("distinct_rows");
        var distinct = hasDistinct ? file.MapArray<int>("distinct_rows") : default;
        var finder = CandidateFinder.Read(method, file, hasDistinct ? distinct.Length : rows.Rows, space.Width, options);
        var copies = new Copies(file.MapArray<long>(NameOfCopies(hasDistinct), rows.Rows));
        var searcher = new Searcher<T>(rows, options.Metric, new(method, space, finder, copies, distinct))
        {
            TypicalDistance = new(file.ReadArray<double>("reach", recall.Top)),
        };
        return new(searcher, new(section.GetInt32("probes", 1, finder.MaxProbes), section.GetInt32("candidates", 1)), recall);
    }

    public override void Write(ModelWriter file)
    {
        if (searcher.Rows is SparseMatrix<T> sparse)
        {
            int[] starts = new int[sparse.Rows + 1];
            for (int row = 0; row < sparse.Rows; row++)
            {
                starts[row + 1] = starts[row] + sparse.RowIndices(row).Length;
            }

            file.AddArray<int>("rows_starts", starts);
            file.AddArray("rows_indices", sparse.Indices);
            file.AddArray<T>("rows_values", sparse.Values);
        }
        else
        {
            file.AddArray<T>("rows", ((DenseMatrix<T>)searcher.Rows).Values, Count, searcher.Rows.Columns);
        }

        if (searcher.Parts is var (method, space, finder, copies, distinct))
        {
            space.Write(file);
            file.AddSection(SearchNames.Methods[(int)method], finder.Write(file));
            file.AddArray(NameOfCopies(!distinct.IsEmpty), copies.Keys);
            file.AddArray<double>("reach", searcher.TypicalDistance!.Distances);
            if (!distinct.IsEmpty)
            {
                file.AddArray("distinct_rows", distinct);
            }
        }
    }

    // Version 0.1.0 knows no distinct rows, and must refuse a file that has them.
    private static string NameOfCopies(bool hasDistinct) => hasDistinct ? "distinct_copies" : "copies";

    private static RowMatrix<T> ReadRows(ModelReader file, ModelSection section)
    {
        int count = section.GetInt32("rows", min: 1), columns = section.GetInt32("columns", min: 1);
        try
        {
            return section.GetBoolean("sparse")
                ? new SparseMatrix<T>(columns, file.MapArray<int>("rows_starts", count + 1L), file.MapArray<int>("rows_indices"),
                    file.MapArray<T>("rows_values"))
                : new DenseMatrix<T>(count, columns, file.MapArray<T>("rows", count, columns));
        }
        catch (ArgumentException)
        {
            throw file.Damaged("its sparse rows are out of order");
        }
    }
}
