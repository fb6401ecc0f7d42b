// Kernels that take several rows at once keep the byte offset of row i in R(7+i).
// Where there are fewer rows, the last is read again and the result dropped.

// NEXT_OFFSET sets next to previous + stride, or to previous if rows <= i.
#define NEXT_OFFSET(i, rows, stride, previous, next) \
	LEAQ    (previous)(stride*1), next; \
	CMPQ    rows, $i; \
	CMOVQLE previous, next

#define FOUR_OFFSETS(rows, stride) \
	XORQ    R8, R8; \
	CMPQ    rows, $1; \
	CMOVQGT stride, R8; \
	NEXT_OFFSET(2, rows, stride, R8, R9); \
	NEXT_OFFSET(3, rows, stride, R9, R10)

#define EIGHT_OFFSETS(rows, stride) \
	FOUR_OFFSETS(rows, stride); \
	NEXT_OFFSET(4, rows, stride, R10, R11); \
	NEXT_OFFSET(5, rows, stride, R11, R12); \
	NEXT_OFFSET(6, rows, stride, R12, R13); \
	NEXT_OFFSET(7, rows, stride, R13, R14)

// BYTES loads a count of values as a count of bytes.
#define BYTES(count, to) MOVQ count, to; SHLQ $3, to
