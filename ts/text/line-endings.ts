const LINE_END = /\r\n|\r|\n/g;

export function toCrlf(text: string): string {
  return text.replace(LINE_END, '\r\n');
}

export function toLf(text: string): string {
  return text.replace(LINE_END, '\n');
}

/** A line end after the last line does not start another. */
export function splitLines(text: string): string[] {
  const lines = text.split(LINE_END);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}
