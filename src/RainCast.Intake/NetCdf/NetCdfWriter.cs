using System.Text;
using static RainCast.Intake.NetCdf.LibNetCdf;

namespace RainCast.Intake.NetCdf;

public enum NumberType
{
    Integral = Int,
    Real = Float,
    Precise = LibNetCdf.Double,
}

/// <summary>Builds a NetCDF-4 file.</summary>
public sealed class NetCdfWriter
{
    private const int NetCdf4Format = 0x1000;

    private readonly int file;

    private NetCdfWriter(int file) => this.file = file;

    public static byte[] Create(Action<NetCdfWriter> fill)
    {
        using var temporary = new TemporaryFile();
        NetCdfThread.Run(() =>
        {
            Check(nc_create(temporary.Path, NetCdf4Format, out var file));
            try
            {
                fill(new NetCdfWriter(file));
            }
            finally
            {
                Check(nc_close(file));
            }
        });
        return File.ReadAllBytes(temporary.Path);
    }

    public int Dimension(string name, int length)
    {
        Check(nc_def_dim(file, name, (nuint)length, out var dimension));
        return dimension;
    }

    public void GlobalAttributes(params (string Name, object Value)[] attributes) => Annotate(Global, attributes);

    /// <summary>In a variable of <see cref="NumberType.Real"/>, NaN is the fill value.</summary>
    public void Numbers(string name, NumberType type, int[] dimensions, IEnumerable<double> values, params (string Name, object Value)[] attributes)
    {
        Check(nc_def_var(file, name, (int)type, dimensions.Length, dimensions, out var variable));
        if (dimensions.Length > 1) Check(nc_def_var_deflate(file, variable, shuffle: 1, deflate: 1, level: 1));
        if (type == NumberType.Real) Check(nc_put_att_double(file, variable, "_FillValue", Float, 1, [double.NaN]));
        Annotate(variable, attributes);
        Check(nc_put_var_double(file, variable, values as double[] ?? [.. values]));
    }

    public void Texts(string name, int dimension, IEnumerable<string> values, params (string Name, object Value)[] attributes)
    {
        Check(nc_def_var(file, name, LibNetCdf.String, 1, [dimension], out var variable));
        Annotate(variable, attributes);
        Check(nc_put_var_string(file, variable, [.. values]));
    }

    private void Annotate(int variable, (string Name, object Value)[] attributes)
    {
        foreach (var (name, value) in attributes)
        {
            var text = Encoding.UTF8.GetBytes(value is bool flag ? (flag ? "true" : "false") : $"{value}");
            Check(value is int number ? nc_put_att_double(file, variable, name, Int, 1, [number]) : nc_put_att_text(file, variable, name, (nuint)text.Length, text));
        }
    }
}
