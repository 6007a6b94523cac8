import {
  app,
  type IpcMainEvent,
  type IpcMainInvokeEvent,
  protocol,
  session,
  systemPreferences,
} from 'electron';
import { windowFile } from '../window-files.js';

const SCHEME = 'spectrabench';
const ORIGIN = `${SCHEME}://window`;
const COPYING = 'clipboard-sanitized-write';

export const PAGE_URL = `${ORIGIN}/`;

export const isOurPage = (url: string | undefined): boolean =>
  url === ORIGIN || (url?.startsWith(PAGE_URL) ?? false);

export const isTrusted = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
  senderFrame?.parent === null && isOurPage(senderFrame.url);

/** Before the app is ready. */
export function preparePage(): void {
  // A secure scheme may use a webcam and the clipboard.
  const privileges = { standard: true, secure: true, supportFetchAPI: true };
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges }]);
  // Without a GPU, as on a remote desktop, Chromium offers WebGL only to pages declared trusted.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
}

const systemAllowsWebcam = async (): Promise<boolean> =>
  process.platform !== 'darwin' || systemPreferences.askForMediaAccess('camera').catch(() => false);

/** Serves the built window, with the browser host's headers, and grants it only what it uses. */
export function servePage(): void {
  protocol.handle(SCHEME, async ({ url }) => {
    const file = isOurPage(url) ? await windowFile(new URL(url).pathname) : undefined;
    return new Response(file?.body, file ? { headers: file.headers } : { status: 404 });
  });
  session.defaultSession.setPermissionCheckHandler((_page, permission, origin, { mediaType }) => {
    const isWebcam = permission === 'media' && mediaType !== 'audio';
    return isOurPage(origin) && (isWebcam || permission === COPYING);
  });
  session.defaultSession.setPermissionRequestHandler((_page, permission, answer, details) => {
    if (!isOurPage(details.requestingUrl)) return answer(false);
    // Recording the screen is "media" too, with no type.
    const types = permission === 'media' && 'mediaTypes' in details ? details.mediaTypes : [];
    if (types?.join() === 'video') void systemAllowsWebcam().then(answer);
    else answer(permission === COPYING);
  });
}
