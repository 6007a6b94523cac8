export type { CameraState, OpenRequest } from './acquisition.js';
export { capture, type CaptureOptions, checkReady } from './capture.js';
export { type Preparation, prepareScan } from './preparation.js';
export type { ReadyItem } from './ready-check.js';
export type { RecordingResult, RecordRequest, SideRecording } from './recording-types.js';
export { CaptureSession } from './session.js';
export { type ScanGeometry, squarePixels } from './square-pixels.js';
export {
  recordOnSwitch,
  type RecordSwitch,
  type SwitchedRequest,
  type SwitchedResult,
  type SwitchedTask,
} from './switched.js';
export type { CaptureStatus } from './status.js';
export { type ScanRequest, type ScanResult, scanWithStage } from './scan.js';
