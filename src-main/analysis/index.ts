export * from './colour/index.js';
export * from './regions/index.js';
export { type Accuracy, assessAccuracy } from './learning/accuracy.js';
export { applyClassifier, type Classifier } from './learning/classifier.js';
export {
  applyRegression,
  type PlsOptions,
  type PlsTraining,
  type Regression,
  trainPls,
  trainPlsOnScans,
} from './learning/pls.js';
export type { TrainingScan } from './learning/scans.js';
export {
  meanSpectra,
  trainClassifier,
  trainClassifierOnScans,
  type Training,
  type TrainingOptions,
} from './learning/train.js';
export { readLibrary } from './library/files.js';
export {
  type LibraryMatch,
  type MatchOptions,
  matchSpectrum,
  mergeSpectra,
} from './library/match.js';
export {
  aceScores,
  type Background,
  fitBackground,
  matchedFilterScores,
  rxScores,
  spectralAngles,
} from './methods/detection.js';
export { type Endmembers, findEndmembers } from './methods/endmembers.js';
export { type Clustering, fitKMeans } from './methods/kmeans.js';
export { applyTransform, fitMnf, fitPca, type SpectralTransform } from './methods/transforms.js';
export { unmix, type UnmixOptions } from './methods/unmixing.js';
export { type SceneStatistics, sceneStatistics } from './pixels/moments.js';
export { bandMaths, maskPixels } from './preprocess/band-maths.js';
export { destripe, fitStripes, type Stripes } from './preprocess/destripe.js';
export { SPECTRAL_INDICES } from './preprocess/expression.js';
export { resampleBands, type SensorBands } from './preprocess/resample.js';
export { savitzkyGolay, type SavitzkyGolayOptions } from './preprocess/savitzky-golay.js';
export {
  absorbance,
  correctScatter,
  fitScatterReference,
  removeContinuum,
  type ScatterReference,
  standardNormalVariate,
} from './preprocess/scatter.js';
