#include "textflag.h"
#include "rows_amd64.h"
#include "avx2_amd64.h"

// Four set lanes, then four clear.
DATA ·laneMasks+0(SB)/8, $-1
DATA ·laneMasks+8(SB)/8, $-1
DATA ·laneMasks+16(SB)/8, $-1
DATA ·laneMasks+24(SB)/8, $-1
GLOBL ·laneMasks(SB), RODATA|NOPTR, $64

// EACH_ROW pairs the rows at SI with Y0-Y7.
#define EACH_ROW(DO, GET) \
	DO(GET, (SI), Y0, Y8); \
	DO(GET, (SI)(R8*1), Y1, Y9); \
	DO(GET, (SI)(R9*1), Y2, Y8); \
	DO(GET, (SI)(R10*1), Y3, Y9); \
	DO(GET, (SI)(R11*1), Y4, Y8); \
	DO(GET, (SI)(R12*1), Y5, Y9); \
	DO(GET, (SI)(R13*1), Y6, Y8); \
	DO(GET, (SI)(R14*1), Y7, Y9)

#define CLEAR(GET, row, y, sum) VPXOR y, y, y

#define DOT_ROW(GET, row, y, sum) GET(row, Y10); VFMADD231PD Y10, Y11, y
#define DOT_ROWS(GET, PUT, done) GET((DI), Y11); EACH_ROW(DOT_ROW, GET)

// TOTALS leaves the sums of the lanes of a, b, c and d in the lanes of a.
#define TOTALS(a, b, c, d) \
	VHADDPD    b, a, a; \
	VHADDPD    d, c, c; \
	VPERM2F128 $0x21, c, a, b; \
	VBLENDPD   $12, c, a, a; \
	VADDPD     b, a, a

// func dotRowsAVX2(y []float64, alpha float64, a []float64, stride int, x []float64)
TEXT ·dotRowsAVX2(SB), NOSPLIT, $64-88
	MOVQ y_len+8(FP), BX
	BYTES(stride+56(FP), AX)
	EIGHT_OFFSETS(BX, AX)
	MOVQ a_base+32(FP), SI
	MOVQ x_base+64(FP), DI
	MOVQ x_len+72(FP), CX
	EACH_ROW(CLEAR, LOAD)
	SWEEP(DOT_ROWS)
	TOTALS(Y0, Y1, Y2, Y3)
	TOTALS(Y4, Y5, Y6, Y7)
	LEAQ   totals-64(SP), SI
	STORE(Y0, (SI))
	STORE(Y4, 32(SI))
	MOVQ   y_base+0(FP), DI
	VMOVSD alpha+24(FP), X1

add:
	VMOVSD      -8(DI)(BX*8), X0
	VFMADD231SD -8(SI)(BX*8), X1, X0
	VMOVSD      X0, -8(DI)(BX*8)
	DECQ        BX
	JNZ         add
	VZEROUPPER
	RET

#define WEIGHT(i, y) VBROADCASTSD (8*i)(DI), y; CMPQ BX, $(i+1); JEQ weighed
#define ADD_ROW(GET, row, y, sum) GET(row, Y10); VFMADD231PD Y10, y, sum
#define ADD_ROWS(GET, PUT, done) \
	VPXOR       Y8, Y8, Y8; \
	VPXOR       Y9, Y9, Y9; \
	EACH_ROW(ADD_ROW, GET); \
	VADDPD      Y8, Y9, Y9; \
	GET((DI), Y10); \
	VFMADD231PD Y9, Y11, Y10; \
	PUT(Y10, (DI))

// func addRowsAVX2(y []float64, alpha float64, a []float64, stride int, x []float64)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-88
	MOVQ x_len+72(FP), BX
	BYTES(stride+56(FP), AX)
	EIGHT_OFFSETS(BX, AX)
	MOVQ x_base+64(FP), DI
	EACH_ROW(CLEAR, LOAD)
	WEIGHT(0, Y0)
	WEIGHT(1, Y1)
	WEIGHT(2, Y2)
	WEIGHT(3, Y3)
	WEIGHT(4, Y4)
	WEIGHT(5, Y5)
	WEIGHT(6, Y6)
	WEIGHT(7, Y7)

weighed:
	VBROADCASTSD alpha+24(FP), Y11
	MOVQ a_base+32(FP), SI
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	SWEEP(ADD_ROWS)
	VZEROUPPER
	RET

// LESSn takes from y the first n solved rows, weighted by the row of the triangle at DX that starts at k.
#define LESS(k, solved, y) VBROADCASTSD (8*(k))(DX), Y8; VFNMADD231PD solved, Y8, y
#define LESS1(k, y) LESS(k, Y0, y)
#define LESS2(k, y) LESS1(k, y); LESS(k+1, Y1, y)
#define LESS3(k, y) LESS2(k, y); LESS(k+2, Y2, y)
#define LESS4(k, y) LESS3(k, y); LESS(k+3, Y3, y)
#define LESS5(k, y) LESS4(k, y); LESS(k+4, Y4, y)
#define LESS6(k, y) LESS5(k, y); LESS(k+5, Y5, y)
#define LESS7(k, y) LESS6(k, y); LESS(k+6, Y6, y)
#define SOLVED(i, PUT, y, row, done) \
	VBROADCASTSD (4*i*(i+3))(DX), Y8; \
	VMULPD       Y8, y, y; \
	PUT(y, row); \
	CMPQ         BX, $(i+1); \
	JEQ          done

