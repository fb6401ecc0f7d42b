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

// SWEEP runs BODY on each vector of the CX columns, moving SI and DI along.
#define SWEEP(BODY) \
	SUBQ $4, CX; \
	JLT  end; \
whole: \
	BODY(LOAD, STORE, wholeDone); \
wholeDone: \
	ADDQ $32, SI; \
	ADDQ $32, DI; \
	SUBQ $4, CX; \
	JGE  whole; \
end: \
	ADDQ $4, CX; \
	JZ   swept; \
	MASK(CX, AX, Y15); \
	BODY(LOAD_END, STORE_END, swept); \
swept:
