// Why algebra has taken gates as equal. A certificate turns these into steps.
import type { Bits } from '../../ir/blast/circuits.js';
import type { BitPolynomial } from '../algebra/polynomial.js';
import type { Replacement } from '../algebra/rewriting.js';
import type { Form } from '../algebra/word-polynomials.js';
import type { Window } from './window.js';

export type Reason = Bound | Identity;

/** The coefficients of a word add up to less than 2^width, so its bits from there on are 0. */
export interface Bound {
  readonly kind: 'bound';
  readonly form: Form;
  readonly width: number;
}

/** The low `width` bits of two words are equal. */
export interface Identity {
  readonly kind: 'identity';
  readonly sides: readonly [Side, Side];
  readonly width: number;
  /** How the difference of their polynomials came to zero, unless it was so at once or no log was kept. */
  readonly rewriting?: { readonly window: Window; readonly log: readonly Replacement[] };
}

/** A term, or else just some gates. */
export interface Side {
  readonly bits: Bits;
  readonly polynomial: BitPolynomial;
  readonly form?: Form;
}
