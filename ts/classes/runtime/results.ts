// How each kind of result reaches the caller, on success and on failure.

import type { PlainBuffer } from '../../base/plain-buffer';
import { type Facade, wrap } from './facade';
import type { Model } from './model';

export type ResultTypeName = 'bool' | 'int' | 'string' | 'bytes' | 'object' | 'void';

export interface ResultKind<Value, Success, Failure> {
  /** As `Task.ResultType` spells it. */
  type: ResultTypeName;
  success(value: Value): Success;
  failure(error: unknown): Failure;
}

function plain<Value, Failure>(type: ResultTypeName, failure: Failure): ResultKind<Value, Value, Failure> {
  return { type, success: (value) => value, failure: () => failure };
}

export const status: ResultKind<void, boolean, boolean> = {
  type: 'bool',
  success: () => true,
  failure: () => false,
};
export const nothing = plain<void, undefined>('void', undefined);
export const predicate = plain<boolean, boolean>('bool', false);
export const count = plain<number, number>('int', -1);
export const integer = plain<number, number>('int', 0);
export const string = plain<string, null>('string', null);
export const stringOrEmpty = plain<string, string>('string', '');

function bytesOr<Failure>(failure: Failure): ResultKind<Buffer, PlainBuffer, Failure> {
  return { type: 'bytes', success: (value) => value as PlainBuffer, failure: () => failure };
}

export const bytes = bytesOr(null);
export const bytesOrEmpty = bytesOr(Buffer.alloc(0));

export function object<Kind extends Model, Public extends Facade>(
  PublicClass: new () => Public,
): ResultKind<Kind, Public, null> {
  return { type: 'object', success: (model) => wrap(PublicClass, model), failure: () => null };
}

export function promise<Result>(): ResultKind<Promise<unknown>, Promise<Result>, Promise<Result>> {
  return {
    type: 'object',
    success: (value) => value as Promise<Result>,
    failure: (error) => Promise.reject(error),
  };
}
