"""Aravis's simulated GigE camera at 127.0.0.1, made to look and act like a Specim FX10.

Usage: fake_specim.py SCENE DARK WHITE, each a file of uint16 frames of 448 rows and 1024 columns.
It sends a file's frames in turn: the dark's while its shutter is closed, as it is at first.
A line "scene" or "white" on standard input says what it looks at, and is answered.
"""

import ctypes
import itertools
import select
import sys
import tempfile

import numpy as np

SLIT, SPECTRUM = 1024, 448
MONO12 = 0x01100005

# The simulated camera's own registers, then free ones.
MODEL_NAME, WIDTH, HEIGHT, BIN_X, BIN_Y = 0x68, 0x100, 0x104, 0x108, 0x10C
EXPOSURE, ACQUISITION, PIXEL_FORMAT, PERIOD = 0x120, 0x124, 0x128, 0x138
TRIGGER_MODE, TRIGGER_SOURCE = 0x300, 0x304
OPEN, CLOSE, RATE_SWITCH, STATUS_LINE, REGIONS, THERMOMETER, BLACK, NOTE = range(0x1000, 0x1020, 4)


def tags(**children):
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in children.items())


def node(kind, name, inside="", **children):
    return f'<{kind} Name="{name}">{inside}{tags(**children)}</{kind}>'


def register(kind, name, address, inside="", **children):
    place = dict(Address=address, Length=4, AccessMode="RW", pPort="Device")
    stored = node("IntReg", name + "Register", **place, Endianess="BigEndian")
    return stored + node(kind, name, inside, pValue=name + "Register", **children)


def choice(name, address, **entries):
    listed = [node("EnumEntry", key, Value=value) for key, value in entries.items()]
    return register("Enumeration", name, address, "".join(listed))


def formula(kind, name, text, of="BinningVerticalRegister"):
    """It cannot be written."""
    return node(kind, name, f'<pVariable Name="X">{of}</pVariable>', Formula=text)


def converted(name, address, text, least, most, unit):
    limits = dict(Min=least, Max=most, Unit=unit)
    both_ways = tags(FormulaTo=text % "FROM", FormulaFrom=text % "TO")
    stored = register("Converter", name + "Converter", address, both_ways)
    return stored + node("Float", name, pValue=name + "Converter", **limits)


def text(name, address, access="RO"):
    place = dict(Address=address, Length=16, AccessMode=access, pPort="Device")
    return node("StringReg", name, **place)


def category(name, features):
    listed = "".join(f"<pFeature>{each}</pFeature>" for each in features.split())
    return node("Category", name, listed)


DESCRIPTION = [
    category("Root", "DeviceControl ImageFormatControl AnalogControl Specim"),
    category("DeviceControl", "DeviceModelName DeviceTemperatureSelector"),
    category("ImageFormatControl", "Width Height BinningVertical PixelFormat"),
    category("AnalogControl", "BlackLevel ExposureTime AcquisitionStart Note"),
    category("Specim", "MotorShutter_PulseRev EnStatusLine MROI_Enable Root"),
    text("DeviceModelName", MODEL_NAME),
    text("DeviceID", 0xD8),
    text("Note", NOTE, "RW"),
    formula("IntSwissKnife", "Width", f"{SLIT} / X", "BinningHorizontalRegister"),
    formula("IntSwissKnife", "Height", f"{SPECTRUM} / X"),
    formula("IntSwissKnife", "OffsetX", "112"),
    formula("IntSwissKnife", "OffsetY", "285"),
    formula("IntSwissKnife", "PayloadSize", f"2 * {SLIT} * {SPECTRUM} / X"),
    formula("SwissKnife", "DeviceTemperature", "60 - 15 * X", "DeviceTemperatureSelectorRegister"),
    register("Integer", "BinningHorizontal", BIN_X, Min=1, Max=1),
    register("Integer", "BinningVertical", BIN_Y, Min=1, Max=8),
    register("Integer", "MotorShutter_PulseRev", OPEN, Min=1, Max=255),
    register("Integer", "MotorShutter_PulseFwd", CLOSE, Min=1, Max=255),
    register(
        "Integer", "BlackLevel", BLACK, tags(ToolTip="Added to every count"), Min=0, Max=100, Inc=2
    ),
    register("Boolean", "EnAcquisitionFrameRate", RATE_SWITCH),
    register("Boolean", "EnStatusLine", STATUS_LINE),
    register("Boolean", "MROI_Enable", REGIONS),
    register("Command", "AcquisitionStart", ACQUISITION, CommandValue=1),
    register("Command", "AcquisitionStop", ACQUISITION, CommandValue=0),
    choice("PixelFormat", PIXEL_FORMAT, Mono12=MONO12),
    choice("DeviceTemperatureSelector", THERMOMETER, FPGA=0, ProcPCB=1),
    choice("TriggerMode", TRIGGER_MODE, Off=0, On=1),
    choice("TriggerSource", TRIGGER_SOURCE, Line0=0),
    converted("ExposureTime", EXPOSURE, "%s", 10, 400000, "us"),
    converted("AcquisitionFrameRate", PERIOD, "1000000 / %s", 1, 250, "Hz"),
    node("Port", "Device"),
]

