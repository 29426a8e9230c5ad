import { parseDate } from '../../../text/dates';
import { invalid } from '../../runtime/failure';
import type { ZipModel } from '../model';

function limit(zip: ZipModel, property: 'MinDate' | 'MaxDate'): number | undefined {
  if (zip[property] === '') return undefined;
  const time = parseDate(zip[property]);
  if (time === undefined)
    throw invalid(`${property} is "${zip[property]}": expected a date such as 2024-07-31T12:34:56Z`);
  return time;
}

/** Gives the reason why MinDate or MaxDate leaves a file out, if one does. */
export function dateLimits(zip: ZipModel): (modifiedMs: number) => string | undefined {
  const earliest = limit(zip, 'MinDate') ?? Number.NEGATIVE_INFINITY;
  const latest = limit(zip, 'MaxDate') ?? Number.POSITIVE_INFINITY;
  // An archive keeps whole seconds, and adding a file should agree with extracting it.
  return (modifiedMs) => {
    if (modifiedMs < earliest) return 'it is older than MinDate';
    return Math.floor(modifiedMs / 1000) * 1000 > latest ? 'it is newer than MaxDate' : undefined;
  };
}
