"""Writes small stores in EUPPBench's layout, with made-up values that encode their own place: make_euppbench.py FOLDER"""
import sys

import numcodecs
import numpy as np
import pandas as pd
import xarray as xr

GROUPS = {
    "surface": "cape cin sd stl1 swvl1 t2m tcc tcw tcwv u10 u100 v10 v100 vis",
    "surface_postprocessed": "cp6 mn2t6 mx2t6 p10fg6 slhf6 sshf6 ssr6 ssrd6 str6 strd6 tp6",
    "pressure_500": "z",
    "pressure_700": "q u v",
    "pressure_850": "t",
}
COUNTRIES = {"austria": ([11101, 11105], numcodecs.Blosc("lz4", shuffle=1)), "netherlands": ([235], numcodecs.Zlib())}


def store(path, kind, country, variables, steps, level):
    ids, compressor = COUNTRIES[country]
    observed = level is None
    coords = {"station_id": ids, "time": pd.date_range("2017-01-02", periods=3, freq="365D"), "step": pd.to_timedelta(steps, "h")}
    if kind == "reforecasts":
        coords["year"] = np.arange(1, 21)
    if not observed:
        coords.update({"number": np.arange(11 if kind == "reforecasts" else 51), level: [0.0]})
    data = xr.Dataset(coords=coords)
    # In mm: the step's day, then the member, the year, the time and the station in the decimals.
    value = data.step / np.timedelta64(24, "h") + data.get("number", 0) / 10 + data.get("year", 0) / 100
    value = value + xr.DataArray([0, 0.001, 0.002], dims="time") + data.station_id % 100 / 1e4
    order = ("time", "year", "step", "station_id") if observed else (
        ("station_id", "time", "number", "year", "step", level) if kind == "reforecasts" else ("station_id", "number", "time", "step", level))
    value = (value if observed else value + data[level]).transpose(*order, missing_dims="ignore")
    for name in variables.split():
        data[name] = (value / 1000 if name in ("tp6", "cp6") else value + 200).astype("f8" if observed else "f4")
    if observed:
        data["tp6"].loc[{"time": "2018-01-02", "station_id": ids[0]}] = np.nan
    prefix = "" if observed else "station_"
    for name, first in [(prefix + "latitude", 47.5), (prefix + "longitude", 9.7), (prefix + "altitude", 424.0)]:
        data.coords[name] = ("station_id", first + np.arange(len(ids)) / 2)
    data.coords["station_name"] = ("station_id", np.array([f"Zürs {id}" for id in ids], dtype="<U20"))
    encoding = {name: {"compressor": compressor, "chunks": [1 if d == "station_id" else 2 if d == "time" else n for d, n in data[name].sizes.items()]} for name in data}
    data.to_zarr(path, consolidated=True, encoding={**encoding, "time": {"chunks": [1]}})


for kind in ("forecasts", "reforecasts"):
    for country in COUNTRIES:
        for group, variables in GROUPS.items():
            steps = [6, 24, 72] if "post" in group else [0, 6, 24, 72]
            level = "isobaricInhPa" if "pressure" in group else "surface"
            store(f"{sys.argv[1]}/stations_ensemble_{kind}_{group}_{country}.zarr", kind, country, variables, steps, level)
        store(f"{sys.argv[1]}/stations_{kind}_observations_surface_postprocessed_{country}.zarr", kind, country, "tp6", [6, 24, 72], None)
