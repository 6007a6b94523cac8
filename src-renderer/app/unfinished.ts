import { call } from '../api/client.js';
import { baseName } from '../api/paths.js';
import { notify } from '../components/dialogs/notices.js';
import { openFile } from '../shell/files.js';

/** Names the recordings that ended early. Each comes back at every start until it is opened or dismissed. */
export async function offerUnfinished(): Promise<void> {
  for (const { path, summary } of await call('recordings.unfinished', {})) {
    notify(`The recording ${baseName(path)} ${summary}.`, 'warning', {
      label: 'Open',
      run: () => void openFile(path),
      onDismiss: () => void call('recordings.forget', { path }),
    });
  }
}
