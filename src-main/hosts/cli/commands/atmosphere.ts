import type { Command } from 'commander';
import type { StepReport } from '../../../api/recipes/index.js';
import { type Outcome, type OutputFlags, setAction, withOutput } from '../action.js';
import { REPORT_FLAG, reportText } from '../report-text.js';

const UNITS = ['--units <UNITS>', "the cube's radiance units, such as uW/cm^2/sr/nm"] as const;

const outcomeOf = (report: StepReport, output: string): Outcome => ({
  json: { output, ...report.values },
  text: `${reportText(report)}\nWrote ${output}`,
});

function registerModel(program: Command): void {
  const command = program
    .command('atmosphere')
    .description('model the clear sky, for reflectance from radiance')
    .argument('<SCENARIO>', 'the sun, the view and the air, in JSON or YAML')
    .option('--sixs <PATH>', 'run this 6SV executable in place of the built-in model')
    .option('--sounding <FILE>', "a radiosonde's table")
    .option('--cube <CUBE>', 'radiance to correct; it gives the time and place if it has them')
    .option(...UNITS)
    .option(...REPORT_FLAG);
  withOutput(command, 'a .csv of path radiance, gain and albedo; or, with --cube, a cube');
  setAction<
    OutputFlags & {
      sixs?: string;
      sounding?: string;
      cube?: string;
      units?: string;
      report?: string;
    }
  >(
    command,
    async ({
      args: [path],
      flags: { sixs, sounding, cube, units, output, report, force },
      call,
    }) => {
      if (sixs !== undefined) process.env.SPECTRABENCH_SIXS = sixs;
      const written = await call('atmosphere.readScenario', { path });
      const scenario = { ...written, sounding: sounding ?? written.sounding };
      const input = {
        scenario,
        sixs: sixs !== undefined,
        cube,
        units,
        output,
        report,
        overwrite: force,
      };
      return outcomeOf(await call('atmosphere.save', input), output);
    },
  );
}

function registerEmpiricalLine(program: Command): void {
  const command = program
    .command('empirical-line')
    .description('find reflectance from panels in the scene')
    .argument('<CUBE>', 'radiance, or counts')
    .requiredOption('--panels <LABELS>', 'a label image with a class for each panel')
    .option('--reflectances <LIST>', 'such as "Dark=0.05; White=Spectralon"')
    .option('--library <FILE>', 'spectra to name or match panels in')
    .option(...UNITS)
    .option(...REPORT_FLAG);
  withOutput(command, 'the cube as reflectance; or a .csv of the line, for levels 6 and 8');
  type Flags = {
    panels: string;
    reflectances?: string;
    library?: string;
    units?: string;
    report?: string;
  };
  setAction<OutputFlags & Flags>(command, async ({ args: [cube], flags, call }) => {
    const { panels, reflectances, library, units, output, report, force: overwrite } = flags;
    const input = { cube, panels, reflectances, library, units, output, report, overwrite };
    return outcomeOf(await call('atmosphere.savePanels', input), output);
  });
}

export function register(program: Command): void {
  registerModel(program);
  registerEmpiricalLine(program);
}
