using System.Runtime.CompilerServices;

namespace Lowdim.Formats;

/// <summary>The parts of one line: <c>[label] [qid:n] index:value ... [# comment]</c>.</summary>
internal ref struct SvmlightLine
{
    private Tokens _tokens;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SvmlightLine(ReadOnlySpan<byte> line)
    {
        _tokens = new(line.IndexOf((byte)'#') is >= 0 and int comment ? line[..comment] : line);
        var ahead = _tokens;
        var token = ahead.Next();
        IsBlank = token.IsEmpty;
        if (!token.Contains((byte)':'))
        {
            Label = token;
            _tokens = ahead;
            token = ahead.Next();
        }

        HasQueryId = token.StartsWith("qid:"u8);
        _tokens = HasQueryId ? ahead : _tokens;
    }

    /// <summary>Whether the line holds no row.</summary>
    public bool IsBlank { get; }

    public ReadOnlySpan<byte> Label { get; }

    public bool HasQueryId { get; }

    /// <summary>The index of a pair, or -1 if the token is no pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Split(ReadOnlySpan<byte> pair, out ReadOnlySpan<byte> value)
    {
        int colon = pair.IndexOf((byte)':');
        value = pair[(colon + 1)..];
        return colon < 0 || value.IsEmpty ? -1 : Tokens.WholeNumber(pair[..colon]);
    }

    /// <summary>The next pair, or an empty span at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Next() => _tokens.Next();
}
