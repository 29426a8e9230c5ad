import { crc32 } from 'bundled-zipwright';

export function POST() {
  try {
    return new Response(String(crc32('a')));
  } catch (error) {
    return new Response(error.message);
  }
}
