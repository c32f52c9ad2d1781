using System.Runtime.InteropServices;

namespace RainCast.Intake;

/// <summary>Finds the native libraries by their versioned names, which need no -dev package.</summary>
internal static class NativeLibraries
{
    public const string EcCodes = "eccodes";
    public const string NetCdf = "netcdf";
    public const string Blosc = "blosc";

    private static readonly Lazy<bool> Registration = new(() =>
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, (name, _, _) => name switch
            {
                EcCodes => Load("libeccodes0", "libeccodes.so.0", "libeccodes.so"),
                NetCdf => Load("libnetcdf19", "libnetcdf.so.19", "libnetcdf.so.22", "libnetcdf.so.18", "libnetcdf.so"),
                Blosc => Load("libblosc1", "libblosc.so.1", "libblosc.so"),
                _ => 0,
            });
        return true;
    });

    public static void Register() => _ = Registration.Value;

    private static nint Load(string package, params string[] names)
    {
        foreach (var name in names)
        {
            if (NativeLibrary.TryLoad(name, out var library))
                return library;
        }

        throw new DllNotFoundException($"{names[0]} is not installed. On Debian: apt-get install {package}");
    }
}
