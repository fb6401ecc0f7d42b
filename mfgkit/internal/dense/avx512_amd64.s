#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"

// A tile of c is 8 rows of 1, 2 or 3 vectors, summed in Z0-Z23. K1 masks the last
// vector of a row. SI walks along a by AX, and DI down b by BX. Where a is
// transposed, the next strip lies just beyond SI and is fetched on the way.

#define LOAD1 VMOVUPD.Z (DI), K1, Z24
#define LOAD2 VMOVUPD (DI), Z24; VMOVUPD.Z 64(DI), K1, Z25
#define LOAD3 VMOVUPD (DI), Z24; VMOVUPD 64(DI), Z25; VMOVUPD.Z 128(DI), K1, Z26

#define ROW1(a, u, v, w) VBROADCASTSD a, Z27; VFMADD231PD Z24, Z27, u
#define ROW2(a, u, v, w) ROW1(a, u, v, w); VFMADD231PD Z25, Z27, v
#define ROW3(a, u, v, w) ROW2(a, u, v, w); VFMADD231PD Z26, Z27, w

#define ADD(c, sum) VFMADD213PD c, Z31, sum; VMOVUPD sum, c
#define ADD_LAST(c, sum) VFMADD213PD c, Z31, K1, sum; VMOVUPD sum, K1, c
#define NEXT_ROW DECQ CX; JZ stored; ADDQ R15, DI
#define STORE1(a, u, v, w) ADD_LAST((DI), u); NEXT_ROW
#define STORE2(a, u, v, w) ADD((DI), u); ADD_LAST(64(DI), v); NEXT_ROW
#define STORE3(a, u, v, w) ADD((DI), u); ADD(64(DI), v); ADD_LAST(128(DI), w); NEXT_ROW

#define CLEAR(a, u, v, w) VPXORQ u, u, u; VPXORQ v, v, v; VPXORQ w, w, w

#define EACH_ROW(DO) \
	DO((SI), Z0, Z1, Z2); \
	DO((SI)(R8*1), Z3, Z4, Z5); \
	DO((SI)(R9*1), Z6, Z7, Z8); \
	DO((SI)(R10*1), Z9, Z10, Z11); \
	DO((SI)(R11*1), Z12, Z13, Z14); \
	DO((SI)(R12*1), Z15, Z16, Z17); \
	DO((SI)(R13*1), Z18, Z19, Z20); \
	DO((SI)(R14*1), Z21, Z22, Z23)

#define TILE(step, LOAD, ROW, STORE) \
	PCALIGN $32; \
step: \
	LOAD; \
	PREFETCHT1 120(SI); \
	EACH_ROW(ROW); \
	ADDQ AX, SI; \
	ADDQ BX, DI; \
	DECQ CX; \
	JNZ  step; \
	MOVQ c-8(SP), DI; \
	MOVQ strip_rows(DX), CX; \
	EACH_ROW(STORE)

// func multiplyAVX512(s *strip)
TEXT ·multiplyAVX512(SB), NOSPLIT, $24-8
	MOVQ s+0(FP), DX
	MOVQ strip_rows(DX), CX
	BYTES(strip_aRow(DX), AX)
	EIGHT_OFFSETS(CX, AX)
	BYTES(strip_aDepth(DX), AX)
	BYTES(strip_bDepth(DX), BX)
	BYTES(strip_cRow(DX), R15)
	VBROADCASTSD strip_alpha(DX), Z31
	MOVQ strip_c(DX), CX
	MOVQ CX, c-8(SP)
	MOVQ strip_b(DX), CX
	MOVQ CX, b-16(SP)
	MOVQ strip_cols(DX), CX
	MOVQ CX, cols-24(SP)

tile:
	MOVL $0xff, SI
	MOVQ cols-24(SP), CX
	CMPQ CX, $const_tile
	JGE  masked
	NEGQ CX
	ANDQ $7, CX
	SHRL CX, SI

