// Serves the window with hot reload, and restarts the engine when its sources change.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import vue from '@vitejs/plugin-vue';
import { createLogger, createServer } from 'vite';
import { isAddonStale, isBundleStale, rebuildAddon, rebuildBundles } from './fresh.js';
import { projectFolder } from './run.js';

/** An editor that saves several files does so within this time. */
const SETTLE_MS = 200;

/** Experiments stay out of the developer's own settings and recordings. */
const env = {
  SPECTRABENCH_HOME: join(projectFolder, '.cache', 'dev', 'state'),
  SPECTRABENCH_DATA: join(projectFolder, '.cache', 'dev', 'data'),
  ...process.env,
};

async function startEngine(port = '0') {
  rebuildAddon();
  rebuildBundles(['main']);
  const program = join(projectFolder, 'bin', 'spectrabench.js');
  const child = spawn(process.execPath, [program, 'serve', '--json', '--port', port], {
    env,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  // Its own address shows the built window, which is not the one to open.
  createInterface(child.stderr).on(
    'line',
    (line) => /is running at/.test(line) || console.error(line),
  );
  const ended = once(child, 'close');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), ended]);
  const address = typeof line === 'string' && JSON.parse(line).url;
  if (!address) throw new Error('The engine did not start.');
  const stop = () => (child.kill(), ended);
  return { url: new URL(address), stop };
}

let engine = await startEngine();
const first = engine.url;
const logger = createLogger();
const server = await createServer({
  configFile: false,
  root: join(projectFolder, 'src-renderer'),
  cacheDir: join(projectFolder, '.cache', 'vite'),
  plugins: [vue()],
  clearScreen: false,
  // Each reload breaks a socket in mid-stream, which Vite would report with a stack trace.
  customLogger: {
    ...logger,
    error: (text, how) => /ws proxy/.test(text) || logger.error(text, how),
  },
  server: {
    host: '127.0.0.1',
    fs: { allow: [projectFolder] },
    proxy: {
      // Each engine has a new token. The page keeps the first, which is exchanged here.
      '^/api\\?': {
        target: first.origin,
        ws: true,
        rewrite: (path) => (path === `/api${first.search}` ? `/api${engine.url.search}` : path),
      },
    },
  },
});

let isDown = false;
async function restartIfStale() {
  if (!isDown && !isBundleStale('main') && !isAddonStale()) return;
  // Stopped first: it loads its chunks late, and Windows locks a loaded addon.
  await engine.stop();
  isDown = true;
  engine = await startEngine(first.port);
  isDown = false;
  server.ws.send({ type: 'full-reload' });
  console.error('The engine has restarted.');
}

/** @type {NodeJS.Timeout | undefined} */
let timer;
let turn = Promise.resolve();
const sources = ['src-main', 'native/kernels', 'native/bindings', 'native/binding.gyp'];
server.watcher.add(sources.map((path) => join(projectFolder, path))).on('all', () => {
  clearTimeout(timer);
  timer = setTimeout(() => {
    turn = turn
      .then(restartIfStale)
      .catch(() => console.error('The engine waits for the next change.'));
  }, SETTLE_MS);
});

// Vite ends the process on SIGTERM.
process.once('SIGINT', () => process.exit());
process.once('exit', () => void engine.stop());
await server.listen();
console.log(`${server.resolvedUrls?.local[0]}${first.search}`);
