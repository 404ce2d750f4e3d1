import { readFileSync } from 'node:fs';
import { writeFileAtomically } from '../../dist/io/files/write-file.js';
import { packageFile } from '../../dist/io/package-files.js';
import { describeMachine, thisMachine } from '../../dist/io/process/machine.js';
import { renderTables } from '../../dist/report/render.js';
import type { TextTable } from '../../dist/report/text-table.js';

const GLOSSARY = '[The glossary](../docs/model.md) defines the terms.';
/** The notes of the product's own tables spell out QoE, which these pages leave to the glossary. */
const QOE_SPELT_OUT = /QoE \(quality of experience\) is .*?over clients\. | \(quality of experience\)/g;

const originOf = (command: string): string => `Made by \`${command}\` on ${describeMachine(thisMachine())}.`;
const markdownOf = (tables: readonly TextTable[]): string =>
  renderTables(tables, 'markdown').replace(QOE_SPELT_OUT, '');
const paragraphs = (...parts: string[]): string => parts.filter(Boolean).join('\n\n');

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
  const page = paragraphs(`# ${heading}`, about, `${originOf(command)} ${GLOSSARY}`, markdownOf(tables));
  writeFileAtomically(packageFile(`results/${name}.md`), page);
}

/** Does the same for one section of a page that several scripts share, and leaves the rest of that page as it is. */
export function publishSection(
  name: string,
  heading: string,
  command: string,
  tables: readonly TextTable[],
  about = '',
): void {
  process.stdout.write(renderTables(tables, 'terminal'));
  const path = packageFile(`results/${name}.md`);
  const body = paragraphs(about, originOf(command), markdownOf(tables));
  writeFileAtomically(path, withSection(readFileSync(path, 'utf8'), heading, body));
}

/** The page with `body` in place of what stands under `## heading`. A new heading goes last. */
export function withSection(page: string, heading: string, body: string): string {
  const sections = page.split(/^(?=## )/m);
  const place = sections.findIndex((section) => section.startsWith(`## ${heading}\n`));
  sections[place < 0 ? sections.length : place] = `## ${heading}\n\n${body}`;
  return `${paragraphs(...sections.map((section) => section.trimEnd()))}\n`;
}
