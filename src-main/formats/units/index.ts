// The one parser for each kind of unit, alone or in a column's title.
export {
  radiometricUnit,
  type RadiometricUnit,
  radiometricUnitInTitle,
  requireRadianceUnit,
} from './radiance.js';
export {
  guessWavelengthUnit,
  inNm,
  wavelengthUnit,
  wavelengthUnitInTitle,
  wavelengthUnitsAmong,
  widthInNm,
} from './wavelength.js';
