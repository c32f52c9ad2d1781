using System.Text;
using static RainCast.Intake.NetCdf.LibNetCdf;

namespace RainCast.Intake.NetCdf;

public enum NumberType
{
    Integral = Int,
    Real = Float,
    Precise = LibNetCdf.Double,
}

public sealed record NetCdfDimension(int Id, int Length);

/// <summary>Builds a NetCDF-4 file in the temporary folder.</summary>
public sealed class NetCdfWriter : IDisposable
{
    private const int NetCdf4Format = 0x1000;
    private const int Chunked = 0;

    private readonly TemporaryFile temporary = new();
    private int file;
    private bool isOpen = true;

    public NetCdfWriter() => NetCdfThread.Run(() => Check(nc_create(temporary.Path, NetCdf4Format, out file)));

    public NetCdfDimension Dimension(string name, int length)
    {
        var id = 0;
        NetCdfThread.Run(() => Check(nc_def_dim(file, name, (nuint)length, out id)));
        return new NetCdfDimension(id, length);
    }

    public void GlobalAttributes(params (string Name, object Value)[] attributes) => NetCdfThread.Run(() => Annotate(Global, attributes));

    /// <summary>In a variable of <see cref="NumberType.Real"/>, NaN is the fill value.</summary>
    public void Numbers(
        string name,
        NumberType type,
        NetCdfDimension[] dimensions,
        IEnumerable<double> values,
        params (string Name, object Value)[] attributes
    )
    {
        var variable = Define(name, (int)type, dimensions, attributes);
        NetCdfThread.Run(() => Check(nc_put_vara_double(file, variable, new nuint[dimensions.Length], Lengths(dimensions), [.. values])));
    }

    public void Texts(string name, NetCdfDimension dimension, IEnumerable<string> values, params (string Name, object Value)[] attributes)
    {
        var variable = Define(name, LibNetCdf.String, [dimension], attributes);
        NetCdfThread.Run(() => Check(nc_put_var_string(file, variable, [.. values])));
    }

    /// <summary>
    /// Defines a compressed variable of <see cref="NumberType.Real"/>, to be written in blocks along its first dimension.
    /// </summary>
    /// <returns>What writes a block, given its first row and its values.</returns>
    public Action<int, double[]> Blocks(
        string name,
        NetCdfDimension[] dimensions,
        int blockRows,
        params (string Name, object Value)[] attributes
    )
    {
        var variable = Define(name, Float, dimensions, attributes);
        var row = Lengths(dimensions[1..]);
        NetCdfThread.Run(() =>
        {
            Check(nc_def_var_chunking(file, variable, Chunked, [(nuint)Math.Min(blockRows, dimensions[0].Length), .. row]));
            Check(nc_def_var_deflate(file, variable, shuffle: 1, deflate: 1, level: 1));
            // A chunk is written once, so a cache would only hold memory.
            Check(nc_set_var_chunk_cache(file, variable, bytes: 1, chunks: 1, preemption: 1));
        });
        var perRow = row.Aggregate((product, length) => product * length);
        return (firstRow, values) =>
            NetCdfThread.Run(() =>
                Check(
                    nc_put_vara_double(
                        file,
                        variable,
                        [(nuint)firstRow, .. new nuint[row.Length]],
                        [(nuint)values.Length / perRow, .. row],
                        values
                    )
                )
            );
    }

    /// <summary>The whole file. The stream outlives this writer.</summary>
    public Stream Finish()
    {
        isOpen = false;
        NetCdfThread.Run(() => Check(nc_close(file)));
        return File.OpenRead(temporary.Path);
    }

    public void Dispose()
    {
        if (isOpen)
            NetCdfThread.Run(() => _ = nc_close(file));
        isOpen = false;
        temporary.Dispose();
    }

    private static nuint[] Lengths(NetCdfDimension[] dimensions) => Array.ConvertAll(dimensions, dimension => (nuint)dimension.Length);

    private int Define(string name, int type, NetCdfDimension[] dimensions, (string Name, object Value)[] attributes)
    {
        var variable = 0;
        NetCdfThread.Run(() =>
        {
            Check(nc_def_var(file, name, type, dimensions.Length, Array.ConvertAll(dimensions, dimension => dimension.Id), out variable));
            if (type == Float)
                Check(nc_put_att_double(file, variable, "_FillValue", Float, 1, [double.NaN]));
            Annotate(variable, attributes);
        });
        return variable;
    }

    private void Annotate(int variable, (string Name, object Value)[] attributes)
    {
        foreach (var (name, value) in attributes)
        {
            var text = Encoding.UTF8.GetBytes(value is bool flag ? (flag ? "true" : "false") : $"{value}");
            Check(
                value is int number
                    ? nc_put_att_double(file, variable, name, Int, 1, [number])
                    : nc_put_att_text(file, variable, name, (nuint)text.Length, text)
            );
        }
    }
}
