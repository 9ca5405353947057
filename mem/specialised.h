/* A function that is written once for every case, and copied into each caller. The constants that the
 * caller passes then leave code for just its case. */
#pragma once

#ifdef __OPTIMIZE__
#define SPECIALISED static inline __attribute__((always_inline))
#else
#define SPECIALISED static inline
#endif
