using System.Text.Json.Nodes;

namespace Lowdim;

/// <summary>A column of a file that is read as one 0/1 column for each of its values, which are in ordinal order.</summary>
internal sealed record CategoryColumn(NamedColumn Column, string[] Values)
{
    private const string Columns = "layout_category_columns";
    private const string Names = "layout_category_names";
    private const string Sizes = "layout_category_sizes";
    private const string AllValues = "layout_category_values";

    /// <summary>Reads what <see cref="Write"/> wrote, if <paramref name="layout"/> says that it did.</summary>
    public static CategoryColumn[] Read(ModelReader model, ModelSection layout, int fileColumns)
    {
        if (!layout.Has("categories"))
        {
            return [];
        }

        var section = layout.GetSection("categories");
        int count = section.GetInt32("columns", 1, fileColumns);
        var (columns, sizes) = (model.ReadArray<int>(Columns, count), model.ReadArray<int>(Sizes, count));
        string[]? names = section.GetBoolean("named") ? model.ReadStrings(Names, count) : null;
        string[] values = model.ReadStrings(AllValues);
        if (SparseMatrix<float>.FindBadIndex(columns, fileColumns) is not null
            || sizes.Min() < 1 || sizes.Sum(size => (long)size) != values.Length)
        {
            throw layout.Damaged("categories", "does not fit its arrays");
        }

        var read = new CategoryColumn[count];
        for (int i = 0, start = 0; i < count; start += sizes[i++])
        {
            read[i] = new(new(columns[i], names?[i]), values[start..(start + sizes[i])]);
        }

        return Array.TrueForAll(read, column => column.Values.Distinct().Count() == column.Values.Length)
            ? read
            : throw layout.Damaged("categories", "has a value twice");
    }

    /// <summary>Adds the arrays to <paramref name="model"/> and returns the rest, which is null without any such column.</summary>
    public static JsonObject? Write(CategoryColumn[] all, ModelWriter model)
    {
        if (all.Length == 0)
        {
            return null;
        }

        bool named = all[0].Column.Name is not null;
        model.AddArray<int>(Columns, Array.ConvertAll(all, one => one.Column.Index));
        model.AddArray<int>(Sizes, Array.ConvertAll(all, one => one.Values.Length));
        model.AddStrings(AllValues, [.. all.SelectMany(one => one.Values)]);
        if (named)
        {
            model.AddStrings(Names, Array.ConvertAll(all, one => one.Column.Name!));
        }

        return new() { ["columns"] = all.Length, ["named"] = named };
    }

    /// <summary>Whether a value is one of some numbers.</summary>
    public static bool IsAmong(string value, IReadOnlyList<double> numbers) =>
        numbers.Count > 0 && NumberSpelling.ValueOf(value) is double number && numbers.Contains(number);

    /// <summary>A preparation sees only the 0/1 columns, so its marks would hit those and miss the values behind them.</summary>
    public void RequireApartFrom(IReadOnlyList<double> missingMarks)
    {
        if (missingMarks.Contains(0) || missingMarks.Contains(1))
        {
            throw new LowdimException(
                $"{Setting.MissingValues} 0 or 1 cannot go with {Setting.Categories}, whose columns hold those numbers. Empty such cells "
                + $"instead.");
        }

        if (Array.Find(Values, value => IsAmong(value, missingMarks)) is { } marked)
        {
            throw new LowdimException(
                $"{marked} marks a missing value, but is one of the categories of column {Column.Index + 1}. "
                + $"Name it when the model is fitted: in {Setting.MissingWords}.");
        }
    }
}
