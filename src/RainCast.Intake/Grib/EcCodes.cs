using System.Runtime.InteropServices;

namespace RainCast.Intake.Grib;

/// <summary>The part of ecCodes' C interface that we use. A null context is the default one.</summary>
internal static unsafe partial class EcCodes
{
    private const string Library = NativeLibraries.EcCodes;

    static EcCodes() => NativeLibraries.Register();

    [LibraryImport(Library, EntryPoint = "codes_handle_new_from_message_copy")]
    public static partial nint FromMessage(nint context, ReadOnlySpan<byte> message, nuint length);

    [LibraryImport(Library, EntryPoint = "codes_grib_handle_new_from_samples", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint FromSample(nint context, string name);

    [LibraryImport(Library, EntryPoint = "codes_handle_delete")]
    public static partial int Delete(nint handle);

    [LibraryImport(Library, EntryPoint = "codes_get_long", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetLong(nint handle, string key, out nint value);

    [LibraryImport(Library, EntryPoint = "codes_get_string", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetString(nint handle, string key, Span<byte> value, ref nuint length);

    [LibraryImport(Library, EntryPoint = "codes_get_double_array", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetDoubles(nint handle, string key, Span<double> values, ref nuint length);

    [LibraryImport(Library, EntryPoint = "codes_get_double_elements", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int GetElements(nint handle, string key, ReadOnlySpan<int> indexes, nint length, Span<double> values);

    [LibraryImport(Library, EntryPoint = "codes_set_long", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetLong(nint handle, string key, nint value);

    [LibraryImport(Library, EntryPoint = "codes_set_double", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetDouble(nint handle, string key, double value);

    [LibraryImport(Library, EntryPoint = "codes_set_string", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetString(nint handle, string key, string value, ref nuint length);

    [LibraryImport(Library, EntryPoint = "codes_set_double_array", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetDoubles(nint handle, string key, ReadOnlySpan<double> values, nuint length);

    [LibraryImport(Library, EntryPoint = "codes_get_message")]
    public static partial int GetMessage(nint handle, out byte* message, out nuint length);

    [LibraryImport(Library, EntryPoint = "codes_get_error_message")]
    public static partial byte* ErrorText(int code);
}
