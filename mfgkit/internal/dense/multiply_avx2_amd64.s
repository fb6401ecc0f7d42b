#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"
#include "avx2_amd64.h"

// Half a tile of c is 4 rows of up to 3 vectors, summed in Y0-Y11. SI walks along
// a by AX, and DI down b by BX. No register is left for the mask of a short row,
// so it shares Y15 and is read again from R14.

#define GET_END(from, to) VMOVDQU (R14), Y15; LOAD_END(from, to)
#define LOAD1 GET_END((DI), Y12)
#define LOAD2 LOAD((DI), Y12); GET_END(32(DI), Y13)
#define LOAD3 LOAD((DI), Y12); LOAD(32(DI), Y13); GET_END(64(DI), Y14)
#define LOAD_ALL LOAD((DI), Y12); LOAD(32(DI), Y13); LOAD(64(DI), Y14)

#define ROW1(a, u, v, w) VBROADCASTSD a, Y15; VFMADD231PD Y12, Y15, u
#define ROW2(a, u, v, w) ROW1(a, u, v, w); VFMADD231PD Y13, Y15, v
#define ROW3(a, u, v, w) ROW2(a, u, v, w); VFMADD231PD Y14, Y15, w

#define ADD(c, sum) VFMADD213PD c, Y12, sum; STORE(sum, c)
#define ADD_END(c, sum) GET_END(c, Y13); VFMADD213PD Y13, Y12, sum; STORE_END(sum, c)
#define NEXT_ROW DECQ CX; JZ stored; ADDQ R15, DI
#define STORE1(a, u, v, w) ADD_END((DI), u); NEXT_ROW
#define STORE2(a, u, v, w) ADD((DI), u); ADD_END(32(DI), v); NEXT_ROW
#define STORE3(a, u, v, w) ADD((DI), u); ADD(32(DI), v); ADD_END(64(DI), w); NEXT_ROW
#define STORE_ALL(a, u, v, w) ADD((DI), u); ADD(32(DI), v); ADD(64(DI), w); NEXT_ROW

#define CLEAR(a, u, v, w) VPXOR u, u, u; VPXOR v, v, v; VPXOR w, w, w

#define EACH_ROW(DO) \
	DO((SI), Y0, Y1, Y2); \
	DO((SI)(R8*1), Y3, Y4, Y5); \
	DO((SI)(R9*1), Y6, Y7, Y8); \
	DO((SI)(R10*1), Y9, Y10, Y11)

#define HALF_TILE(step, LOAD_B, ROW, STORE_C) \
	PCALIGN $32; \
step: \
	LOAD_B; \
	PREFETCHT1 120(SI); \
	EACH_ROW(ROW); \
	ADDQ AX, SI; \
	ADDQ BX, DI; \
	DECQ CX; \
	JNZ  step; \
	VBROADCASTSD strip_alpha(DX), Y12; \
	MOVQ R11, DI; \
	MOVQ rows-8(SP), CX; \
	EACH_ROW(STORE_C)

// func multiplyAVX2(s *strip, first int)
TEXT ·multiplyAVX2(SB), NOSPLIT, $24-16
	MOVQ    s+0(FP), DX
	MOVQ    strip_rows(DX), CX
	SUBQ    first+8(FP), CX
	MOVQ    $4, AX
	CMPQ    CX, AX
	CMOVQGT AX, CX
	MOVQ    CX, rows-8(SP)
	BYTES(strip_aRow(DX), AX)
	FOUR_OFFSETS(CX, AX)
	IMULQ   first+8(FP), AX
	ADDQ    strip_a(DX), AX
	MOVQ    AX, a-16(SP)
	BYTES(strip_aDepth(DX), AX)
	BYTES(strip_bDepth(DX), BX)
	BYTES(strip_cRow(DX), R15)
	MOVQ    first+8(FP), R11
	IMULQ   R15, R11
	ADDQ    strip_c(DX), R11                // c, b and the columns left
	MOVQ    strip_b(DX), R12
	MOVQ    strip_cols(DX), R13
	MOVQ    $(4*const_tile), stride-24(SP)  // from this half of a tile of b to the next
	MOVQ    R13, CX
	NEGQ    CX
	ANDQ    $3, CX
	LEAQ    ·laneMasks(SB), R14
	LEAQ    (R14)(CX*8), R14

half:
	EACH_ROW(CLEAR)
	MOVQ a-16(SP), SI
	MOVQ R12, DI
	MOVQ strip_depth(DX), CX
	CMPQ R13, $12
	JGE  all
	CMPQ R13, $8
	JGT  three
	CMPQ R13, $4
	JGT  two
	HALF_TILE(one, LOAD1, ROW1, STORE1)
	HALF_TILE(two, LOAD2, ROW2, STORE2)
	HALF_TILE(three, LOAD3, ROW3, STORE3)
	HALF_TILE(all, LOAD_ALL, ROW3, STORE_ALL)

stored:
	ADDQ stride-24(SP), R12
	BYTES(strip_bTile(DX), CX)
	SUBQ stride-24(SP), CX
	MOVQ CX, stride-24(SP)
	ADDQ $(4*const_tile), R11
	SUBQ $(const_tile/2), R13
	JGT  half
	VZEROUPPER
	RET

#define THREE_FMAS(a, u, v, w) VFMADD231PD Y15, Y15, u; VFMADD231PD Y15, Y15, v; VFMADD231PD Y15, Y15, w

// func peakAVX2(rounds int)
TEXT ·peakAVX2(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

round:
	EACH_ROW(THREE_FMAS)
	DECQ CX
	JGT  round
	VZEROUPPER
	RET
