// MASK sets mask to select the first count lanes, for count from 0 to 4. It negates count.
#define MASK(count, scratch, mask) \
	LEAQ    ·laneMasks+32(SB), scratch; \
	NEGQ    count; \
	VMOVDQU (scratch)(count*8), mask

// Whole vectors, and the ends of rows under the mask in Y15.
#define LOAD(from, to) VMOVUPD from, to
#define STORE(from, to) VMOVUPD from, to
#define LOAD_END(from, to) VMASKMOVPD from, Y15, to
#define STORE_END(from, to) VMASKMOVPD from, Y15, to
