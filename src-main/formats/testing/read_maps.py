"""Prints where GDAL and xarray find the pixels of each map in a folder, and its legend."""

import json
import sys
from pathlib import Path

import netCDF4
import xarray
from osgeo import gdal, osr


def with_gdal(path):
    image = gdal.Open(str(path))
    band, system = image.GetRasterBand(1), image.GetSpatialRef()
    values, table = band.ReadAsArray(), band.GetColorTable()
    names = band.GetCategoryNames()
    return {
        "bands": image.RasterCount,
        "places": {
            int(values[y, x]): gdal.ApplyGeoTransform(image.GetGeoTransform(), x + 0.5, y + 0.5)
            for y in range(image.RasterYSize)
            for x in range(image.RasterXSize)
        },
        "proj": system and system.ExportToProj4(),
        "noData": str(band.GetNoDataValue()),
        "names": names,
        "colours": table and [table.GetColorEntry(at) for at in range(3)],
    }


def with_xarray(path):
    with xarray.open_dataset(path, decode_coords="all") as data:
        image = data.datacube.isel(wavelength=0)
        named = {each.attrs.get("standard_name"): each for each in image.coords.values()}
        x = named.get("projection_x_coordinate", named.get("longitude"))
        y = named.get("projection_y_coordinate", named.get("latitude"))
        flat = (each.values.ravel().tolist() for each in xarray.broadcast(image, x, y))
        flags = image.attrs.get("flag_values")
        return {
            "dimensions": data.datacube.dims,
            "places": {int(value): place for value, *place in zip(*flat)},
            "units": x.attrs.get("units"),
            "conventions": data.attrs["Conventions"],
            "flags": flags is not None and [flags.dtype.name, *flags.tolist()],
            "meanings": image.attrs.get("flag_meanings"),
        }


def without_wkt(path):
    """The projection that the conventions' own parameters give."""
    copy = path.with_suffix(".bare")
    copy.write_bytes(path.read_bytes())
    with netCDF4.Dataset(copy, "a") as file:
        for name in {"crs_wkt", "spatial_ref", "srid", "epsg_code"} & set(file["crs"].ncattrs()):
            file["crs"].delncattr(name)
    system = gdal.Open(f'NETCDF:"{copy}":datacube').GetSpatialRef()
    return system and system.ExportToProj4()


def read(path):
    if path.suffix != ".nc":
        return {"gdal": with_gdal(path)}
    return {"gdal": with_gdal(path), "xarray": with_xarray(path), "bare": without_wkt(path)}


gdal.UseExceptions()
osr.UseExceptions()
# GDAL warns of any third dimension that is neither time nor height.
gdal.PushErrorHandler("CPLQuietErrorHandler")
maps = [
    path for path in Path(sys.argv[1]).iterdir() if path.suffix in (".nc", ".tif", ".img", ".png")
]
print(json.dumps({path.name: read(path) for path in maps}))
