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
