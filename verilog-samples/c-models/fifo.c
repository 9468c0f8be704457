/* A reference model that runs beside the design for ever. Start your own from this one.
 *
 *   rtlprove check fifo.v fifo.c
 *   rtlprove check fifo.v fifo.c -D EARLY_FULL
 */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

/* Signals of the top module, by name. Each has its value of the current cycle. */
extern const bool push, pop, empty, full;
extern const uint16_t in, out;
void next_cycle(void);

enum { DEPTH = 8 };

struct queue {
  uint16_t items[DEPTH];
  unsigned first, count;
};

static void put(struct queue *queue, uint16_t item) {
  queue->items[(queue->first + queue->count++) % DEPTH] = item;
}

static void take(struct queue *queue) {
  queue->first = (queue->first + 1) % DEPTH;
  queue->count--;
}

int main(void) {
  struct queue queue = {0};
  for (;;) {
    bool has_room = queue.count < DEPTH, has_item = queue.count > 0;
    flags: assert(empty == !has_item && full == !has_room);
    if (has_item) in_order: assert(out == queue.items[queue.first]);
    if (push && has_room) put(&queue, in);
    if (pop && has_item) take(&queue);
    next_cycle();
  }
}
