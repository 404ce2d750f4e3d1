import { describeMachine, thisMachine } from '../../dist/io/machine.js';
import { packageFile } from '../../dist/io/package-files.js';
import { writeFileAtomically } from '../../dist/io/write-file.js';
import { renderTables } from '../../dist/report/render.js';
import type { TextTable } from '../../dist/report/text-table.js';

/** Prints the tables, and writes them to results/NAME.md with the command and the machine that made them. */
export function publish(name: string, heading: string, command: string, tables: readonly TextTable[]): void {
  process.stdout.write(renderTables(tables, 'terminal'));
  const origin = `Made by \`${command}\` on ${describeMachine(thisMachine())}.`;
  writeFileAtomically(
    packageFile(`results/${name}.md`),
    `# ${heading}\n\n${origin}\n\n${renderTables(tables, 'markdown')}`,
  );
}
