import { InvalidArgumentError, Option } from 'commander';
import { DECIMAL_MARKS } from '../io/tables/table.js';
import type { Where } from '../traces/trace.js';

function columnAndValue(text: string, example: string): [column: string, value: string] {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (!column) throw new InvalidArgumentError(`Give COLUMN=VALUE, such as ${example}.`);
  return [column, value];
}

function addCondition(text: string, earlier: Where = {}): Where {
  const [column, value] = columnAndValue(text, 'session_id=A');
  if (Object.hasOwn(earlier, column) && earlier[column] !== value)
    throw new InvalidArgumentError(`A row has one value of ${column}, so none would be kept. Give one.`);
  return { ...earlier, [column]: value };
}

function addMark(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [column, value] = columnAndValue(text, 'state=NO_SERVICE');
  return { ...earlier, [column]: [...(Object.hasOwn(earlier, column) ? earlier[column] : []), value] };
}

export function whereOption(): Option {
  return new Option('--where <column=value>', 'keep only the rows with this value; may be repeated').argParser(
    addCondition,
  );
}

export function outageOption(): Option {
  return new Option('--outage <column=value>', 'rows with this value had no service; may be repeated').argParser(
    addMark,
  );
}

export function decimalMarkOption(): Option {
  return new Option('--decimal-mark <mark>', 'for numbers such as 1,234').choices(DECIMAL_MARKS);
}
