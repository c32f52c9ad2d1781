using RainCast.Core.Stations;
using RainCast.Intake.Tables;

namespace RainCast.Benchmarks;

internal sealed class RealData(string folder)
{
    /// <summary>One global 0.25° CCSDS message of ECMWF's open data.</summary>
    public byte[] RainField => File.ReadAllBytes(Path.Combine(folder, "ecmwf/opendata/ifs-0p25-oper-tp-0-24h-20260716.grib2"));

    public IReadOnlyList<Station> Stations => StationTable.Read(Path.Combine(folder, "euppbench/stations.csv"), new TableOptions());
}
