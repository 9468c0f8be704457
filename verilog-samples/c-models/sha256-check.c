/* Signals as arrays: element i is the value in cycle i. Whatever block and chaining value the core is started with,
 * and whenever, its digest is that of sha256.c.
 *
 *   rtlprove check sha256.v sha256.c sha256-check.c --bound 70
 *   rtlprove check sha256.v sha256.c sha256-check.c --bound 70 -D WRONG_CONSTANT
 */
#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

extern const unsigned CBMC_bound;
extern const bool start[], ready[], done[];
/* A wide signal is an array of words, the least significant first. */
extern const uint32_t chain[][8], digest[][8];
extern const uint8_t block[][64];

void sha256_compress(uint32_t state[8], const uint8_t block[64]);

int main(void) {
  unsigned cycle = 0;
  cycle = WAITFOR(cycle, start[cycle] && ready[cycle]);
  if (cycle + 65 > CBMC_bound) return 0;

  uint32_t state[8];
  uint8_t message[64];
  for (int i = 0; i < 8; i++) state[i] = chain[cycle][7 - i];
  for (int i = 0; i < 64; i++) message[i] = block[cycle][63 - i];
  sha256_compress(state, message);

  on_time: assert(done[cycle + 65]);
  for (int i = 0; i < 8; i++) same_digest: assert(digest[cycle + 65][7 - i] == state[i]);
  return 0;
}
