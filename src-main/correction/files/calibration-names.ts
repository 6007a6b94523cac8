// How the parts of a calibration are named in its NetCDF file.

/** Absent from OpenHSI's own files. */
export const VERSION_ATTRIBUTE = 'spectrabench_calibration_version';
export const CALIBRATION_VERSION = 1;
export const LUMINANCE_ATTRIBUTE = 'spec_rad_ref_luminance';

export const NOISE_ATTRIBUTES = {
  readNoiseDn: 'read_noise_dn',
  electronsPerDn: 'electrons_per_dn',
  saturationDn: 'saturation_dn',
} as const;

export const SPHERE_AXES = ['cross_track', 'wavelength_index', 'exposure', 'luminance'] as const;
