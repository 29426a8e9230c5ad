// What the charts have in common.

export const WIDTH = 960;
export const MARGIN = 20;
export const COLOR = { text: '#1f2328', quiet: '#59636e', grid: '#d1d9e0' };

export function text(x: number, y: number, content: string, attributes = ''): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" ${attributes}>${escaped}</text>`;
}

export function svg(title: string, subtitle: string, height: number, elements: string[]): string {
  const style = `font-family="Helvetica, Arial, sans-serif" font-size="13" fill="${COLOR.text}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" viewBox="0 0 ${WIDTH} ${height}" ${style}>`,
    `<title>${title}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(MARGIN, 30, title, 'font-size="17" font-weight="bold"'),
    text(MARGIN, 50, subtitle, `fill="${COLOR.quiet}"`),
    ...elements,
    '</svg>\n',
  ].join('\n');
}
