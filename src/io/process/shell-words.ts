/** Inside single quotes the shell reads nothing but the closing quote. */
export function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One word of a command that a message suggests: quoted unless it is `plain`. */
export function shellWord(text: string, plain = /^[\w.=:/+-]+$/): string {
  return plain.test(text) ? text : shellQuoted(text);
}

/** Splits at spaces outside quotes, as make's shell would. Nothing is expanded. */
export function splitShellWords(text = ''): string[] {
  return (text.match(/(?:"[^"]*"|'[^']*'|\\.|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'|\\(.)/g, '$1$2$3'),
  );
}
