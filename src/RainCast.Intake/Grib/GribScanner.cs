using Microsoft.Win32.SafeHandles;
using RainCast.Core;

namespace RainCast.Intake.Grib;

internal readonly record struct MessagePlace(int Number, long Offset, int Length);

/// <summary>Finds the messages in a file without reading their data, and refuses a file that is cut or has holes.</summary>
internal static class GribScanner
{
    /// <summary>Padding and bulletin headers between messages are shorter than this.</summary>
    public const int LongestGap = 4096;

    private const int MostTextInGap = 64;
    private const int MostMessages = 2_000_000;

    public static List<MessagePlace> Scan(SafeFileHandle file, string name)
    {
        List<MessagePlace> places = [];
        var size = RandomAccess.GetLength(file);
        var buffer = new byte[LongestGap];
        for (long offset = 0; offset < size;)
        {
            BadInputException Refusal(string cause) => new($"{name}: GRIB message {places.Count + 1}, at byte {offset}, {cause}.");

            var ahead = buffer.AsSpan(0, RandomAccess.Read(file, buffer, offset));
            var found = ahead.IndexOf("GRIB"u8);
            var gap = found < 0 ? ahead : ahead[..found];
            if (
                gap.Length - gap.Count((byte)0) > MostTextInGap
                || gap.Length == LongestGap
                || gap.IndexOf("7777"u8) >= 0 && places.Count > 0
            )
                throw Refusal("does not start with GRIB. The file is damaged or was not fully written");
            if (found < 0)
                break;

            offset += found;
            var length = LengthAt(file, offset);
            if (length > Limits.GribMessageBytes || length < 0)
                throw Refusal($"states a length above the limit of {Limits.GribMessageBytes >> 20} MB");
            if (offset + Math.Max(length, Grib2.IndicatorLength) > size)
                throw Refusal("is cut short. The file is truncated");
            if (length < 32 || Unsigned(file, offset + length - 4, 4) != 0x37373737)
                throw Refusal("does not end with 7777. The file is damaged or truncated");
            if (places.Count == MostMessages)
                throw Refusal($"is past the limit of {MostMessages} messages in a file");
            places.Add(new MessagePlace(places.Count + 1, offset, (int)length));
            offset += length;
        }

        return places;
    }

    private static long LengthAt(SafeFileHandle file, long start)
    {
        if (Unsigned(file, start + 7, 1) != 1)
            return Unsigned(file, start + 8, 8);
        var length = Unsigned(file, start + 4, 3);
        if (length < 0x800000)
            return length;

        // ECMWF's convention for edition 1 over 8 MB: the length counts 120 bytes, and the data section's own corrects it.
        var section = start + Grib1.IndicatorLength;
        var flags = Unsigned(file, section + 7, 1);
        section += Unsigned(file, section, 3);
        if ((flags & Grib1.HasGrid) != 0)
            section += Unsigned(file, section, 3);
        if ((flags & Grib1.HasBitmap) != 0)
            section += Unsigned(file, section, 3);
        return Unsigned(file, section, 3) is var correction and < 120 ? (length & 0x7FFFFF) * 120 - correction + 4 : length;
    }

    private static long Unsigned(SafeFileHandle file, long offset, int count)
    {
        var bytes = new byte[count];
        RandomAccess.Read(file, bytes, offset);
        return new Section(bytes).Unsigned(1, count);
    }
}
