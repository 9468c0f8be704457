/* A test that drives the inputs, in the style of HW-CBMC. The two words are arbitrary, so it covers all of them.
 *
 *   rtlprove check fifo.v fifo-driver.c
 */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

/* A struct with the name of the top module. It lists only the signals that matter here. */
extern struct ports {
  bool push, pop, empty;
  uint16_t in, out;
} fifo;
void set_inputs(void), next_timeframe(void);
uint16_t nondet_word(void);

static void cycle(bool push, bool pop, uint16_t in) {
  fifo.push = push;
  fifo.pop = pop;
  fifo.in = in;
  set_inputs();
  next_timeframe();
}

int main(void) {
  uint16_t first = nondet_word(), second = nondet_word();
  cycle(true, false, first);
  cycle(true, false, second);
  first_out: assert(fifo.out == first);
  cycle(false, true, 0);
  second_out: assert(fifo.out == second);
  cycle(false, true, 0);
  drained: assert(fifo.empty);
  return 0;
}