masked:
	KMOVB SI, K1

	// A long sum gives c time to arrive from memory.
	CMPQ strip_depth(DX), $32
	JLT  sum
	MOVQ c-8(SP), DI
	MOVQ strip_rows(DX), CX

prefetch:
	PREFETCHT0 (DI)
	PREFETCHT0 64(DI)
	PREFETCHT0 128(DI)
	PREFETCHT0 184(DI)
	ADDQ R15, DI
	DECQ CX
	JNZ  prefetch

sum:
	EACH_ROW(CLEAR)
	MOVQ strip_a(DX), SI
	MOVQ b-16(SP), DI
	MOVQ strip_depth(DX), CX
	CMPQ cols-24(SP), $16
	JGT  three
	CMPQ cols-24(SP), $8
	JGT  two
	TILE(one, LOAD1, ROW1, STORE1)
	TILE(two, LOAD2, ROW2, STORE2)
	TILE(three, LOAD3, ROW3, STORE3)

stored:
	BYTES(strip_bTile(DX), CX)
	ADDQ CX, b-16(SP)
	ADDQ $(8*const_tile), c-8(SP)
	SUBQ $const_tile, cols-24(SP)
	JGT  tile
	VZEROUPPER
	RET

// A row of the update is contiguous and the embedding keeps its order, so each
// cache line of the front takes the next few values, spread over the marked lanes.
//
// func extendAddAVX512(front *float64, frontStride, indent int, diagonal *float64, updateStride int, index []int32, lanes []uint8)
TEXT ·extendAddAVX512(SB), NOSPLIT, $0-88
	MOVQ front+0(FP), R8
	BYTES(frontStride+8(FP), R9)
	BYTES(indent+16(FP), AX)
	SUBQ AX, R8
	MOVQ diagonal+24(FP), R10
	BYTES(updateStride+32(FP), R11)
	MOVQ index_base+40(FP), R12
	MOVQ index_len+48(FP), R13
	MOVQ lanes_base+64(FP), R14
	MOVQ lanes_len+72(FP), R15

row:
	MOVL  (R12), CX
	MOVQ  CX, DI
	IMULQ R9, DI
	ADDQ  indent+16(FP), CX
	MOVQ  CX, BX
	SHRQ  $3, BX            // the line that holds the diagonal
	MOVQ  BX, AX
	SHLQ  $6, AX
	ADDQ  R8, DI
	ADDQ  AX, DI
	MOVQ  R10, SI
	ANDL  $7, CX
	MOVL  $0xff, AX
	SHLL  CX, AX
	MOVBLZX (R14)(BX*1), DX
	ANDL  DX, AX            // drop the lanes before the diagonal

line:
	KMOVB       AX, K1
	VEXPANDPD.Z (SI), K1, Z0
	VADDPD      (DI), Z0, Z0
	VMOVUPD     Z0, (DI)
	POPCNTL     AX, AX
	LEAQ        (SI)(AX*8), SI
	ADDQ        $64, DI
	INCQ        BX
	CMPQ        BX, R15
	JEQ         next
	MOVBLZX     (R14)(BX*1), AX
	JMP         line

next:
	LEAQ 8(R10)(R11*1), R10
	ADDQ $4, R12
	DECQ R13
	JNZ  row
	VZEROUPPER
	RET

#define THREE_FMAS(u, v, w) VFMADD231PD Z15, Z15, u; VFMADD231PD Z15, Z15, v; VFMADD231PD Z15, Z15, w

// func peakAVX512(rounds int)
TEXT ·peakAVX512(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

round:
	THREE_FMAS(Z0, Z1, Z2)
	THREE_FMAS(Z3, Z4, Z5)
	THREE_FMAS(Z6, Z7, Z8)
	THREE_FMAS(Z9, Z10, Z11)
	DECQ CX
	JGT  round
	VZEROUPPER
	RET
