/** A proof or a trace that does not hold: a fault in an engine or a reduction. */
export class Rejection extends Error {}
