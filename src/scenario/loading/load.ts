import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, parse } from 'node:path';
import { documentOf, readDocument, type SourceDocument } from '../../io/documents/document.js';
import type { Warn } from '../../io/files/read-text.js';
import { InputError, suggest } from '../../io/input-error.js';
import { DAY_NIGHT, paperScenario } from '../built-in/classics.js';
import { SUITE_1 } from '../built-in/suite-1.js';
import type { Scenario } from '../scenario.js';
import type { ScenarioInput } from '../schema/scenario.js';
import { MeasuredFiles } from './measured-files.js';
import { applyOverrides, type Override } from './overrides.js';
import { resolveScenario } from './resolve.js';

const BUILT_IN_SCENARIOS: ReadonlyMap<string, ScenarioInput> = new Map([
  ['paper', paperScenario()],
  ['day-night', DAY_NIGHT],
  ...SUITE_1.map(({ scenario }) => [`suite-1/${scenario.name}`, scenario] as const),
]);

export interface LoadOptions {
  readonly seed?: number;
  readonly periods?: number;
  /** Values by dotted path, such as `{ 'cells.0.arrivals.rate': 0.2 }`. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** What a relative path starts from; the working directory by default. */
  readonly folder?: string;
  /** Told of suspicious values, and of what was assumed in reading files. */
  readonly onWarning?: Warn;
}

/** A scenario file that is read once, and then resolved under any number of overrides. */
export class ScenarioSource {
  private readonly document: SourceDocument;
  private readonly files: MeasuredFiles;
  private readonly defaultName: string = 'scenario';

  constructor(
    source: string | ScenarioInput,
    folder: string,
    private readonly warn: Warn,
  ) {
    let tracesFolder = folder;
    if (typeof source !== 'string') this.document = documentOf(source, 'scenario');
    else if (BUILT_IN_SCENARIOS.has(source)) this.document = documentOf(BUILT_IN_SCENARIOS.get(source), source);
    else {
      const path = isAbsolute(source) ? source : join(folder, source);
      if (!existsSync(path) && /^(?:suite-\d+\/)?[^./\\]*$/.test(source)) {
        throw new InputError(
          `${source}: no such file or built-in scenario. Check the path, or name a built-in one. ${suggest(source, [...BUILT_IN_SCENARIOS.keys()])}`,
        );
      }
      this.document = readDocument(path, warn);
      this.defaultName = parse(path).name;
      tracesFolder = dirname(path);
    }
    this.files = new MeasuredFiles(tracesFolder, warn);
  }

  resolve(overrides: readonly Override[]): Scenario {
    return resolveScenario(
      { document: applyOverrides(this.document, overrides), files: this.files, warn: this.warn },
      this.defaultName,
    );
  }
}

/** A scenario from a YAML or JSON file, a built-in name, or an object of the same form. */
export function loadScenario(source: string | ScenarioInput = 'paper', options: LoadOptions = {}): Scenario {
  const { set = {}, folder = '.', onWarning = (): void => {} } = options;
  const overrides: Override[] = Object.entries(set).map(([path, value]) => ({ path, value, origin: '--set' }));
  for (const path of ['seed', 'periods'] as const) {
    if (options[path] !== undefined) overrides.push({ path, value: options[path], origin: `--${path}` });
  }
  return new ScenarioSource(source, folder, onWarning).resolve(overrides);
}
