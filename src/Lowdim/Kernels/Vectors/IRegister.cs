namespace Lowdim.Kernels;

/// <summary>One vector register, with the operations that only a few kernels need.</summary>
internal unsafe interface IRegister<V, T> : ILanes<V, T>
    where V : unmanaged, IRegister<V, T>
{
    static abstract V Sqrt(V value);

    /// <summary>Reads each 32-bit lane as a signed integer, and gives the bits of the nearest float.</summary>
    static abstract V IntegerToFloatBits(V value);

    /// <summary>The high half of the product of each 32-bit lane, read as unsigned, with <paramref name="factor"/>.</summary>
    static abstract V MultiplyHigh(V value, uint factor);

    /// <summary>Exchanges neighbouring runs of so many bytes: a constant power of two, from 4 to half the register.</summary>
    static abstract V Exchange(V value, int bytes);

    /// <summary>Replaces each byte, which must be below 16, with that entry of a table of 16 bytes.</summary>
    static abstract V LookUpBytes(byte* table, V indices);

    static abstract V operator /(V a, V b);

    static abstract V operator &(V a, V b);

    static abstract V operator |(V a, V b);

    static abstract V operator ^(V a, V b);

    static abstract V operator <<(V value, int bits);

    static abstract V operator >>>(V value, int bits);
}
