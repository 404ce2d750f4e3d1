import { InvalidArgumentError, Option } from 'commander';
import type { Where } from '../traces/trace.js';

function addCondition(text: string, earlier: Where = {}): Where {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(text)?.map((part) => part.trim()) ?? [];
  if (!column) throw new InvalidArgumentError('Give COLUMN=VALUE, such as session_id=A.');
  if (Object.hasOwn(earlier, column) && earlier[column] !== value)
    throw new InvalidArgumentError(`A row has one value of ${column}, so none would be kept. Give one.`);
  return { ...earlier, [column]: value };
}

export function whereOption(): Option {
  return new Option('--where <column=value>', 'keep only the rows with this value; may be repeated').argParser(
    addCondition,
  );
}
