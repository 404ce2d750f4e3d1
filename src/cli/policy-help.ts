import type { Command } from 'commander';

/** Lists the policies in the help of every command that takes them. Loading them would slow any other use. */
export async function addPolicyHelp(program: Command, words: readonly string[]): Promise<void> {
  if (!words.some((word) => ['help', '--help', '-h'].includes(word))) return;
  const { BUILT_IN } = await import('../policies/built-in.js');
  const lines = [
    '\nPolicies:',
    ...[...BUILT_IN].map(([name, { description }]) => `  ${name.padEnd(19)}${description}`),
    'Or a variant that the scenario names, or a .mjs, .ts or .py file of your own.',
    '--time-limit also holds for loading your file, and for each call into it.',
  ];
  for (const command of program.commands)
    if (command.options.some(({ long }) => long === '--policy')) command.addHelpText('after', lines.join('\n'));
}
