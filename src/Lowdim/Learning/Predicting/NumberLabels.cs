namespace Lowdim;

/// <summary>Reads the labels of one file as numbers, with a decimal point or a decimal comma.</summary>
internal sealed class NumberLabels
{
    private string? _withComma;
    private bool _sawPoint;
    private bool _commaIsDecimal;

    /// <summary>The few labels that decided what a comma means. Parsing them again elsewhere decides the same.</summary>
    public List<string> Telling { get; } = [];

    /// <summary>The number, or null if the label is none. It notes what the label shows of commas.</summary>
    public double? Parse(string label)
    {
        if (NumberSpelling.ValueOf(label) is not double number)
        {
            return null;
        }

        var before = (_withComma, _sawPoint, _commaIsDecimal);
        _sawPoint |= label.Contains('.');
        if (label.Contains(','))
        {
            _withComma ??= label;
            _commaIsDecimal |= !NumberSpelling.FitsBothMarks(label.Trim());
        }

        if (before != (_withComma, _sawPoint, _commaIsDecimal))
        {
            Telling.Add(label);
        }

        return number;
    }

    /// <summary>Throws if the commas so far may have marked thousands.</summary>
    public void RequireUnambiguous()
    {
        if (_withComma is not null && (_sawPoint || !_commaIsDecimal))
        {
            throw LabelFault.Error(
                $"The comma in the label '{_withComma}' may mark decimals or thousands. Write the labels as plain numbers.", _withComma);
        }
    }
}
