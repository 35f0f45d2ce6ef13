using System.Text.Json.Nodes;

namespace Lowdim;

internal sealed partial class IndexContent<T>
{
    public static IndexContent<T> Read(ModelReader file, ModelSection section, IndexOptions options)
    {
        var method = (IndexMethod)section.GetChoice("method", SearchNames.Methods);
        var (catalog, columns) = (RowCatalog.Read(file, section), section.GetInt32("columns", min: 1));
        bool hasCells = method == IndexMethod.Signs && file.HasSection(InvertedFile.Section);
        var rows = hasCells && options.Compact
            ? new(new DenseMatrix<T>(0, columns))
            : StoredRows<T>.Read(file, NameOfRows(catalog), catalog.Count, columns, section.GetBoolean("sparse"));
        Searcher<T>? searcher = method == IndexMethod.Exact ? null
            : hasCells ? CodeSearcher<T>.Read(file, section, rows, catalog.Count, options)
            : FinderSearcher<T>.Read(file, section, rows.Of(catalog.LiveSlots()).Slice(0, catalog.Count), method, options);
        var measured = section.GetSection("measured");
        int top = measured.GetInt32("top", min: 1);
        return new(options, catalog, rows, searcher is null ? null : searcher with
        {
            Recall = new(measured.GetDouble("recall"), measured.GetDouble("standard_error"), measured.GetInt32("queries", min: 0), top),
            TypicalDistance = new(file.ReadArray<double>("reach", top)),
        })
        {
            _wear = section.Has("changes") ? WearIn(section.GetSection("changes")) : Wear.None(catalog.Count),
        };
    }

    public override void Write(ModelWriter file, string sectionName, JsonObject asked)
    {
        var section = new JsonObject
        {
            ["method"] = SearchNames.Methods[(int)Method],
            ["metric"] = MetricNames.All[(int)Options.Metric],
            ["rows"] = Catalog.Count,
            ["columns"] = _rows.Form.Columns,
            ["dtype"] = Precision.NameOf<T>(),
            ["sparse"] = _rows.Form is SparseMatrix<T>,
        };
        Catalog.Write(file, section);
        (section["probes"], section["candidates"]) = (null, _searcher is null ? null : Candidates);
        section["measured"] = new JsonObject
        {
            ["recall"] = Recall.Value,
            ["standard_error"] = Recall.StandardError,
            ["queries"] = Recall.Queries,
            ["top"] = Recall.Top,
        };
        if (_wear != Wear.None(Catalog.Count))
        {
            section["changes"] = new JsonObject
            {
                ["fitted_rows"] = _wear.FittedRows,
                ["since_fitted"] = _wear.SinceFitted,
                ["measured_rows"] = _wear.MeasuredRows,
                ["since_measured"] = _wear.SinceMeasured,
            };
        }

        file.AddSection(sectionName, section);
        file.AddSection("asked", asked);
        if (Compact is null)
        {
            _rows.Write(file, NameOfRows(Catalog), Catalog.LiveSlots());
        }

        if (_searcher is not null)
        {
            _searcher.Write(file, section, Catalog.SavedSlots());
            file.AddArray<double>("reach", _searcher.TypicalDistance!.Distances);
        }
    }

    // Version 0.1.0 would number the rows wrongly, and must refuse the file.
    private static string NameOfRows(RowCatalog catalog) => catalog.HasGaps ? "kept_rows" : "rows";

    private static Wear WearIn(ModelSection changes) => new(
        changes.GetInt32("fitted_rows", min: 0),
        changes.GetInt64("since_fitted", min: 0),
        changes.GetInt32("measured_rows", min: 0),
        changes.GetInt64("since_measured", min: 0));
}
