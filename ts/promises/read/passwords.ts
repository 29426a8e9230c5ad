// The `password` option of the functions that read: a string, or a function that is asked when one is needed.

import { ZipwrightError } from '../../error';
import type { PasswordPrompt } from '../api/reading-types';
import type { PromiseCall } from '../call/promise-call';
import * as check from '../options/check';

// A function that always gives the same wrong answer would otherwise be asked for ever.
const MOST_REPEATS = 100;

export const isPasswordFault = (error: unknown): error is ZipwrightError =>
  error instanceof ZipwrightError && (error.code === 'PASSWORD_REQUIRED' || error.code === 'WRONG_PASSWORD');

/** An object, so that the same text given twice is tried twice. */
interface Answer {
  text: string;
}

export class Passwords {
  readonly #prompt: PasswordPrompt | undefined;
  /** Those that were given or have opened something, the latest first. */
  #accepted: Answer[] = [];
  #untested: Answer | undefined;
  #asking: Promise<boolean> | undefined;
  #attempt = 0;
  #repeats = 0;

  constructor(given?: string | PasswordPrompt) {
    if (typeof given === 'function') this.#prompt = given;
    else if (given !== undefined) this.#accepted = [{ text: given }];
  }

  /** Undefined if the options have no password. */
  static of(options: check.Fields): Passwords | undefined {
    return options.get('password', (value, name) => {
      if (typeof value !== 'string' && typeof value !== 'function')
        throw check.mismatch(name, 'a string or a function', value);
      return new Passwords(value as string | PasswordPrompt);
    });
  }

  get canAsk(): boolean {
    return this.#prompt !== undefined;
  }

  /** The likeliest one, without asking. */
  get latest(): string | undefined {
    return this.#accepted[0]?.text;
  }

  /**
   * Runs `work` with each password in turn, asking for more until it no longer fails for want of one. `name` is the
   * entry's, or undefined when the names themselves are encrypted. Calls that run together share one question.
   */
  async use<Result>(
    name: string | undefined,
    call: PromiseCall,
    work: (password: string | undefined) => Promise<Result>,
  ): Promise<Result> {
    if (!this.#prompt) return work(this.latest);
    const tried = new Set<Answer | undefined>();
    const untried = (): Answer | undefined =>
      [...this.#accepted, this.#untested].find((answer) => answer && !tried.has(answer));
    for (;;) {
      const answer = untried();
      tried.add(answer);
      try {
        const result = await work(answer?.text);
        if (answer) this.#accept(answer);
        return result;
      } catch (error) {
        if (!isPasswordFault(error)) throw error;
        if (!untried() && !(await call.wait(this.#ask(name)))) throw error;
      }
    }
  }

  /** As `use`, for contents. Once a chunk has been handed over, it is too late for another password. */
  async *useForChunks(
    name: string,
    call: PromiseCall,
    open: (password: string | undefined) => AsyncGenerator<Buffer>,
  ): AsyncGenerator<Buffer> {
    const { chunks, first } = await this.use(name, call, async (password) => {
      const opened = open(password);
      return { chunks: opened, first: await opened.next() };
    });
    try {
      if (!first.done) yield first.value;
      yield* chunks;
    } finally {
      await chunks.return(undefined);
    }
  }

  #accept(answer: Answer): void {
    this.#accepted = [answer, ...this.#accepted.filter((other) => other !== answer)];
    if (answer === this.#untested) this.#startOver();
  }

  #startOver(): void {
    this.#untested = undefined;
    this.#attempt = 0;
    this.#repeats = 0;
  }

  /** False when the caller gives up. */
  #ask(name: string | undefined): Promise<boolean> {
    const ask = async (): Promise<boolean> => {
      const given: unknown = await this.#prompt?.({ name, attempt: ++this.#attempt });
      this.#repeats = given === this.#untested?.text ? this.#repeats + 1 : 0;
      if (given === undefined || given === null || this.#repeats === MOST_REPEATS) {
        this.#startOver();
        return false;
      }
      this.#untested = { text: check.string(given, 'what options.password returns') };
      return true;
    };
    this.#asking ??= ask().finally(() => {
      this.#asking = undefined;
    });
    return this.#asking;
  }
}
