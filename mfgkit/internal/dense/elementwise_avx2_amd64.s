#include "textflag.h"
#include "avx2_amd64.h"

#define CONSTANT(i, to) VBROADCASTSD (8*i)(BX), to

// HORNER multiplies the polynomial in Y2 by Y1, and adds constant i.
#define HORNER(i) CONSTANT(i, Y3); VFMADD213PD Y3, Y1, Y2

#define EXP(GET, PUT, done) \
	GET((SI), Y0); \
	VCMPPD       $0x15, Y8, Y0, Y4; \
	VMINPD       Y0, Y9, Y1; \
	VMOVAPD      Y11, Y5; \
	VFMADD231PD  Y10, Y1, Y5; \
	VSUBPD       Y11, Y5, Y6; \
	VFNMADD231PD Y12, Y6, Y1; \
	VFNMADD231PD Y13, Y6, Y1; \
	CONSTANT(6, Y2); \
	HORNER(7); HORNER(8); HORNER(9); HORNER(10); HORNER(11); HORNER(12); \
	HORNER(13); HORNER(14); HORNER(15); HORNER(16); HORNER(17); HORNER(17); \
	VPSLLQ       $52, Y5, Y5; \
	VMULPD       Y5, Y2, Y2; \
	VANDPD       Y4, Y2, Y2; \
	PUT(Y2, (DI))

// func exponentialsAVX2(y, x []float64, constants *float64)
TEXT ·exponentialsAVX2(SB), NOSPLIT, $0-56
	MOVQ y_base+0(FP), DI
	MOVQ y_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ constants+48(FP), BX
	CONSTANT(0, Y8)
	CONSTANT(1, Y9)
	CONSTANT(2, Y10)
	CONSTANT(3, Y11)
	CONSTANT(4, Y12)
	CONSTANT(5, Y13)
	SWEEP(EXP)
	VZEROUPPER
	RET

// Adding the bits of 1 less those of √½ carries into the exponent where the mantissa passes √2.
#define LOG(GET, PUT, done) \
	GET((SI), Y0); \
	VPADDQ      Y7, Y0, Y0; \
	VPSRLQ      $52, Y0, Y5; \
	VPOR        Y11, Y5, Y5; \
	VSUBPD      Y12, Y5, Y5; \
	VPAND       Y10, Y0, Y0; \
	VPADDQ      Y9, Y0, Y0; \
	VADDPD      Y8, Y0, Y4; \
	VSUBPD      Y8, Y0, Y0; \
	VDIVPD      Y4, Y0, Y0; \
	VMULPD      Y0, Y0, Y1; \
	CONSTANT(6, Y2); \
	HORNER(7); HORNER(8); HORNER(9); HORNER(10); HORNER(11); \
	HORNER(12); HORNER(13); HORNER(14); HORNER(15); \
	VMULPD      Y0, Y2, Y2; \
	VFMADD231PD Y13, Y5, Y2; \
	PUT(Y2, (DI))

// func logarithmsAVX2(y, x []float64, constants *float64)
TEXT ·logarithmsAVX2(SB), NOSPLIT, $0-56
	MOVQ   y_base+0(FP), DI
	MOVQ   y_len+8(FP), CX
	MOVQ   x_base+24(FP), SI
	MOVQ   constants+48(FP), BX
	CONSTANT(0, Y8)
	CONSTANT(1, Y9)
	CONSTANT(2, Y10)
	CONSTANT(3, Y11)
	CONSTANT(4, Y12)
	CONSTANT(5, Y13)
	VPSUBQ Y9, Y8, Y7
	SWEEP(LOG)
	VZEROUPPER
	RET

#define PRODUCT(GET, PUT, done) \
	GET((SI), Y0); \
	GET((SI)(DX*1), Y1); \
	VMULPD Y1, Y0, Y0; \
	PUT(Y0, (DI))

// func productsAVX2(z, x, y []float64)
TEXT ·productsAVX2(SB), NOSPLIT, $0-72
	MOVQ z_base+0(FP), DI
	MOVQ z_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	SUBQ SI, DX
	SWEEP(PRODUCT)
	VZEROUPPER
	RET
