"""Writes one cube with other programs, in many of the ways that they can.

Its value at (line, sample, band) is that place's rank in this order, modulo 251.
"""

import os
import pickle
import shutil
import sys

import h5py
import netCDF4
import numpy as np
import scipy.io
import tifffile
import xarray
from astropy.io import fits
from osgeo import gdal, gdal_array, osr
from PIL import Image

CUBE = (np.arange(37 * 41 * 3) % 251).reshape(37, 41, 3)
BSQ = np.moveaxis(CUBE, 2, 0)
NM = np.array([450.0, 550.0, 650.0])
LAMBERT = "+proj=lcc +lat_0=40 +lon_0=9 +lat_1=41 +lat_2=47 +x_0=0 +y_0=0 +datum=WGS84"


def write_gdal():
    def save(name, dtype, *options, driver="GTiff", system="EPSG:32755"):
        image = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(BSQ.astype(dtype)))
        image.SetGeoTransform((500000, 2, 0, 6000000, 0, -2))
        reference = osr.SpatialReference()
        reference.SetFromUserInput(system)
        image.SetSpatialRef(reference)
        for band, nm in enumerate(NM):
            image.GetRasterBand(band + 1).SetDescription(f"{nm / 1000} Micrometers")
            if driver == "netCDF":
                image.GetRasterBand(band + 1).SetMetadataItem("wavelength", str(nm))
        if name == "point.tif":
            image.SetMetadataItem("AREA_OR_POINT", "Point")
        if name == "sidecar.tif":
            for band in range(3):
                image.GetRasterBand(band + 1).SetScale(0.5)
                image.GetRasterBand(band + 1).SetNoDataValue(7)
        gdal.GetDriverByName(driver).CreateCopy(name, image, options=list(options))

    tiles = ("TILED=YES", "BLOCKXSIZE=16", "BLOCKYSIZE=16")
    save("lzw.tif", "u2", "COMPRESS=LZW")
    save("lzw-big-endian.tif", "i4", "COMPRESS=LZW", "PREDICTOR=2", "ENDIANNESS=BIG", *tiles)
    save("deflate.tif", "f4", "COMPRESS=DEFLATE", "PREDICTOR=3", "INTERLEAVE=BAND", *tiles)
    save("float-predictor.tif", "f8", "COMPRESS=LZW", "PREDICTOR=3")
    save("packbits.tif", "u2", "COMPRESS=PACKBITS", "BLOCKYSIZE=5")
    save("zstd.tif", "u1", "COMPRESS=ZSTD", "PREDICTOR=2")
    save("half.tif", "f4", "NBITS=16")
    save("bigtiff.tif", "f8", "BIGTIFF=YES", "ENDIANNESS=BIG", "INTERLEAVE=BAND")
    save("point.tif", "u1")
    save("lambert.tif", "u1", system=LAMBERT)
    save("cog.tif", "u2", driver="COG")
    save("gdal.img", "f4", "INTERLEAVE=BIL", driver="ENVI")
    save("esri.bil", "i2", driver="EHdr")
    save("sixteen.png", "u2", driver="PNG")
    save("bands.nc", "u1", "WRITE_BOTTOMUP=NO", driver="netCDF")
    save("bands-4.nc", "f4", "WRITE_BOTTOMUP=NO", "FORMAT=NC4", driver="netCDF")
    save("world.tif", "u1", "PROFILE=BASELINE", "TFW=YES")
    shutil.copy("esri.prj", "world.prj")
    gdal.SetConfigOption("GDAL_PAM_ENABLED", "YES")
    save("sidecar.tif", "u1", "PROFILE=BASELINE")


def write_pictures():
    pages = [Image.fromarray(band.astype("u1")) for band in BSQ]
    pages[0].save("pages.tif", save_all=True, append_images=pages[1:])
    tifffile.imwrite("imagej.tif", BSQ.astype("u2"), imagej=True, truncate=True)
    tifffile.imwrite("lines.tif", CUBE.astype("u2"), photometric="minisblack")
    Image.fromarray(CUBE.astype("u1")).save("colour.png", transparency=(0, 1, 2))
    with open("standard.pam", "wb") as file:
        file.write(b"P7\n# a comment\nWIDTH 41\nHEIGHT 37\nDEPTH 3\nMAXVAL 4095\n")
        file.write(b"TUPLTYPE RGB\nENDHDR\n" + CUBE.astype(">u2").tobytes())


def write_numpy():
    np.save("fortran.npy", np.asfortranarray(CUBE.astype(">i4")))
    np.save("half.npy", CUBE.astype("f2"))
    np.save("bands-first.npy", BSQ)
    np.save("frame.npy", CUBE[0])
    np.save("objects.npy", np.array([{}]), allow_pickle=True)
    np.save("complex.npy", CUBE.astype(complex))
    with open("calibration.pkl", "wb") as file:
        pickle.dump({"wavelengths": NM}, file)


