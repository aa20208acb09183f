//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "slots_amd64.h"

// AVX2 has no mask registers. A comparison fills each lane with its result, so
// the lanes are packed down to bytes, whose top bits make the mask.

// Packing works within each half of a register. packedOrder undoes that shuffle.
DATA packedOrder<>+0(SB)/8, $0x0703060205010400
GLOBL packedOrder<>(SB), RODATA|NOPTR, $8

// MASK_OF_32 leaves in R a bit for each 32-bit lane of Y0 to Y3. Y6 holds packedOrder.
#define MASK_OF_32(R) \
	VPACKSSDW Y1, Y0, Y0; \
	VPACKSSDW Y3, Y2, Y2; \
	VPACKSSWB Y2, Y0, Y0; \
	VPERMD    Y0, Y6, Y0; \
	VPMOVMSKB Y0, R

// A row misses the vector in Y4 if row & vector equals Y5: zero, or for a
// complemented matrix the vector itself.
#define LOAD_VECTOR(BROADCAST) \
	BROADCAST (SI)(AX*8), Y4; \
	VPAND     Y4, Y7, Y5

#define MISSES(EQUAL, at, V) \
	VPAND at(R10)(BX*8), Y4, V; \
	EQUAL Y5, V, V

// func productAVX2(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int
//
// A matrix is tested as rows of 8, of 16 and of 32 bits, and the right result
// is picked afterwards: a branch on the size would often be mispredicted.
TEXT ·productAVX2(SB), NOSPLIT, $0-112
	MOVQ         dst+0(FP), DI
	MOVQ         vectors+8(FP), SI
	MOVQ         masks+16(FP), DX
	MOVQ         models_base+24(FP), R8
	MOVQ         offsets_base+48(FP), R9
	MOVQ         starts_base+72(FP), R10
	VPBROADCASTQ flip+96(FP), Y7
	VPMOVZXBD    packedOrder<>(SB), Y6
	XORL         AX, AX

next:
	START(models_len+32(FP), offsets_len+56(FP), starts_len+80(FP))
	PREFETCHT0 2048(R10)(BX*8)
	BTQ        $32, CX
	JCS        wideRows

	LOAD_VECTOR(VPBROADCASTB)
	MISSES(VPCMPEQB, 0, Y0)
	VPMOVMSKB    X0, R11
	LOAD_VECTOR(VPBROADCASTW)
	MISSES(VPCMPEQW, 0, Y0)
	VEXTRACTI128 $1, Y0, X1
	VPACKSSWB    X1, X0, X0
	VPMOVMSKB    X0, R12
	LOAD_VECTOR(VPBROADCASTD)
	MISSES(VPCMPEQD, 0, Y0)
	MISSES(VPCMPEQD, 32, Y1)
	MISSES(VPCMPEQD, 64, Y2)
	MISSES(VPCMPEQD, 96, Y3)
	MASK_OF_32(R13)
	CMPL         CX, $0xffff
	CMOVLLS      R12, R13
	CMPL         CX, $0xff
	CMOVLLS      R11, R13

store:
	NOTQ R13
	ANDQ CX, R13
	MOVQ R13, (DI)(AX*8)
	INCQ AX
	JMP  next

wideRows:
	LOAD_VECTOR(VPBROADCASTQ)
	MOVL $(const_maxSlots/4), R12

fourRows:
	MISSES(VPCMPEQQ, 0, Y0)
	VMOVMSKPD Y0, R11
	SHRQ      $4, R11, R13 // the four bits enter at the top
	ADDQ      $4, BX
	DECL      R12
	JNZ       fourRows
	JMP       store

done:
	VZEROUPPER
	MOVQ AX, ret+104(FP)
	RET

// FIND_32 leaves in R a bit for each of 32 slots that holds the label in Y4.
#define FIND_32(at, R) \
	VPCMPEQD (at+0)(R10)(BX*4), Y4, Y0;  \
	VPCMPEQD (at+32)(R10)(BX*4), Y4, Y1; \
	VPCMPEQD (at+64)(R10)(BX*4), Y4, Y2; \
	VPCMPEQD (at+96)(R10)(BX*4), Y4, Y3; \
	MASK_OF_32(R)

// func findAVX2(dst, masks *uint64, models []uint32, offsets []int32, starts []uint32, label uint32) int
TEXT ·findAVX2(SB), NOSPLIT, $0-104
	MOVQ         dst+0(FP), DI
	MOVQ         masks+8(FP), DX
	MOVQ         models_base+16(FP), R8
	MOVQ         offsets_base+40(FP), R9
	MOVQ         starts_base+64(FP), R10
	MOVL         label+88(FP), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	VPMOVZXBD    packedOrder<>(SB), Y6
	XORL         AX, AX

next:
	START(models_len+24(FP), offsets_len+48(FP), starts_len+72(FP))
	FIND_32(0, R11)
	BTQ  $32, CX
	JCC  store
	FIND_32(128, R12)
	SHLQ $32, R12
	ORQ  R12, R11

store:
	ANDQ CX, R11
	ORQ  R11, (DI)(AX*8)
	INCQ AX
	JMP  next

done:
	VZEROUPPER
	MOVQ AX, ret+96(FP)
	RET

// func masksAVX2(dst *uint64, offsets *int32, models int) int
TEXT ·masksAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         offsets+8(FP), SI
	MOVL         $const_maxSlots, AX
	VMOVQ        AX, X3
	VPBROADCASTQ X3, Y3
	VPCMPEQQ     Y2, Y2, Y2 // all ones
	XORL         AX, AX

next:
	VMOVDQU   4(SI)(AX*4), X0
	VPSUBD    (SI)(AX*4), X0, X0
	VPMOVZXDQ X0, Y0
	VPCMPGTQ  Y3, Y0, Y1
	VPTEST    Y1, Y1
	JNE       done
	VPSLLVQ   Y0, Y2, Y0
	VPXOR     Y0, Y2, Y0
	VMOVDQU   Y0, (DI)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, models+16(FP)
	JB        next

done:
	VZEROUPPER
	MOVQ AX, ret+24(FP)
	RET

// func nonZeroAVX2(flags *uint8, words *uint64, count int)
//
// The multiplication spreads four bits over four bytes.
TEXT ·nonZeroAVX2(SB), NOSPLIT, $0-24
	MOVQ  flags+0(FP), DI
	MOVQ  words+8(FP), SI
	MOVQ  count+16(FP), CX
	VPXOR Y1, Y1, Y1
	XORL  AX, AX

next:
	VPCMPEQQ  (SI)(AX*8), Y1, Y0
	VMOVMSKPD Y0, BX
	IMUL3L    $0x00204081, BX, BX
	NOTL      BX
	ANDL      $0x01010101, BX
	MOVL      BX, (DI)(AX*1)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JB        next
	VZEROUPPER
	RET

// func iotaAVX2(positions *uint32, lanes *[chunk]uint32, count int, first uint32)
TEXT ·iotaAVX2(SB), NOSPLIT, $0-28
	MOVQ         positions+0(FP), DI
	MOVQ         lanes+8(FP), SI
	MOVL         first+24(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	VPADDD       (SI), Y0, Y0
	VPBROADCASTD 32(SI), Y1 // eight
	XORL         AX, AX

next:
	VMOVDQU Y0, (DI)(AX*4)
	VPADDD  Y1, Y0, Y0
	ADDQ    $8, AX
	CMPQ    AX, count+16(FP)
	JB      next
	VZEROUPPER
	RET
