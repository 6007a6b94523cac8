import { type CameraFeature, isFeatureName } from '../../../../camera/features.js';
import type { CliContext, Outcome } from '../../action.js';

function describe(feature: CameraFeature): string {
  const { name, type, value, unit, min, max, choices, isWritable, reserved } = feature;
  const shown = type === 'command' ? '' : [value ?? '?', unit].join(' ');
  const takes = choices?.join(', ') ?? (max === undefined ? type : `${min} to ${max}`);
  const note = reserved ?? (isWritable ? takes : 'read-only');
  return `  ${name.padEnd(36)} ${shown.trim().padEnd(20)} ${note}`;
}

export async function runFeatures(context: CliContext<{ profile?: string }>): Promise<Outcome> {
  const { args, flags, call } = context;
  const [camera, ...words] = args;
  await call('capture.open', {
    camera,
    driverOptions: flags.profile ? { profile: flags.profile } : undefined,
    bufferMegabytes: 1,
  });
  const features = words.length > 0 ? [] : await call('capture.features', {});
  // In the order given, so that a selector can be set more than once.
  for (const word of words) {
    const [name, ...value] = word.split('=');
    if (value.length > 0 && isFeatureName(name))
      await call('capture.configure', { settings: { [name]: value.join('=') } });
    features.push(...(await call('capture.features', { names: [name] })));
  }
  const lines = features.flatMap((feature, at) =>
    feature.category === features[at - 1]?.category
      ? [describe(feature)]
      : [feature.category!, describe(feature)],
  );
  return { json: { features }, text: lines.join('\n') };
}
