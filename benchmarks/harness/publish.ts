import { writeFileAtomically } from '../../dist/io/files/write-file.js';
import { packageFile } from '../../dist/io/package-files.js';
import { describeMachine, thisMachine } from '../../dist/io/process/machine.js';
import { renderTables } from '../../dist/report/render.js';
import type { TextTable } from '../../dist/report/text-table.js';
import { termsOf } from './terms.js';

/**
 * Prints the tables, and writes them to results/NAME.md with the command and the machine that made them.
 * `about` is Markdown that says what the page shows.
 */
export function publish(
  name: string,
  heading: string,
  command: string,
  tables: readonly TextTable[],
  about = '',
): void {
  process.stdout.write(renderTables(tables, 'terminal'));
  const origin = `Made by \`${command}\` on ${describeMachine(thisMachine())}.`;
  const page = [`# ${heading}`, about, origin, renderTables(tables, 'markdown')].filter(Boolean).join('\n\n');
  writeFileAtomically(packageFile(`results/${name}.md`), page + termsOf(page));
}
