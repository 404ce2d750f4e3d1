// The one scenario that needs public data. A script that plays it takes the data's folder as its argument.
import { statSync } from 'node:fs';
import { InputError, loadScenario, type Scenario, type ScenarioInput } from '../../dist/index.js';
import { readDocument } from '../../dist/io/documents/document.js';
import { packageFile } from '../../dist/io/package-files.js';

const DATA =
  'the Irish 4G measurements of Raca, Quinlan, Zahran and Sreenan (MMSys 2018), from https://doi.org/10.5281/zenodo.1219679';

export interface Ireland {
  /** Empty if no folder was given. */
  readonly scenarios: readonly Scenario[];
  /** The command to publish, with a placeholder for the folder. */
  readonly command: string;
  /** Tells the page's reader where to get the data. */
  readonly note: string;
}

function loadFrom(folder: string): Scenario {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(`${folder}: is not a folder.`);
  const { data } = readDocument(packageFile('benchmarks/ireland.yaml'), console.error);
  return loadScenario(data as ScenarioInput, { folder });
}

export function irelandFor(script: string): Ireland {
  const command = `npx tsx benchmarks/${script}.ts`;
  const folder = process.argv[2];
  if (folder === undefined) {
    console.error(`The scenario ireland is left out. For it, name a folder that holds ${DATA}.`);
    return { scenarios: [], command, note: '' };
  }
  try {
    return {
      scenarios: [loadFrom(folder)],
      command: `${command} FOLDER`,
      note: `The scenario ireland is benchmarks/ireland.yaml, which puts made-up loads on measured channels. It needs public data: FOLDER holds ${DATA}. Without FOLDER, the script leaves that scenario out.`,
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(`${error.message}\nName a folder that holds ${DATA}.`);
    process.exit(2);
  }
}
