export type { CameraState, OpenRequest } from './acquisition/acquisition.js';
export { capture, type CaptureOptions, checkReady } from './capture.js';
export { type Preparation, prepareScan } from './scanning/preparation.js';
export type { ReadyItem } from './scanning/ready-check.js';
export type { RecordingResult, RecordRequest, SideRecording } from './recording/recording-types.js';
export { CaptureSession } from './session.js';
export { type ScanGeometry, squarePixels } from './scanning/square-pixels.js';
export {
  recordOnSwitch,
  type RecordSwitch,
  type SwitchedRequest,
  type SwitchedResult,
  type SwitchedTask,
} from './scanning/switched.js';
export type { CaptureStatus } from './status.js';
export { type ScanRequest, type ScanResult, scanWithStage } from './scanning/scan.js';
