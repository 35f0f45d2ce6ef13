using System.Text;

namespace Lowdim.Formats;

/// <summary>The columns of categories that all files of one input share. The first file says where they stand.</summary>
internal sealed class CategorySet
{
    private readonly CellNumbers _words;
    private readonly double[] _marks;
    private readonly List<Member> _members = [];
    private string _firstFile = "";

    private CategorySet(ReadOptions options)
    {
        Saved = options.Model?.Categories ?? [];
        (_words, _marks) = (new(new ReadRequest(options).MissingWords), [.. options.MissingValues]);
    }

    /// <summary>The columns of the model that the input is read for, if there is one.</summary>
    public CategoryColumn[] Saved { get; }

    /// <summary>In the order of the first file.</summary>
    public IEnumerable<Member> Members => _members.OrderBy(member => member.Place);

    private Phrase Asker => $"{(Saved.Length > 0 ? "the model's " : "")}{Setting.Categories}";

    /// <summary>Null if neither the options nor their model ask for categories.</summary>
    public static CategorySet? For(ReadOptions options) =>
        options.Categories.Count > 0 || options.Model is { Categories.Length: > 0 } ? new(options) : null;

    /// <summary>The error for an input that cannot have categories. <paramref name="what"/> follows "does not go with".</summary>
    public LowdimException Refusal(Place file, Phrase what) => file.BadOption($"{Asker} does not go with {what}.");

    public void RequireFormat(InputFile input, FileFormat format)
    {
        if (format is not (TableFormat or ExcelFormat or ArffFormat or ParquetFormat or ArrowFormat))
        {
            throw Refusal(input, $"the {format.Name} format. It takes text tables, workbooks, ARFF, Parquet and Arrow");
        }
    }

    /// <summary>The codes for these columns of a file. With a model, the columns must be in the order of <see cref="Saved"/>.</summary>
    public Dictionary<int, CategoryCodes> Join(InputFile input, Schema schema, int[] columns) => columns
        .Zip(Join(input, Array.ConvertAll(columns, at => (new NamedColumn(at, schema.FileColumnNames?[at]), schema.FeatureOf(at)))))
        .ToDictionary();

    private CategoryCodes[] Join(InputFile input, (NamedColumn Column, int Place)[] columns)
    {
        if (_members.Count == 0)
        {
            _firstFile = input.Name;
            _members.AddRange(columns.Select((one, i) => new Member(
                one.Column, one.Place, Saved.ElementAtOrDefault(i), new(Saved.ElementAtOrDefault(i)?.Values ?? [], IsMissing))));
            return [.. _members.Select(member => member.Codes)];
        }

        // Files are lined up by name if both have names, else by position.
        Member? Same(NamedColumn column, int place) => _members.Find(member =>
            member.Column.Name is null || column.Name is null ? member.Place == place : member.Column.Name == column.Name);
        var found = Array.ConvertAll(columns, one => Same(one.Column, one.Place)?.Codes);
        return found.Length == _members.Count && found.OfType<CategoryCodes>().Distinct().ToArray() is var codes
            && codes.Length == found.Length
            ? codes
            : throw input.Mismatch(
                $"{Asker} means other columns here than in {_firstFile}. Files that are read together need the same columns; "
                + $"if only their order differs, give names.");
    }

    private bool IsMissing(string value) =>
        value.Length == 0 || _words.IsMissing(Encoding.UTF8.GetBytes(value)) || CategoryColumn.IsAmong(value, _marks);

    /// <summary>One column of categories.</summary>
    /// <param name="Column">Where it is in the first file.</param>
    /// <param name="Place">Where it is in the blocks of codes.</param>
    /// <param name="Saved">What the model knows of it.</param>
    /// <param name="Codes">Its values.</param>
    internal sealed record Member(NamedColumn Column, int Place, CategoryColumn? Saved, CategoryCodes Codes);
}
