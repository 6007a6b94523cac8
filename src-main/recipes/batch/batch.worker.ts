import { serveOnThread } from '../../platform/threads.js';
import { unitRunner } from './unit.js';

serveOnThread(unitRunner);
