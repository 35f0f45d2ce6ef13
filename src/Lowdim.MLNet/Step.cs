using Microsoft.ML.Data;

namespace Lowdim.MLNet;

/// <summary>A model that takes one vector at a time, and the name of its column for messages.</summary>
internal sealed class Step(Model model, string column)
{
    // In Base64, more would not fit in a string.
    private const int MaxBytes = 750_000_000;

    // ML.NET shares the rows among threads.
    private static readonly RunOptions OneThread = new() { Threads = 1 };

    private readonly bool _prepares =
        model.Preparation is not { ChangesValues: false, MissingValues.Count: 0, Missing: MissingPolicy.Error };

    public static Step FromText(ReadOnlySpan<char> text)
    {
        int end = text.IndexOf(':');
        byte[] bytes = new byte[Math.Max(end, 0) / 4 * 3];
        if (end < 0 || !Convert.TryFromBase64Chars(text[..end], bytes, out int length))
        {
            throw new LowdimException("The pipeline is damaged: a Lowdim step has lost its model. Restore it from a copy.");
        }

        using var file = new MemoryStream(bytes, 0, length);
        return new(Model.Load(file), text[(end + 1)..].ToString());
    }

    /// <summary>The model file in Base64, a colon and the column. ML.NET would copy a vector for each row, but not a text.</summary>
    public string ToText()
    {
        using var file = new MemoryStream();
        model.Save(file);
        return file.Length <= MaxBytes
            ? $"{Convert.ToBase64String(file.GetBuffer(), 0, (int)file.Length)}:{column}"
            : throw new LowdimException($"The model for '{column}' takes {file.Length} bytes, and a pipeline holds up to {MaxBytes}.");
    }

    /// <summary>The result, which is valid until the buffer is used again.</summary>
    public ReadOnlySpan<float> Apply(in VBuffer<float> vector, Buffer buffer)
    {
        VectorColumn.RequireSize(column, vector.Length, model.Preparation.Inputs);
        try
        {
            return Apply(vector, buffer, buffer.Result ??= new(1, model.Transform.Outputs));
        }
        catch (LowdimException error)
        {
            // The library would speak of row 1, and of the command's flags.
            VectorColumn.RequireFinite(column, vector, row: null);
            throw new LowdimException($"A vector of the column '{column}' cannot be transformed. {error.Message}", error);
        }
    }

    private Span<float> Apply(in VBuffer<float> vector, Buffer buffer, DenseMatrix<float> result)
    {
        if (_prepares || model.Transform is not Projection projection)
        {
            var row = _prepares ? model.Preparation.Apply(buffer.RowOf(vector), OneThread) : buffer.RowOf(vector);
            model.Transform.Apply(
                row.Rows == 1 ? row : throw new LowdimException("The model drops it for a missing value, which a step cannot do."),
                result,
                OneThread);
        }
        else if (vector.IsDense)
        {
            projection.Apply(vector.GetValues(), result.Row(0));
        }
        else
        {
            projection.Apply(vector.GetIndices(), vector.GetValues(), result.Row(0));
        }

        return result.Row(0);
    }

    /// <summary>The memory of one thread. A vector shows only spans, so it is copied to become a matrix.</summary>
    internal sealed class Buffer
    {
        private readonly RowBuffer<float> _rows = new();

        public DenseMatrix<float>? Result { get; set; }

        public RowMatrix<float> RowOf(in VBuffer<float> vector)
        {
            _rows.Start(vector.Length, sparse: !vector.IsDense);
            _rows.Add(vector);
            return _rows.ToMatrix();
        }
    }
}
