using System.Buffers;
using System.IO.MemoryMappedFiles;
using System.Runtime.InteropServices;

namespace Lowdim.Kernels;

/// <summary>A file mapped for reading. Its views may be used only under a <see cref="Lease"/>, or by its one owner.</summary>
internal sealed unsafe class MappedFile : IDisposable
{
    private readonly MemoryMappedViewAccessor _view;
    private readonly long _length;
    private volatile bool _disposed;

    public MappedFile(FileStream file)
    {
        _length = file.Length;
        using var map =
            MemoryMappedFile.CreateFromFile(file, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        _view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
    }

    public Memory<T> View<T>(long offset, int count)
        where T : unmanaged => offset >= 0 && offset + ((long)count * sizeof(T)) <= _length
        ? new Part<T>((T*)((byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + offset), count).Memory
        : throw new EndOfStreamException();

    /// <summary>Keeps the file mapped until the lease ends, even if another thread disposes it.</summary>
    public Lease Hold()
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        bool added = false;
        _view.SafeMemoryMappedViewHandle.DangerousAddRef(ref added);
        return new(_view.SafeMemoryMappedViewHandle);
    }

    /// <summary>Leaves the pages that were read to the system's cache, so that they no longer count as this process's memory.</summary>
    public void ReleasePages()
    {
        const int NotNeeded = 4;
        using var lease = Hold();
        HugePages.Advise(_view.SafeMemoryMappedViewHandle.DangerousGetHandle(), (nint)_length, NotNeeded);
    }

    public void Dispose()
    {
        _disposed = true;
        _view.Dispose();
    }

    public readonly struct Lease(SafeHandle? handle) : IDisposable
    {
        public void Dispose() => handle?.DangerousRelease();
    }

    private sealed class Part<T>(T* start, int count) : MemoryManager<T>
        where T : unmanaged
    {
        public override Span<T> GetSpan() => new(start, count);

        public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
