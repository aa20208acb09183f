//go:build !purego

#include "textflag.h"

// Each of 32 lanes looks up the low half of a model, in Z2, among the 64 values
// of a window, in Z4 and Z5. The search has three steps of four ways: the six of
// a binary search would each wait for the one before, and take a third longer.

// Registers that have one number in each lane.
#define N1 Z17
#define N2 Z18
#define N3 Z19
#define N4 Z20
#define N7 Z21
#define N11 Z22
#define N15 Z23
#define N16 Z24
#define N31 Z25
#define N32 Z26
#define N48 Z27

#define SPREAD(value, V) \
	MOVL         $value, AX; \
	VPBROADCASTW AX, V

// PICK sets Z6, Z7 and Z8 to the window's values at three offsets from the positions Z3.
#define PICK(first, second, third) \
	VPADDW   first, Z3, Z6;  \
	VPADDW   second, Z3, Z7; \
	VPADDW   third, Z3, Z8;  \
	VPERMI2W Z5, Z4, Z6;     \
	VPERMI2W Z5, Z4, Z7;     \
	VPERMI2W Z5, Z4, Z8

// LESS sets K1, K2 and K4 to the lanes in which Z6, Z7 and Z8 are less than the model.
#define LESS \
	VPCMPUW $1, Z2, Z6, K1; \
	VPCMPUW $1, Z2, Z7, K2; \
	VPCMPUW $1, Z2, Z8, K4

// STORE appends those of the 16 models in V that have a bit in the low half of R13, and drops that half.
#define STORE(V) \
	KMOVW         R13, K1;           \
	MOVWLZX       R13, R12;          \
	POPCNTL       R12, R12;          \
	VPCOMPRESSD.Z V, K1, V;          \
	BZHIL         R12, R15, R14;     \
	KMOVW         R14, K1;           \
	VMOVDQU32     V, K1, (DI)(BX*4); \
	ADDQ          R12, BX;           \
	SHRL          $16, R13

// func searchValuesAVX512(dst *uint32, models []uint32, values []uint16, flip int, base uint32) (kept, read int)
//
// AX counts the models read from SI, up to CX, and BX those kept at DI. DX is the
// window, and R8 the last one. R9 is the greatest model that the window can decide.
TEXT ·searchValuesAVX512(SB), NOSPLIT, $0-88
	MOVQ         dst+0(FP), DI
	MOVQ         models_base+8(FP), SI
	MOVQ         models_len+16(FP), CX
	MOVQ         values_base+32(FP), DX
	MOVQ         values_len+40(FP), R12
	LEAQ         -128(DX)(R12*2), R8
	MOVQ         flip+56(FP), R10
	NEGL         R10
	MOVL         base+64(FP), R11
	MOVQ         $-1, R15
	LEAL         0xffff(R11), AX
	VPBROADCASTD AX, Z16
	SPREAD(1, N1)
	SPREAD(2, N2)
	SPREAD(3, N3)
	SPREAD(4, N4)
	SPREAD(7, N7)
	SPREAD(11, N11)
	SPREAD(15, N15)
	SPREAD(16, N16)
	SPREAD(31, N31)
	SPREAD(32, N32)
	SPREAD(48, N48)
	XORL         AX, AX
	XORL         BX, BX
	MOVL         R15, R9
	CMPQ         R12, $64
	JHI          first

	// The only window is filled up with its last value.
	VPBROADCASTW -2(DX)(R12*2), Z4
	VMOVDQA64    Z4, Z5
	BZHIQ        R12, R15, R12
	KMOVQ        R12, K1
	KSHIFTRQ     $32, K1, K2
	VMOVDQU16    (DX), K1, Z4
	VMOVDQU16    64(DX), K2, Z5
	JMP          models

first:
	VMOVDQU16 (DX), Z4
	VMOVDQU16 64(DX), Z5
	MOVWLZX   126(DX), R9
	ADDL      R11, R9

