// Draws the SNUMB in large letters, by which an operator separates one job's paper from the next.

const GLYPHS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ?';

/** Each glyph is five rows of five dots. Each row is written as one base-32 digit. */
const DOTS = (
  'ejlpe 4c44e u1egv u1e1u iiv22 vgu1u eguhe v1248 ehehe ehf1e ' +
  'ehvhh uhuhu fgggf uhhhu vgugv vgugg fgjhf hhvhh e444e 722ic hisih ggggv hrlhh ' +
  'hpljh ehhhe uhugg ehlid uhuih fge1u v4444 hhhhe hhha4 hhlrh ha4ah ha444 v248v eh604'
).split(' ');

const SIZE = 5;

export function bannerLines(text: string): string[] {
  const rowOf = (glyph: string, row: number): string => {
    const dots = Number.parseInt(DOTS[GLYPHS.indexOf(glyph)][row], 32).toString(2).padStart(SIZE, '0');
    return dots.replace(/./g, (dot) => (dot === '1' ? glyph : ' ').repeat(2));
  };
  return Array.from({ length: SIZE }, (_, row) => [...text].map((glyph) => rowOf(glyph, row)).join('   '));
}
