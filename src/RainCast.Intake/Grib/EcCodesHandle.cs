using System.Runtime.InteropServices;
using System.Text;

namespace RainCast.Intake.Grib;

/// <summary>One GRIB message in ecCodes, for use on one thread.</summary>
public sealed unsafe class EcCodesHandle : IDisposable
{
    private nint handle;

    private EcCodesHandle(nint handle) => this.handle = handle != 0 ? handle : throw new InvalidDataException("ecCodes cannot open it");

    public static EcCodesHandle Open(ReadOnlySpan<byte> message) => new(EcCodes.FromMessage(0, message, (nuint)message.Length));

    public static EcCodesHandle FromSample(string name) => new(EcCodes.FromSample(0, name));

    public long GetLong(string key)
    {
        Check(key, EcCodes.GetLong(handle, key, out var value));
        return value;
    }

    public string GetString(string key)
    {
        Span<byte> buffer = stackalloc byte[512];
        var length = (nuint)buffer.Length;
        Check(key, EcCodes.GetString(handle, key, buffer, ref length));
        return Encoding.UTF8.GetString(buffer[..buffer.IndexOf((byte)0)]);
    }

    /// <summary>Fills the span, which must have the array's own length.</summary>
    public void GetDoubles(string key, Span<double> values)
    {
        var length = (nuint)values.Length;
        Check(key, EcCodes.GetDoubles(handle, key, values, ref length));
        if (length != (nuint)values.Length)
            throw new InvalidDataException($"it has {length} {key}, and its grid has {values.Length} points");
    }

    public EcCodesHandle Set(string key, long value) => Check(key, EcCodes.SetLong(handle, key, (nint)value));

    public EcCodesHandle Set(string key, double value) => Check(key, EcCodes.SetDouble(handle, key, value));

    public EcCodesHandle Set(string key, ReadOnlySpan<double> values) =>
        Check(key, EcCodes.SetDoubles(handle, key, values, (nuint)values.Length));

    public EcCodesHandle Set(string key, string value)
    {
        var length = (nuint)value.Length;
        return Check(key, EcCodes.SetString(handle, key, value, ref length));
    }

    public byte[] ToMessage()
    {
        Check("the message", EcCodes.GetMessage(handle, out var message, out var length));
        return new ReadOnlySpan<byte>(message, checked((int)length)).ToArray();
    }

    public void Dispose()
    {
        if (handle != 0)
            _ = EcCodes.Delete(handle);
        handle = 0;
    }

    internal double[] GetElements(ReadOnlySpan<int> indexes)
    {
        var values = new double[indexes.Length];
        Check("values", EcCodes.GetElements(handle, "values", indexes, indexes.Length, values));
        return values;
    }

    private EcCodesHandle Check(string key, int status) =>
        status == 0
            ? this
            : throw new InvalidDataException($"ecCodes fails on {key}: {Marshal.PtrToStringUTF8((nint)EcCodes.ErrorText(status))}");
}
