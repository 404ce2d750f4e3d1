import { isRecord } from '../../../io/documents/document.js';
import { InputError, messageOf, quote } from '../../../io/input-error.js';
import { withoutCutEnd } from '../../layouts/json-text.js';
import { type Interval, type IperfLog, SUM } from './intervals.js';
import { parseIperfText } from './reports.js';

type Fields = Record<string, unknown>;

const SIGNATURE = /"(?:bits_per_second|test_start|connecting_to)"\s*:|"intervals"\s*:\s*\[/;

function fieldsOf(value: unknown): Fields {
  return isRecord(value) ? value : {};
}

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** iperf repeats keys, which JSON allows, and `--logfile` and `--json-stream` write one document after another. */
function documentsIn(text: string, origin: string, warnings: string[]): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (error) {
    try {
      return withoutCutEnd(text.replace(/^(?:iperf3|warning): .*/gm, ''), origin, warnings)
        .trim()
        .split(/(?<=\})\s*\n(?=\{)/)
        .map((piece) => JSON.parse(piece));
    } catch {
      throw new InputError(
        `${origin}: not valid JSON: ${messageOf(error).slice(0, 200)}. Check that iperf3 finished writing it.`,
      );
    }
  }
}

/** Whole tests, with the events of `--json-stream` gathered into the shape that `--json` gives. */
function testsIn(documents: readonly unknown[]): Fields[] {
  const tests: Fields[] = [];
  for (const document of documents.map(fieldsOf)) {
    const { event, data } = document;
    if (event === undefined) tests.push(document);
    else if (event === 'start' || tests.length === 0) tests.push({ start: data, intervals: [] });
    if (event === 'interval') listOf(tests.at(-1)?.intervals).push(data);
    if (/^(?:error|server_output_json|server_output_text)$/.test(String(event)))
      tests[tests.length - 1][String(event)] = data;
  }
  return tests;
}

function logOf(tests: readonly Fields[], origin: string, warnings: string[]): IperfLog {
  const intervals: Interval[] = [];
  let [leftOut, udpSender] = [0, false];
  for (const [index, test] of tests.entries()) {
    if (test.error !== undefined) warnings.push(`${origin}: iperf3 reported ${quote(test.error)}. Check the test.`);
    for (const [place, entry] of listOf(test.intervals).entries()) {
      const { sum, sum_bidir_reverse: reverse, streams } = fieldsOf(entry);
      const parts = listOf(streams).map(fieldsOf);
      const twoWay = reverse !== undefined || new Set(parts.map(({ sender }) => sender)).size > 1;
      const add = (report: Fields, stream: string, key: string, sends = report.sender): void => {
        const amount = (name: string): number => {
          const value = typeof report[name] === 'string' ? Number(report[name] || Number.NaN) : report[name];
          if (typeof value === 'number' && value >= 0 && value < 1e20) return value;
          const found = report[name] === undefined ? 'missing' : quote(report[name]);
          throw new InputError(
            `${origin}: intervals.${place}.${key}.${name}: is ${found}. Give a number of 0 or more.`,
          );
        };
        udpSender ||= !twoWay && 'packets' in report && !('jitter_ms' in report);
        if (report.omitted === true) leftOut++;
        else {
          const direction = !twoWay ? '' : sends ? 'tx' : 'rx';
          const [start, end, mbps] = [amount('start'), amount('end'), amount('bits_per_second') / 1e6];
          intervals.push({ run: index + 1, stream, direction, start, end, mbps });
        }
      };
      if (parts.length > 1 || sum === undefined)
        for (const [at, part] of parts.entries()) add(part, String(part.socket ?? at), `streams.${at}`);
      // Older versions give a test of both directions one sum, so there the streams are added up instead.
      if (twoWay ? reverse === undefined : sum === undefined && parts.length > 0) continue;
      const forward = fieldsOf(sum).sender ?? true;
      add(fieldsOf(sum), parts.length === 1 ? String(parts[0].socket ?? SUM) : SUM, 'sum', forward);
      if (reverse !== undefined) add(fieldsOf(reverse), SUM, 'sum_bidir_reverse', !forward);
    }
  }
  return { format: 'iperf3-json', unit: 'bit/s', intervals, leftOut, udpSender };
}

/** What iperf 3 prints with `--json` or `--json-stream`; undefined if the text is other JSON. */
export function parseIperfJson(text: string, origin: string, warnings: string[]): IperfLog | undefined {
  if (!SIGNATURE.test(text.slice(0, 20_000))) return undefined;
  const tests = testsIn(documentsIn(text, origin, warnings));
  const log = logOf(tests, origin, warnings);
  if (log.intervals.length === 0 && warnings.length > 0) throw new InputError(warnings[warnings.length - 1]);
  // The server's copy is in whichever form the server was told to print.
  const copies = tests.map((test) => test.server_output_json).filter(isRecord);
  const printed = tests.map((test) => test.server_output_text ?? '').join('\n');
  const server = copies.length > 0 ? logOf(copies, origin, []) : parseIperfText(printed, origin);
  const receives = ({ start, intervals }: Fields): boolean =>
    Boolean(fieldsOf(fieldsOf(start).test_start).reverse) ||
    fieldsOf(fieldsOf(listOf(intervals)[0]).sum).sender === false;
  return { ...log, server, clientSends: !tests.some(receives) };
}