#define GET_ROW(GET, row, y, sum) GET(row, y)
#define SUBSTITUTE(GET, PUT, done) \
	EACH_ROW(GET_ROW, GET); \
	SOLVED(0, PUT, Y0, (SI), done); \
	LESS1(1, Y1); SOLVED(1, PUT, Y1, (SI)(R8*1), done); \
	LESS2(3, Y2); SOLVED(2, PUT, Y2, (SI)(R9*1), done); \
	LESS3(6, Y3); SOLVED(3, PUT, Y3, (SI)(R10*1), done); \
	LESS4(10, Y4); SOLVED(4, PUT, Y4, (SI)(R11*1), done); \
	LESS5(15, Y5); SOLVED(5, PUT, Y5, (SI)(R12*1), done); \
	LESS6(21, Y6); SOLVED(6, PUT, Y6, (SI)(R13*1), done); \
	LESS7(28, Y7); SOLVED(7, PUT, Y7, (SI)(R14*1), done)

// func substituteAVX2(t, x *float64, stride, rows, cols int)
TEXT ·substituteAVX2(SB), NOSPLIT, $0-40
	MOVQ t+0(FP), DX
	MOVQ x+8(FP), SI
	BYTES(stride+16(FP), AX)
	MOVQ rows+24(FP), BX
	MOVQ cols+32(FP), CX
	EIGHT_OFFSETS(BX, AX)
	SWEEP(SUBSTITUTE)
	VZEROUPPER
	RET

// SIXTEENS runs DO on four vectors at a time while that many columns remain.
#define SIXTEENS(DO) \
	JMP  enough; \
sixteen: \
	DO(0, Y0); \
	DO(32, Y1); \
	DO(64, Y2); \
	DO(96, Y3); \
	ADDQ $128, SI; \
	ADDQ $128, DI; \
	SUBQ $16, CX; \
enough: \
	CMPQ CX, $16; \
	JGE  sixteen

#define DOT_AT(at, sum) LOAD(at(SI), Y8); VFMADD231PD at(DI), Y8, sum
#define DOT(GET, PUT, done) GET((SI), Y8); GET((DI), Y9); VFMADD231PD Y8, Y9, Y0

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ  x_base+0(FP), SI
	MOVQ  x_len+8(FP), CX
	MOVQ  y_base+24(FP), DI
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	VPXOR Y2, Y2, Y2
	VPXOR Y3, Y3, Y3
	SIXTEENS(DOT_AT)
	SWEEP(DOT)
	VADDPD       Y1, Y0, Y0
	VADDPD       Y3, Y2, Y2
	VADDPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VHADDPD      X0, X0, X0
	VMOVSD       X0, ret+48(FP)
	VZEROUPPER
	RET

#define AXPY_AT(at, y) LOAD(at(DI), y); VFMADD231PD at(SI), Y11, y; STORE(y, at(DI))
#define AXPY(GET, PUT, done) GET((SI), Y8); GET((DI), Y0); VFMADD231PD Y8, Y11, Y0; PUT(Y0, (DI))

// func axpyAVX2(y []float64, alpha float64, x []float64)
TEXT ·axpyAVX2(SB), NOSPLIT, $0-56
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	MOVQ x_base+32(FP), SI
	VBROADCASTSD alpha+24(FP), Y11
	SIXTEENS(AXPY_AT)
	SWEEP(AXPY)
	VZEROUPPER
	RET

// TWO_COLUMNS pairs rows 0 and 2, and rows 1 and 3, then interleaves the pairs.
#define TWO_COLUMNS(at) \
	VMOVUPD     at(SI), X0; \
	VMOVUPD     at(SI)(AX*1), X1; \
	VINSERTF128 $1, at(SI)(AX*2), Y0, Y0; \
	VINSERTF128 $1, at(SI)(DX*1), Y1, Y1; \
	VUNPCKLPD   Y1, Y0, Y2; \
	VUNPCKHPD   Y1, Y0, Y3; \
	STORE(Y2, (DI)); \
	STORE(Y3, (DI)(BX*1)); \
	LEAQ        (DI)(BX*2), DI

// func transposeFourAVX2(to []float64, toStride int, from []float64, fromStride, length int)
TEXT ·transposeFourAVX2(SB), NOSPLIT, $0-72
	MOVQ to_base+0(FP), DI
	BYTES(toStride+24(FP), BX)
	MOVQ from_base+32(FP), SI
	BYTES(fromStride+56(FP), AX)
	MOVQ length+64(FP), CX
	LEAQ (AX)(AX*2), DX

square:
	TWO_COLUMNS(0)
	TWO_COLUMNS(16)
	ADDQ $32, SI
	SUBQ $4, CX
	JGT  square
	VZEROUPPER
	RET

// func prefetch(values []float64)
TEXT ·prefetch(SB), NOSPLIT, $0-24
	MOVQ values_base+0(FP), SI
	MOVQ values_len+8(FP), CX

lines:
	PREFETCHT0 (SI)
	PREFETCHT0 64(SI)
	PREFETCHT0 128(SI)
	PREFETCHT0 192(SI)
	ADDQ       $256, SI
	SUBQ       $32, CX
	JGT        lines
	RET
