//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Every loop runs AX over the words of SI and DX, a chunk at a time, up to CX.
#define NEXT_CHUNK(loop) \
	ADDQ $const_chunk, AX; \
	CMPQ AX, CX;           \
	JB   loop

// The second operand is loaded first, because it is the one that ANDN complements.
#define COMBINE(OP, at, V) \
	VMOVUPS at(DX)(AX*8), V;    \
	OP      at(SI)(AX*8), V, V; \
	VMOVUPS V, at(DI)(AX*8)

#define LOOP_AVX2(OP, loop) \
loop:                    \
	COMBINE(OP, 0, Y0);  \
	COMBINE(OP, 32, Y1); \
	COMBINE(OP, 64, Y2); \
	COMBINE(OP, 96, Y3); \
	NEXT_CHUNK(loop);    \
	VZEROUPPER;          \
	RET

#define LOOP_AVX512(OP, loop) \
loop:                    \
	COMBINE(OP, 0, Z0);  \
	COMBINE(OP, 64, Z1); \
	NEXT_CHUNK(loop);    \
	VZEROUPPER;          \
	RET

// COUNT_AVX2 adds the bits of 32 bytes to the four sums in Y0, by looking up
// each half byte in the table Y5. Y6 masks half bytes, and Y7 is zero.
#define COUNT_AVX2(at) \
	VMOVDQU at(SI)(AX*8), Y1;     \
	VPAND   at(DX)(AX*8), Y1, Y1; \
	VPSRLW  $4, Y1, Y2;           \
	VPAND   Y6, Y1, Y1;           \
	VPAND   Y6, Y2, Y2;           \
	VPSHUFB Y1, Y5, Y1;           \
	VPSHUFB Y2, Y5, Y2;           \
	VPADDB  Y1, Y2, Y1;           \
	VPSADBW Y7, Y1, Y1;           \
	VPADDQ  Y1, Y0, Y0

#define COUNT_AVX512(at, V, SUM) \
	VMOVDQU64 at(SI)(AX*8), V;    \
	VPANDQ    at(DX)(AX*8), V, V; \
	VPOPCNTQ  V, V;               \
	VPADDQ    V, SUM, SUM

// TOTAL leaves the sum of the four lanes of Y0 in AX.
#define TOTAL \
	VEXTRACTI128 $1, Y0, X1;    \
	VPADDQ       X1, X0, X0;    \
	VPSHUFD      $0x4e, X0, X1; \
	VPADDQ       X1, X0, X0;    \
	VMOVQ        X0, AX;        \
	VZEROUPPER

DATA  halfByteBits<>+0(SB)/8, $0x0302020102010100
DATA  halfByteBits<>+8(SB)/8, $0x0403030203020201
GLOBL halfByteBits<>(SB), RODATA|NOPTR, $16

// func combineAVX2(op operation, dst, a, b *uint64, words int)
TEXT ·combineAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+8(FP), DI
	MOVQ a+16(FP), SI
	MOVQ b+24(FP), DX
	MOVQ words+32(FP), CX
	XORL AX, AX
	CMPB op+0(FP), $const_or
	JEQ  either
	JHI  firstOnly
	LOOP_AVX2(VPAND, both)
	LOOP_AVX2(VPOR, either)
	LOOP_AVX2(VPANDN, firstOnly)

// func combineAVX512(op operation, dst, a, b *uint64, words int)
TEXT ·combineAVX512(SB), NOSPLIT, $0-40
	MOVQ dst+8(FP), DI
	MOVQ a+16(FP), SI
	MOVQ b+24(FP), DX
	MOVQ words+32(FP), CX
	XORL AX, AX
	CMPB op+0(FP), $const_or
	JEQ  either
	JHI  firstOnly
	LOOP_AVX512(VPANDQ, both)
	LOOP_AVX512(VPORQ, either)
	LOOP_AVX512(VPANDNQ, firstOnly)

// func countAndAVX2(a, b *uint64, words int) int
TEXT ·countAndAVX2(SB), NOSPLIT, $0-32
	MOVQ           a+0(FP), SI
	MOVQ           b+8(FP), DX
	MOVQ           words+16(FP), CX
	VBROADCASTI128 halfByteBits<>(SB), Y5
	MOVL           $0x0f, AX
	VMOVQ          AX, X6
	VPBROADCASTB   X6, Y6
	VPXOR          Y7, Y7, Y7
	VPXOR          Y0, Y0, Y0
	XORL           AX, AX

loop:
	COUNT_AVX2(0)
	COUNT_AVX2(32)
	COUNT_AVX2(64)
	COUNT_AVX2(96)
	NEXT_CHUNK(loop)
	TOTAL
	MOVQ AX, ret+24(FP)
	RET

// func countAndAVX512(a, b *uint64, words int) int
TEXT ·countAndAVX512(SB), NOSPLIT, $0-32
	MOVQ  a+0(FP), SI
	MOVQ  b+8(FP), DX
	MOVQ  words+16(FP), CX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	XORL  AX, AX

loop:
	COUNT_AVX512(0, Z2, Z0)
	COUNT_AVX512(64, Z3, Z1)
	NEXT_CHUNK(loop)
	VPADDQ        Z1, Z0, Z0
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDQ        Y1, Y0, Y0
	TOTAL
	MOVQ          AX, ret+24(FP)
	RET

// func productAVX512(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int
//
// Each matrix is tested as rows of 8, of 16 and of 32 bits, and the right
// result is picked afterwards: a branch on the size would often be mispredicted.
TEXT ·productAVX512(SB), NOSPLIT, $0-112
	MOVQ         dst+0(FP), DI
	MOVQ         vectors+8(FP), SI
	MOVQ         masks+16(FP), DX
	MOVQ         models_base+24(FP), R8
	MOVQ         offsets_base+48(FP), R9
	MOVQ         starts_base+72(FP), R10
	VPBROADCASTQ flip+96(FP), Z7
	XORL         AX, AX

next:
	CMPQ AX, models_len+32(FP)
	JAE  done
	MOVQ (DX)(AX*8), CX
	MOVL CX, BX
	CMPQ BX, CX
	JNE  done
	MOVL (R8)(AX*4), BX
	CMPQ BX, offsets_len+56(FP)
	JAE  done
	MOVL (R9)(BX*4), BX
	CMPQ BX, starts_len+80(FP)
	JAE  done

	VPXORQ       (R10)(BX*8), Z7, Z0
	VPXORQ       64(R10)(BX*8), Z7, Z1
	VPBROADCASTB (SI)(AX*8), X2
	VPBROADCASTW (SI)(AX*8), Y3
	VPBROADCASTD (SI)(AX*8), Z4
	VPTESTMB     X0, X2, K1
	VPTESTMW     Y0, Y3, K2
	VPTESTMD     Z0, Z4, K3
	VPTESTMD     Z1, Z4, K4
	KUNPCKWD     K3, K4, K3
	KMOVD        K1, R11
	KMOVD        K2, R12
	KMOVD        K3, BX
	CMPL         CX, $0xffff
	CMOVLLS      R12, BX
	CMPL         CX, $0xff
	CMOVLLS      R11, BX
	ANDL         CX, BX
	MOVQ         BX, (DI)(AX*8)
	INCQ         AX
	JMP          next

done:
	VZEROUPPER
	MOVQ AX, ret+104(FP)
	RET
