namespace Lowdim.Formats;

/// <summary>Base64 does not state its type. This judges it from all the values seen at a place, as a short vector says little.</summary>
internal sealed class Base64Sample
{
    private long _values;
    private long _wild;
    private long _evenZeros;
    private long _zeros;
    private bool _hasTiny;

    // The low 16 bits of a float32 are noise. Those of a pair of narrow numbers are a number of ordinary size.
    private long _lowHalves;
    private long _likeFloat16;
    private long _likeBFloat16;

    // Words, hashes, integers and float64 give wild exponents.
    public bool IsFloat32 => _wild <= _values / 20 && !IsFloat16 && !IsBFloat16 && !IsRoundFloat64;

    // Half of all noise looks like a float16, but a pair of them mostly makes a tiny float32 too.
    private bool IsFloat16 => (_lowHalves >= 16 || (_lowHalves >= 2 && _hasTiny)) && _likeFloat16 >= 0.95 * _lowHalves;

    private bool IsBFloat16 => _lowHalves >= 2 && _likeBFloat16 >= 0.9 * _lowHalves;

    private bool IsRoundFloat64 => _values >= 8 && 2 * _evenZeros == _values && _zeros - _evenZeros <= _values / 8;

    public void See(ReadOnlySpan<float> floats)
    {
        for (int i = 0; i < floats.Length; i++)
        {
            var (size, low) = (Math.Abs(floats[i]), (ushort)BitConverter.SingleToUInt32Bits(floats[i]));
            _values++;
            _zeros += size == 0 ? 1 : 0;
            _evenZeros += size == 0 && i % 2 == 0 ? 1 : 0;
            _wild += size is 0 or (> 1e-12f and < 1e6f) || (!float.IsFinite(size) && low == 0) ? 0 : 1;
            _hasTiny |= size is > 0 and < 1e-4f;
            _lowHalves += low == 0 ? 0 : 1;
            _likeFloat16 += Math.Abs((float)BitConverter.UInt16BitsToHalf(low)) is > 1e-4f and < 16 ? 1 : 0;
            _likeBFloat16 += Math.Abs(BitConverter.Int32BitsToSingle(low << 16)) is > 1e-5f and < 64 ? 1 : 0;
        }
    }
}
