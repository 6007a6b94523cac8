import { serveOnThread } from '../../platform/threads.js';
import { Recorder } from './recorder.js';
import type { RecordingProgress } from './recording-types.js';

serveOnThread<RecordingProgress>((emit) => new Recorder(emit));
