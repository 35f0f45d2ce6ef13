using System.Text.Json;

namespace Lowdim.Formats;

/// <summary>
/// Walks the fields of one line. A line that is a bare array has one field. Flat arrays are passed over without the JSON
/// parser, which is faster and lets through the NaN that Python writes. Bad JSON is a <see cref="JsonException"/>.
/// </summary>
internal ref struct JsonRecord
{
    private ReadOnlySpan<byte> _rest;
    private Utf8JsonReader _json;
    private bool _isBare;

    public JsonRecord(ReadOnlySpan<byte> line)
    {
        _rest = line;
        _json = new(line, new JsonReaderOptions { AllowTrailingCommas = true });
        _json.Read();
        _isBare = _json.TokenType == JsonTokenType.StartArray;
        if (!_isBare && _json.TokenType != JsonTokenType.StartObject)
        {
            throw new JsonException();
        }
    }

    public string Name { get; private set; } = "vector";

    /// <summary>What the field holds, or null for JSON's null.</summary>
    public ColumnKind? Kind { get; private set; }

    /// <summary>The field as text, or for a vector what stands between its brackets.</summary>
    public ReadOnlySpan<byte> Value { get; private set; }

    public bool MoveNext()
    {
        if (!_isBare)
        {
            if (!_json.Read() || _json.TokenType == JsonTokenType.EndObject)
            {
                // This throws if anything follows.
                return _json.Read();
            }

            Name = TextInput.Decode(Unescaped());
            _json.Read();
        }

        _isBare = false;
        ReadValue();
        return true;
    }

    private void ReadValue()
    {
        if (_json.TokenType == JsonTokenType.StartArray && _rest[(int)_json.BytesConsumed..] is var items
            && items.IndexOfAny("[]{\""u8) is >= 0 and int end && items[end] == ']')
        {
            Kind = ColumnKind.Vector;
            Value = items[..end].Trim(" \t"u8);
            _rest = items[end..];
            _json = new(_rest, isFinalBlock: true, _json.CurrentState);
            _json.Read();
            return;
        }

        Kind = _json.TokenType switch
        {
            JsonTokenType.Null => null,
            JsonTokenType.Number => ColumnKind.Number,
            JsonTokenType.String or JsonTokenType.True or JsonTokenType.False => ColumnKind.Text,
            _ => ColumnKind.Other,
        };
        Value = Kind is null ? [] : Unescaped();
        _json.Skip();
    }

    private ReadOnlySpan<byte> Unescaped()
    {
        if (!_json.ValueIsEscaped)
        {
            return _json.ValueSpan;
        }

        try
        {
            byte[] text = new byte[_json.ValueSpan.Length];
            return text.AsSpan(0, _json.CopyString(text));
        }
        catch (InvalidOperationException)
        {
            // Text that is not Unicode, such as half an emoji, keeps its escapes.
            return _json.ValueSpan;
        }
    }
}
