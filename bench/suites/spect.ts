import { join } from 'node:path';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { type Bench, measureCli, peerScript, peerSource, rounded, runPeer } from '../harness.js';
import { limitOf, writing } from '../limits.js';

const TARGET_RATIO = 500;

export default async function suite({ folder, quick, report }: Bench): Promise<void> {
  const config = join(folder, 'panel.yml');
  const text = readFileSync(peerScript('time_pymatcal.yml'), 'utf8');
  writeFileSync(config, quick ? text.replace('N: 6', 'N: 1') : text);
  const source = peerSource('pymatcal');
  const timing = [config, '--seconds', quick ? '0.3' : '3'];
  const peer = source
    ? runPeer<{ rays_per_second: number }>(peerScript('time_pymatcal.py'), source, ...timing)
        .rays_per_second
    : undefined;

  for (const [model, flags] of Object.entries({ physical: [], compatible: ['--compatible'] })) {
    const output = join(folder, `${model}.h5`);
    const { json, peakMegabytes } = measureCli<{ rays: number; seconds: number }>([
      'simulate',
      'spect',
      config,
      ...flags,
      '-o',
      output,
    ]);
    const rate = json.rays / json.seconds;
    report({
      work: `SPECT matrix, ${model}: 151 boxes, ${rounded(json.rays / 1e6)} million rays, file to file`,
      ours: `${rounded(json.seconds)} s, ${rounded(rate / 1e6)} million rays/s, ${rounded(peakMegabytes)} MB`,
      against: peer ? `pymatcal on one core: ${rounded(peer)} rays/s` : undefined,
      ratio: peer && rate / peer,
      limit: limitOf(await writing(folder, statSync(output).size), json.seconds),
      target: `${TARGET_RATIO} x`,
      met: peer && !quick ? rate / peer >= TARGET_RATIO : undefined,
    });
  }
}
