// Has gyp write the addon's project for another system, with the files and variables that node-gyp gives it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_HEADERS, projectPath, PYTHON } from './outside.js';

/** gyp asks Xcode's tools for their versions, and writes XML as text only on Windows. */
const GYP = `
import pathlib, sys
sys.path.insert(0, sys.argv[1])
import gyp, gyp.easy_xml as xml, gyp.xcode_emulation as xcode
xcode.GetStdout = xcode.GetStdoutQuiet = lambda command: "Xcode 16.0\\nBuild version 16A242d"
xcode.XcodeSettings._SdkPath = lambda *_: "/MacOSX.sdk"
xml.WriteXmlIfChanged = lambda content, path, *_, **__: pathlib.Path(path).write_text(
    xml.XmlToString(content, pretty=True), "utf-8"
)
sys.exit(gyp.main(sys.argv[2:]))
`;

const VISUAL_STUDIO = {
  msbuild_toolset: 'v143',
  msvs_windows_target_platform_version: '10.0.22621.0',
};

export interface Project {
  readonly format: 'make-linux' | 'make-mac' | 'msvs';
  /** Those in which that system's Node differs from this one. */
  readonly variables: { OS: string; target_arch: string; [name: string]: string | number };
  /** Further settings, merged as Node's own are. */
  readonly defaults?: object;
}

export function generateProject({ format, variables, defaults }: Project, folder: string) {
  const nodeGyp = projectPath('node_modules', 'node-gyp');
  const config = join(folder, 'config.gypi');
  const settings = {
    target_defaults: { default_configuration: 'Release', ...VISUAL_STUDIO, ...defaults },
    variables: { ...process.config.variables, standalone_static_library: 1, ...variables },
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(
    config,
    JSON.stringify(settings, (_, value) => (typeof value === 'boolean' ? String(value) : value)),
  );
  const includes = [config, join(nodeGyp, 'addon.gypi'), join(NODE_HEADERS, 'common.gypi')];
  const definitions = {
    OS: variables.OS,
    library: 'shared_library',
    visibility: 'default',
    node_engine: 'v8',
    node_gyp_dir: nodeGyp,
    node_lib_file: 'node.lib',
    node_root_dir: join(NODE_HEADERS, '..', '..'),
  };
  const args = [
    ...['binding.gyp', '-f', format, '--depth=.', '--no-parallel'],
    ...['--generator-output', folder, '-Goutput_dir=.', '-Gauto_regeneration=0'],
    ...includes.flatMap((path) => ['-I', path]),
    ...Object.entries(definitions).map(([name, value]) => `-D${name}=${value}`),
  ];
  execFileSync(PYTHON, ['-B', '-W', 'ignore', '-c', GYP, join(nodeGyp, 'gyp', 'pylib'), ...args], {
    cwd: projectPath('native'),
    encoding: 'utf8',
    env: { ...process.env, GYP_MSVS_VERSION: '2022', GYP_MSVS_OVERRIDE_PATH: folder },
  });
}
