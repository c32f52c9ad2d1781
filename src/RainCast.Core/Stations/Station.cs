namespace RainCast.Core.Stations;

/// <summary>A rain gauge. Its id is text: <c>06260</c> is not <c>6260</c>.</summary>
public sealed record Station(string Id, string Name, double Latitude, double Longitude, double? AltitudeM);
