export { readEnviHeader } from './envi/read.js';
export type { FormatName, OpenOptions, VariableChoice, WriteOptions } from './format.js';
export { type CubeFile, listVariables, openCube, openCubeFile } from './open.js';
export { reportHtml } from './report/html.js';
export { writeReport } from './report/write.js';
export { makeProvenance } from './provenance.js';
export { checkOutput, outputFiles, writeCube } from './write.js';
export { createRecording, type LineBatch, type Recording } from './recording.js';
export type { RecordingReport, RecordingState } from './recording-state.js';
export { type Conversion, convertCube, type ConvertOptions } from './convert.js';
export { type CubeDescription, describeCube, type DescribeOptions } from './describe.js';
export { type FitsCard, type FitsExtension, type FitsOptions, writeFits } from './fits/write.js';
export {
  readTable,
  type ReadTableOptions,
  writeTable,
  type WriteTableOptions,
} from './table/files.js';