aravis = ctypes.CDLL("libaravis-0.8.so.0")


def call(name, *arguments):
    function = getattr(aravis, "arv_" + name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*arguments))


with tempfile.NamedTemporaryFile("w", suffix=".xml") as file:
    schema = 'SchemaMajorVersion="1" SchemaMinorVersion="1" SchemaSubMinorVersion="0"'
    names = 'VendorName="Specim" ModelName="FX10e"'
    file.write(f"<RegisterDescription {names} {schema}>{''.join(DESCRIPTION)}")
    file.write("</RegisterDescription>")
    file.flush()
    server = call("gv_fake_camera_new_full", b"127.0.0.1", b"FX01", file.name.encode())
camera = call("gv_fake_camera_get_fake_camera", server)


def read(address):
    value = ctypes.c_uint32()
    call("fake_camera_read_register", camera, address, ctypes.byref(value))
    return value.value


def write(address, value):
    call("fake_camera_write_register", camera, address, value)


frames = {
    name: itertools.cycle(np.fromfile(path, "<u2").reshape(-1, SPECTRUM, SLIT))
    for name, path in zip(["scene", "dark", "white"], sys.argv[1:])
}
target, is_open = "scene", False


@ctypes.CFUNCTYPE(None, ctypes.c_void_p)
def fill(buffer):
    size = ctypes.c_size_t()
    whole = next(frames[target if is_open else "dark"])
    binned = whole.reshape(read(HEIGHT), -1, SLIT).mean(axis=1) + read(BLACK)
    frame = binned.astype("<u2")
    if read(STATUS_LINE):
        frame[-1] = 0
    data = call("buffer_get_data", ctypes.c_void_p(buffer), ctypes.byref(size))
    ctypes.memmove(data, frame.ctypes.data, frame.nbytes)


call("fake_camera_write_memory", camera, MODEL_NAME, 16, b"FX10e".ljust(16, b"\0"))
call("fake_camera_set_fill_pattern", camera, fill, None)
at_power_on = {WIDTH: SLIT, HEIGHT: SPECTRUM // 2, BIN_Y: 2, PIXEL_FORMAT: MONO12}
for address, value in {**at_power_on, PERIOD: 100000, STATUS_LINE: 1, REGIONS: 1}.items():
    write(address, value)
print("ready", flush=True)

while True:
    write(HEIGHT, SPECTRUM // read(BIN_Y))
    for pulse in (OPEN, CLOSE):
        if read(pulse):
            write(pulse, 0)
            is_open = pulse == OPEN
    if select.select([sys.stdin], [], [], 0.002)[0]:
        target = sys.stdin.readline().strip() or sys.exit()
        print(target, flush=True)