def write_netcdf():
    data = xarray.Dataset(
        {"radiance": (("wavelength", "x", "y"), CUBE.T.astype("f4"), {"units": "W"})},
        {"wavelength": ("wavelength", NM / 1000, {"units": "micrometers"})},
        {"institution": "Université"},
    )
    data.to_netcdf("deflated.nc", encoding={"radiance": {"zlib": True, "chunksizes": (2, 9, 1)}})
    data.transpose("x", "y", "wavelength").to_netcdf("old-style.nc")
    data.to_netcdf("classic.nc", format="NETCDF3_CLASSIC")
    packing = {"dtype": "i2", "scale_factor": 0.001, "add_offset": 0.4, "_FillValue": -1}
    data.to_netcdf("packed.nc", encoding={"wavelength": packing})
    signed = xarray.DataArray(CUBE.astype("i1"), dims=("y", "x", "band"))
    signed.assign_attrs(_Unsigned="true").to_netcdf("unsigned.nc")
    with netCDF4.Dataset("stopped.nc", "w") as file:
        for name, length in {"y": 2, "x": 1, "band": 3}.items():
            file.createDimension(name, length)
        cube = file.createVariable("cube", "f4", ("y", "x", "band"))
        cube[0] = 5
        cube.scale_factor = [1, 2, 3]
    with netCDF4.Dataset("records.nc", "w", format="NETCDF3_64BIT_DATA") as file:
        for name, length in {"time": None, "column": 41, "band": 3}.items():
            file.createDimension(name, length)
        time = file.createVariable("time", "i4", ("time",))
        time.units = "seconds since 2024-03-05 12:00 +10:00"
        time[:] = np.arange(37)
        file.createVariable("cube", "f8", ("time", "column", "band"))[:] = CUBE


def write_hdf5():
    with h5py.File("simca.h5", "w") as file:
        file["scene"] = CUBE.astype(">f4")
        file["wavelengths"] = NM[None]
        file["labels"] = CUBE[..., 0] % 2
        file["label_names"] = np.array([["none"], ["grün"]], dtype=h5py.string_dtype())
    with h5py.File("bands-first.h5", "w") as file:
        file.create_dataset("a/cube", data=BSQ.astype(">u2"), compression="gzip", shuffle=True)
        file["a/wavelength_nm"] = NM
    with h5py.File("neon.h5", "w") as file:
        file["SJER/Reflectance_Data"] = np.array([[[2500, -9999]]], "i2")
        file["SJER/Reflectance_Data"].attrs.update(Scale_Factor=[1e4], Data_Ignore_Value=[-9999.0])
    with h5py.File("several.h5", "w") as file:
        file["first"] = CUBE
        file.create_dataset("second", data=CUBE, compression="lzf")
        file.create_dataset("vast", shape=(10**6, 10**6, 100), dtype="f4", chunks=(1, 1, 100))
    with h5py.File("chunks.h5", "w") as file:
        for name, side in {"cached": 128, "uncached": 1100}.items():
            shape, chunks = (side + 37, 41 + side, 3), (side, side, 1 + 2 * (side > 128))
            large = file.create_dataset(name, shape, ">f4", chunks=chunks, fillvalue=7)
            large[slice(side - 20, side + 17), :41] = CUBE
    CUBE.astype("u1").tofile("../outside.bin")
    with h5py.File("external.h5", "w") as file:
        place = [(os.path.abspath("../outside.bin"), 0, CUBE.size)]
        file.create_dataset("cube", shape=CUBE.shape, dtype="u1", external=place)


def write_matlab():
    scipy.io.savemat("plain.mat", {"cube": CUBE.astype("u2"), "wl": NM, "note": "text"})
    nested = {"hsi": {"Data": CUBE.astype("f4"), "info": {"wavelength": NM}}}
    scipy.io.savemat("struct.mat", nested, do_compression=True)
    pixels = CUBE.reshape(-1, 3, order="F").T
    scipy.io.savemat("pixels.mat", {"Y": pixels, "nRow": 37, "nCol": 41}, do_compression=True)


def write_fits():
    cards = {"CTYPE3": "AWAV", "CUNIT3": "Angstrom", "CRVAL3": 5500, "CRPIX3": 2, "CD3_3": 1000}
    for axis in (1, 2):
        cards |= {f"CRPIX{axis}": 7.5, f"CRVAL{axis}": 20, f"CD{axis}_{axis}": 0.25}
        cards[f"CTYPE{axis}"] = "LINEAR"
    units = [fits.ImageHDU(BSQ.astype("u2"), fits.Header(cards), name) for name in ("DATA", "STAT")]
    primary = fits.PrimaryHDU(header=fits.Header({"OBJECT": "O'Neil's " * 12 + "field"}))
    fits.HDUList([primary, *units]).writeto("muse.fits")
    fits.writeto("table.fits", BSQ.astype("f4"), fits.Header({"CTYPE3": "WAVE-TAB"}))
    fits.writeto("stokes.fits", BSQ[None].astype("f8"))


os.chdir(sys.argv[1])
gdal.UseExceptions()
gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
for write in (
    write_gdal,
    write_pictures,
    write_numpy,
    write_netcdf,
    write_hdf5,
    write_matlab,
    write_fits,
):
    write()
