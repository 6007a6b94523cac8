"""Prints random units in many spellings, each with its size according to astropy."""

import json
import random
import sys

from astropy import units as u

random.seed(int(sys.argv[1]))
SUPERSCRIPTS = str.maketrans("-123", "⁻¹²³")
FORMATS = ["generic", "fits", "cds", "ogip", "vounit"]
OTHER_NAMES = {
    "W": ["watt", "Watts"],
    "mW": ["milliwatts"],
    "uW": ["µW", "μW", "microwatt", r"$\mu$W"],
    "m": ["metre", "meter"],
    "cm": ["centimetre"],
    "um": ["µm", "micron", "micrometers"],
    "nm": ["nanometre"],
    "Angstrom": ["Å", "AA", "ångström"],
    "sr": ["steradian", "str"],
}


def name_of(symbol):
    return random.choice([symbol, symbol, *OTHER_NAMES.get(symbol, [])])


def raised(symbol, power):
    if power == 1:
        return name_of(symbol)
    forms = ["{}", "^{}", "**{}", "^({})", "^{{{}}}", str(power).translate(SUPERSCRIPTS)]
    return name_of(symbol) + random.choice(forms).format(power)


def spellings(scale, top, bottom):
    """`top` has the factors that multiply, and `bottom` those that divide, with their powers."""
    random.shuffle(bottom)
    product = [raised(*top), *(raised(symbol, -power) for symbol, power in bottom)]
    random.shuffle(product)
    below = [raised(*factor) for factor in bottom]
    times = random.choice([" ", ".", "*", "·", " * "])
    for text in [
        times.join(product),
        random.choice(["/", " / ", " per "]).join([raised(*top), *below]),
        f"{raised(*top)}/({times.join(below)})",
        f"{raised(*top)} ({times.join(below)})^-1",
        f"({raised(*top)}/{below[0]})/({times.join(below[1:])})",
    ]:
        yield (
            random.choice([f"1e{scale} ", f"10^{scale} ", f"10**({scale})*"]) if scale else ""
        ) + text


def astropy_spellings(unit):
    for name in FORMATS:
        try:
            text = unit.to_string(name)
        except (ValueError, u.UnitsError):
            continue
        # Its CDS writer prints only "%" for any unit with a scale of 0.01.
        if text != "%":
            yield text


def radiometric():
    scale = random.choice([0, 0, 0, -2, -20, 3])
    top = (random.choice(["W", "mW", "uW", "nW", "kW", "erg", "J"]), 1)
    width = random.choice(
        [("nm", 1), ("um", 1), ("Angstrom", 1), ("Hz", 1), ("THz", 1), ("cm", -1)]
    )
    area = (random.choice(["m", "cm", "mm"]), 2)
    angle = random.choice([[], [("sr", 1)], [("sr", 1)], [("arcsec", 2)]])
    bottom = [area, width, *angle, *([] if "W" in top[0] else [("s", 1)])]
    unit = u.Unit(10.0**scale * u.Unit(top[0]))
    for symbol, power in bottom:
        unit /= u.Unit(symbol) ** power
    nm = random.uniform(300, 14000)
    flux = 1 * unit * (u.sr if angle else 1)
    if width[1] < 0:
        # astropy knows no density per wavenumber, but it does know a density times its axis.
        flux = flux / (nm * u.nm)
    factor = flux.to_value(u.W / u.m**2 / u.um, equivalencies=u.spectral_density(nm * u.nm))
    texts = list(spellings(scale, top, bottom))
    # astropy cancels cm2 against cm-1, which leaves no sign of an area.
    if area[0] != width[0]:
        texts += astropy_spellings(unit)
    quantity = "radiance" if angle else "irradiance"
    return [{"text": text, "quantity": quantity, "nm": nm, "factor": factor} for text in texts]


def spectral():
    lengths = [(symbol, power) for symbol in ["nm", "um", "mm", "cm", "m"] for power in [1, -1]]
    symbol, power = random.choice([*lengths, ("Angstrom", 1), ("Hz", 1), ("GHz", 1), ("THz", 1)])
    unit = u.Unit(10.0 ** random.choice([0, 0, -1, 3]) * u.Unit(symbol) ** power)
    value = random.uniform(1, 1000)
    texts = [*astropy_spellings(unit), *([raised(symbol, power)] if unit.scale == 1 else [])]
    nm = (value * unit).to_value(u.nm, equivalencies=u.spectral())
    return [{"text": text, "value": value, "nm": nm} for text in texts]


print(
    json.dumps(
        {
            kind.__name__: [case for _ in range(120) for case in kind()]
            for kind in [radiometric, spectral]
        }
    )
)
