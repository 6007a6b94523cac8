import { serveOnThread } from '../../platform/threads.js';
import { Acquisition, type AcquisitionEvent } from './acquisition.js';

serveOnThread<AcquisitionEvent>((emit) => new Acquisition(emit));
