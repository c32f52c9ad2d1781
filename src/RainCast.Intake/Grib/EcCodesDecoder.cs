using System.Runtime.InteropServices;

namespace RainCast.Intake.Grib;

/// <summary>Unpacks a whole field with ecCodes, and picks points from it.</summary>
internal static class EcCodesDecoder
{
    // ecCodes' own marker, 9999, is also a possible value.
    private const double MissingMarker = -3.0e38;

    public static unsafe double[] Decode(ReadOnlySpan<byte> message, int[] points)
    {
        using var handle = EcCodesHandle.Open(message);
        handle.Set("missingValue", MissingMarker);
        var count = GribGrid.CheckSize(handle.GetLong("numberOfPoints"));
        // Outside the managed heap, so that a large field is given back at once.
        var buffer = NativeMemory.Alloc((nuint)count, sizeof(double));
        try
        {
            var field = new Span<double>(buffer, count);
            handle.GetDoubles("values", field);
            var values = new double[points.Length];
            for (var i = 0; i < values.Length; i++)
                values[i] = field[points[i]] == MissingMarker ? double.NaN : field[points[i]];
            return values;
        }
        finally
        {
            NativeMemory.Free(buffer);
        }
    }
}
