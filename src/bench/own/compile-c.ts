import { mkdtempSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, quote } from '../../io/input-error.js';
import { packageFile } from '../../io/package-files.js';
import { runTool } from '../../io/process/run-tool.js';
import { splitShellWords } from '../../io/process/shell-words.js';
import type { Program, Source } from './protocol.js';

const [HOST, HEADER] = ['host.c', 'allocate.h'].map((name) => packageFile(`dist/bench/own/${name}`));
const SIGNATURE =
  'double allocate(size_t count, double *slots, const double *mbps, const double *debt, double budget, double v)';
const SHOWN_LINES = 25;

/** The prerequisites of the make rule that -MMD wrote. */
function prerequisites(rule: string): string[] {
  const [line] = rule.replace(/\\\r?\n/g, ' ').split('\n');
  const paths = line.slice(line.indexOf(': ') + 2).match(/(?:\\.|\S)+/g) ?? [];
  return paths.map((path) => path.replace(/\\([ #])|\$(\$)/g, '$1$2'));
}

/** Compiles the file with $CC and $CFLAGS, and links it to the host with $LDFLAGS and $LDLIBS. */
export async function compileC(
  { label, path, relocate = (same): string => same }: Source,
  cwd: string,
  scratch: string,
): Promise<Program> {
  const folder = mkdtempSync(join(scratch, 'c-'));
  const [hostObject, object, rule, program] = ['host.o', 'own.o', 'own.d', 'host'].map((name) => join(folder, name));
  const [named = 'cc', ...prefix] = splitShellWords(process.env.CC);
  const cc = named.includes('/') ? resolve(named) : named;
  const moved = (words: readonly string[]): string[] =>
    words.map((word) =>
      word.replace(/^(-I|-L|-iquote|-isystem|-include)?(\/.*)$/, (_, flag = '', place) => flag + relocate(place)),
    );
  const complaint = async (words: readonly string[]): Promise<string | undefined> => {
    const { status, error, stderr, stdout } = await runTool(cc, [...prefix, ...words], cwd);
    if (error)
      throw new InputError(`${label}: the C compiler ${quote(named)} cannot be run. Install one, or name yours in CC.`);
    return status === 0 ? undefined : `${stderr}${stdout}`.trim().split('\n').slice(0, SHOWN_LINES).join('\n');
  };
  const compileHost = (flags: readonly string[]): Promise<string | undefined> =>
    complaint([...moved(flags), '-O2', '-w', '-std=gnu11', '-c', HOST, '-o', hostObject]);

  const given = process.env.CFLAGS;
  let flags = given === undefined ? ['-O3', '-march=native'] : splitShellWords(given);
  let refusal = await compileHost(flags);
  // Not every compiler has -march=native on every processor.
  if (refusal !== undefined && given === undefined) {
    flags = ['-O3'];
    refusal = await compileHost(flags);
  }
  const compiler = [named, ...prefix, ...flags].join(' ');
  if (refusal !== undefined)
    throw new InputError(`${label}: ${compiler} does not work here. Check CC and CFLAGS.\n${refusal}`);

  // A main of the file's own, for its tests, is renamed out of the way.
  const forHost = ['-include', HEADER, '-Dmain=own_main'];
  const errors = await complaint([...moved(flags), ...forHost, '-MMD', '-MF', rule, '-c', path, '-o', object]);
  if (errors !== undefined) throw new InputError(`${label}: does not compile with ${compiler}. Mend it.\n${errors}`);
  const linking = moved([...splitShellWords(process.env.LDFLAGS), ...splitShellWords(process.env.LDLIBS)]);
  const unresolved = await complaint([...moved(flags), hostObject, object, ...linking, '-lm', '-o', program]);
  if (unresolved !== undefined) {
    throw new InputError(
      `${label}: does not link. It must define ${SIGNATURE}, not static; #include any other source file, and name libraries in LDLIBS.\n${unresolved}`,
    );
  }
  const files = [...prerequisites(readFileSync(rule, 'utf8')), ...linking.filter((word) => /\.(c|o|a|so)$/.test(word))];
  return {
    label,
    command: [program],
    cwd,
    compiler,
    files: files.map((file) => resolve(cwd, file)).filter((file) => file !== HEADER),
  };
}
