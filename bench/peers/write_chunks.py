"""Writes a uint16 HDF5 array in which every chunk holds the same deflated bytes."""

import itertools
import json
import sys
from pathlib import Path

import h5py

path, shape, chunk, packed = sys.argv[1], *map(json.loads, sys.argv[2:4]), Path(sys.argv[4])
data = packed.read_bytes()
with h5py.File(path, "w") as file:
    array = file.create_dataset("cube", shape, "u2", chunks=tuple(chunk), compression="gzip")
    for corner in itertools.product(*(range(0, size, step) for size, step in zip(shape, chunk))):
        array.id.write_direct_chunk(corner, data)
print(json.dumps({}))
