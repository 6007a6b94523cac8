export type {
  Calibration,
  CaptureConditions,
  DarkModel,
  NoiseModel,
  RadianceCurve,
  SensorMap,
  SphereTable,
} from './calibration.js';
export { calibrationMismatches, conditionMismatches } from './conditions.js';
export { correctCube, type CubeCorrectionOptions } from './correct-cube.js';
export {
  loadCalibration,
  loadCameraSettings,
  saveCalibration,
  saveCameraSettings,
} from './files/files.js';
export { findReference } from './references/find-references.js';
export type { Illumination, IlluminationSpectrum } from './illumination.js';
export { type SpectrumUncertainty, spectrumUncertainty } from './plan/noise.js';
export { compileCorrection, type CorrectionOptions, type CorrectionPlan } from './plan/plan.js';
export {
  reflectanceOf,
  type ReflectanceOptions,
  referenceFrameOf,
} from './references/reflectance.js';
export { loadIllumination } from './illumination-table.js';
export type { CameraSettings } from './settings.js';
export type { ReferenceFrame, References } from './plan/signal.js';
export { type CorrectionStep, PROCESSING_LEVELS, type StepFrame } from './steps.js';
