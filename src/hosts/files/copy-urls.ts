// Node evaluates an ES module once for each URL, so every copy of a policy's code has URLs of its own.
const MARKS = /[?&]bandshare-copy=\d+/g;

/** Of a URL, or of a message that quotes some. */
export function withoutCopy(text: string): string {
  return text.replace(MARKS, '');
}

export function copyIn(url: string): number | undefined {
  const [mark] = url.match(MARKS) ?? [];
  return mark === undefined ? undefined : Number(mark.split('=')[1]);
}

/** Copy 0 is the module as anyone would import it. */
export function inCopy(url: string, copy: number): string {
  if (copy === 0) return url;
  const marked = new URL(withoutCopy(url));
  marked.search += `${marked.search ? '&' : ''}bandshare-copy=${copy}`;
  return marked.href;
}
