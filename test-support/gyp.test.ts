import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { generateProject, type Project } from './gyp.js';
import { describeWith, temporaryFolder } from './index.js';

const TARGETS = ['spectrabench', 'simd_baseline', 'simd_avx2', 'simd_avx512'];

function generate(project: Project) {
  const folder = temporaryFolder();
  generateProject(project, folder);
  return (name: string) => readFileSync(join(folder, name), 'utf8');
}

/** The flags and definitions with which a makefile compiles C++ for release. */
const flagsOf = (makefile: string) =>
  [...makefile.matchAll(/^(?:DEFS|CFLAGS|CFLAGS_CC)_Release :=((?:.*\\\n)*.*)/gm)]
    .flatMap(([, list]) => list.split(/[\s\\']+/))
    .filter(Boolean);

const matching = (flags: string[], pattern: RegExp) => flags.filter((flag) => pattern.test(flag));

/** A tool's settings for release, from a Visual Studio project. */
function settingsOf(project: string, tool: string): Record<string, string> {
  const [release] = /<ItemDefinitionGroup [^>]*Release.*?<\/ItemDefinitionGroup>/s.exec(project)!;
  const settings = new RegExp(`<${tool}>(.*?)</${tool}>`, 's').exec(release)?.[1] ?? '';
  return Object.fromEntries([...settings.matchAll(/<(\w+)>(.*)</g)].map((found) => found.slice(1)));
}

/** What Node 26 adds on Windows (nodejs/node#64674). */
const THIN_LTO = {
  configurations: {
    Release: {
      msvs_settings: {
        VCCLCompilerTool: { AdditionalOptions: ['-flto=thin'] },
        VCLibrarianTool: { AdditionalOptions: ['-flto=thin'] },
        VCLinkerTool: { AdditionalOptions: ['-flto=thin', '/opt:lldltojobs=2'] },
      },
    },
  },
};

// Node for Windows comes without its headers.
describeWith({ system: 'unix' }, 'the addon’s project, with Node’s settings merged in', () => {
  it.each([
    ['make-mac', 'mac', 'arm64'],
    ['make-mac', 'mac', 'x64'],
    ['make-linux', 'linux', 'arm64'],
    ['make-linux', 'linux', 'x64'],
  ] as const)(
    'is C++20 with exceptions and exact rounding: %s, %s, %s',
    (format, OS, target_arch) => {
      const read = generate({
        format,
        variables: { OS, target_arch, clang: Number(OS === 'mac') },
      });
      const isX64 = target_arch === 'x64';
      for (const target of TARGETS.slice(0, isX64 ? 4 : 2)) {
        const flags = flagsOf(read(`${target}.target.mk`));
        expect(matching(flags, /^-std=/)).toEqual(['-std=c++20']);
        expect(flags).not.toContain('-fno-exceptions');
        expect(flags).toEqual(
          expect.arrayContaining(['-O3', '-ffp-contract=off', '-fvisibility=hidden']),
        );
        expect(flags.includes('-DSB_X64')).toBe(isX64);
        expect(flags.includes('-mavx2')).toBe(target === 'simd_avx2');
        expect(flags.includes('-mavx512bw')).toBe(target === 'simd_avx512');
        if (OS !== 'mac') continue;
        expect(matching(flags, /^-mmacosx|^-fno-rtti/)).toEqual(['-mmacosx-version-min=12.0']);
      }
      expect(read('Makefile').includes('simd_avx2')).toBe(isX64);
    },
  );

  it.each(['x64', 'arm64'])(
    'is the same for MSVC, and optimises nothing at link time: %s',
    (target_arch) => {
      const variables = { OS: 'win', target_arch, clang: 0, node_with_ltcg: 'true' };
      const read = generate({ format: 'msvs', variables, defaults: THIN_LTO });
      const wide = { simd_avx2: ['/arch:AVX2'], simd_avx512: ['/arch:AVX512'] } as Record<
        string,
        string[]
      >;
      for (const target of TARGETS.slice(0, target_arch === 'x64' ? 4 : 2)) {
        const project = read(`${target}.vcxproj`);
        const compiler = settingsOf(project, 'ClCompile');
        const options = compiler.AdditionalOptions.split(' ');
        const defines = compiler.PreprocessorDefinitions.split(';');
        expect(matching(options, /^[-/]std:/)).toEqual(['/std:c++20']);
        expect(matching(options, /^[-/]arch:/)).toEqual(wide[target] ?? []);
        expect(compiler).toMatchObject({
          ExceptionHandling: 'Sync',
          WholeProgramOptimization: 'false',
        });
        expect(matching(defines, /^_HAS_EXCEPTIONS/)).toEqual(['_HAS_EXCEPTIONS=1']);
        expect(defines).toContain('NOMINMAX');
        expect(project).not.toMatch(/flto|lldlto|LTCG/);
      }
      // Electron's program has another name than node.exe.
      expect(settingsOf(read('spectrabench.vcxproj'), 'Link').DelayLoadDLLs).toMatch(/^node\.exe;/);
    },
  );
});