models:
	// Z0 and Z1 get the next 32 models. R13 has a bit for each that is in the container, and R14 is the last of those.
	LEAQ      32(AX), R12
	CMPQ      R12, CX
	JHI       few
	MOVL      124(SI)(AX*4), R14
	LEAL      0xffff(R11), R13
	CMPL      R14, R13
	JHI       few
	MOVL      R15, R13
	VMOVDQU32 (SI)(AX*4), Z0
	VMOVDQU32 64(SI)(AX*4), Z1
	JMP       loaded

few:
	MOVQ        CX, R12
	SUBQ        AX, R12
	MOVL        $32, R13
	CMPQ        R12, R13
	CMOVQHI     R13, R12
	BZHIL       R12, R15, R13
	KMOVD       R13, K1
	KSHIFTRD    $16, K1, K2
	VMOVDQU32.Z (SI)(AX*4), K1, Z0
	VMOVDQU32.Z 64(SI)(AX*4), K2, Z1
	VPCMPUD     $2, Z16, Z0, K1, K1 // at most
	VPCMPUD     $2, Z16, Z1, K2, K2
	KUNPCKWD    K1, K2, K1
	KMOVD       K1, R13
	POPCNTL     R13, R12
	JEQ         done
	ADDQ        AX, R12
	MOVL        -4(SI)(R12*4), R14

loaded:
	VPMOVDW      Z0, Y2
	VPMOVDW      Z1, Y3
	VINSERTI64X4 $1, Y3, Z2, Z2
	KXORD        K3, K3, K3

window:
	CMPL (SI)(AX*4), R9
	JHI  next

	// Z3 becomes the start of the quarter that would hold each model, and then of the quarter of that.
	VPERMW      Z4, N15, Z6
	VPERMW      Z4, N31, Z7
	VPERMW      Z5, N15, Z8
	LESS
	VMOVDQU16.Z N16, K1, Z3
	VMOVDQU16   N32, K2, Z3
	VMOVDQU16   N48, K4, Z3
	PICK(N3, N7, N11)
	LESS
	VPADDW      N4, Z3, K1, Z3
	VPADDW      N4, Z3, K2, Z3
	VPADDW      N4, Z3, K4, Z3

	// K3 gathers the models that equal one of those four values.
	PICK(N1, N2, N3)
	VPERMI2W  Z5, Z4, Z3
	VPXORD    Z2, Z3, Z3
	VPXORD    Z2, Z6, Z6
	VPXORD    Z2, Z7, Z7
	VPXORD    Z2, Z8, Z8
	VPMINUW   Z3, Z6, Z6
	VPMINUW   Z7, Z8, Z8
	VPMINUW   Z6, Z8, Z8
	VPTESTNMW Z8, Z8, K2
	KORD      K2, K3, K3
	CMPL      R14, R9
	JLS       found

next:
	ADDQ      $128, DX
	CMPQ      DX, R8
	CMOVQHI   R8, DX
	MOVWLZX   126(DX), R9
	LEAL      (R9)(R11*1), R9
	CMOVLCC   R15, R9
	VMOVDQU16 (DX), Z4
	VMOVDQU16 64(DX), Z5
	JMP       window

found:
	MOVQ  R12, AX
	KMOVD K3, R12
	XORL  R10, R12
	CMPL  R13, R15
	JNE   partial

	// All 32 have been read, so whole vectors may be stored.
	KMOVD       R12, K1
	KSHIFTRD    $16, K1, K2
	VPCOMPRESSD Z0, K1, Z0
	VPCOMPRESSD Z1, K2, Z1
	MOVWLZX     R12, R13
	POPCNTL     R13, R13
	POPCNTL     R12, R12
	ADDQ        BX, R13
	VMOVDQU32   Z0, (DI)(BX*4)
	VMOVDQU32   Z1, (DI)(R13*4)
	ADDQ        R12, BX
	JMP         models

partial:
	ANDL R12, R13
	STORE(Z0)
	STORE(Z1)
	JMP  models

done:
	MOVQ BX, kept+72(FP)
	MOVQ AX, read+80(FP)
	VZEROUPPER
	RET
