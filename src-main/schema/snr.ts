// The settings of the signal-to-noise calculator.
import { type Field, type NumberDetails, numberField, withDefault } from './field.js';

const size = (usual: number, details: NumberDetails): Field<number> =>
  withDefault(usual, numberField({ ...details, positive: true, max: 1e9 }));
const fraction = (usual: number, details: NumberDetails): Field<number> =>
  withDefault(usual, numberField({ ...details, min: 0, max: 1 }));
const noise = (details: NumberDetails): Field<number> =>
  withDefault(0, numberField({ ...details, min: 0 }));

export const SNR_FIELDS = {
  apertureMm: size(4, {
    label: 'Aperture',
    note: 'Its diameter.',
    unit: 'mm',
    slider: [1, 50],
    log: true,
    flag: '--aperture <MM>',
  }),
  focalLengthMm: size(16, { label: 'Focal length', unit: 'mm', flag: '--focal-length <MM>' }),
  pixelWidthUm: size(65, {
    label: 'Slit width',
    note: 'With the pixel’s length, the patch of sensor that one value is collected from.',
    unit: 'µm',
    flag: '--pixel-width <UM>',
  }),
  pixelLengthUm: size(6.9, {
    label: 'Pixel length',
    note: 'Along the slit.',
    unit: 'µm',
    flag: '--pixel-length <UM>',
  }),
  exposureMs: size(10, {
    label: 'Exposure',
    unit: 'ms',
    slider: [0.1, 200],
    log: true,
    flag: '--exposure <MS>',
  }),
  bandwidthNm: size(1.5, { label: 'Bandwidth', unit: 'nm', flag: '--bandwidth <NM>' }),
  albedo: fraction(0.3, {
    label: 'Reflectance',
    note: 'Of the target.',
    slider: true,
    flag: '--albedo <R>',
  }),
  transmission: fraction(0.9, {
    label: 'Transmission',
    note: 'Of the optics.',
    flag: '--transmission <T>',
  }),
  readNoiseElectrons: noise({
    label: 'Read noise',
    note: 'Of one value, after any binning.',
    unit: 'e⁻',
    flag: '--read-noise <E>',
  }),
  darkElectronsPerS: noise({ label: 'Dark current', unit: 'e⁻/s', flag: '--dark-current <E>' }),
  solarZenithDeg: withDefault(
    30,
    numberField({
      label: 'Solar zenith',
      note: 'For the built-in sunlight.',
      unit: '°',
      min: 0,
      max: 89,
      slider: true,
      flag: '--solar-zenith <DEG>',
    }),
  ),
};

export const USUAL_EFFICIENCY = { quantum: 0.5, grating: 0.6 };
const orCurve = { note: 'Or a file with its curve.' };

/** Apart from the rest, since a curve may stand in for each. */
export const EFFICIENCY_FIELDS = {
  quantumEfficiency: fraction(USUAL_EFFICIENCY.quantum, {
    label: 'Quantum efficiency',
    ...orCurve,
    flag: '--qe <Q|CSV>',
  }),
  gratingEfficiency: fraction(USUAL_EFFICIENCY.grating, {
    label: 'Grating efficiency',
    ...orCurve,
    flag: '--grating <G|CSV>',
  }),
};
