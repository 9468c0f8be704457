/** Generated source as a tree, so that a design which shows a difference can be made smaller. */
export interface Code {
  /** Any part of the same sort may stand in for it. */
  sort: 'expression' | 'statement' | 'fixed';
  parts: (Code | string)[];
}

type Piece = Code | string | number | Piece[];

const tag =
  (sort: Code['sort']) =>
  (texts: TemplateStringsArray, ...pieces: Piece[]): Code => ({
    sort,
    parts: texts.flatMap((text, index) => [text, ...flatten(pieces[index] ?? '')]),
  });

const flatten = (piece: Piece): (Code | string)[] =>
  Array.isArray(piece) ? piece.flatMap(flatten) : [typeof piece === 'number' ? String(piece) : piece];

export const expression = tag('expression');
export const statement = tag('statement');
export const fixed = tag('fixed');

export const textOf = (code: Code | string): string =>
  typeof code === 'string' ? code : code.parts.map(textOf).join('');

function nearest(code: Code, sort: Code['sort']): Code[] {
  return code.parts.flatMap((part) =>
    typeof part === 'string' ? [] : part.sort === sort ? [part] : nearest(part, sort),
  );
}

/** Replaces parts of `code` by simpler ones, in place. It yields after each, to hear whether that one may stay. */
function* simplifications(code: Code): Generator<void, void, boolean> {
  const trivial = { expression: "1'b1", statement: 'begin end', fixed: undefined }[code.sort];
  for (let smaller = trivial !== undefined; smaller && textOf(code) !== trivial;) {
    const original = code.parts;
    for (const parts of [[trivial!], ...nearest(code, code.sort).map((part) => part.parts)]) {
      code.parts = parts;
      if ((smaller = yield)) break;
    }
    if (!smaller) code.parts = original;
  }
  for (const part of code.parts) if (typeof part !== 'string') yield* simplifications(part);
}

/** Makes `root` smaller for as long as it `stillFails`. */
export function shrink(root: Code, stillFails: () => boolean) {
  const steps = simplifications(root);
  for (let step = steps.next(); !step.done;) step = steps.next(stillFails());
}

export async function shrinkAsync(root: Code, stillFails: () => Promise<boolean>) {
  const steps = simplifications(root);
  for (let step = steps.next(); !step.done;) step = steps.next(await stillFails());
}
