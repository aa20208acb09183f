//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "slots_amd64.h"

// TEST_ROWS tests 16 rows of 64 bits against Z4, into K.
#define TEST_ROWS(at, K) \
	VPXORQ   at(R10)(BX*8), Z7, Z0;      \
	VPXORQ   (at+64)(R10)(BX*8), Z7, Z1; \
	VPTESTMQ Z0, Z4, K;                  \
	VPTESTMQ Z1, Z4, K7;                 \
	KUNPCKBW K, K7, K

// JOIN_MASKS leaves the four masks of 16 bits in K1 to K4 side by side in BX.
#define JOIN_MASKS \
	KUNPCKWD K1, K2, K1; \
	KUNPCKWD K3, K4, K3; \
	KUNPCKDQ K1, K3, K1; \
	KMOVQ    K1, BX

// func productAVX512(dst, vectors, masks *uint64, models []uint32, offsets []int32, starts []uint64, flip uint64) int
//
// A matrix is tested as rows of 8, of 16 and of 32 bits, and the right result
// is picked afterwards: a branch on the size would often be mispredicted.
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
	START(models_len+32(FP), offsets_len+56(FP), starts_len+80(FP))
	PREFETCHT0 2048(R10)(BX*8)
	BTQ        $32, CX
	JCS        wideRows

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

store:
	ANDQ CX, BX
	MOVQ BX, (DI)(AX*8)
	INCQ AX
	JMP  next

wideRows:
	VPBROADCASTQ (SI)(AX*8), Z4
	TEST_ROWS(0, K1)
	TEST_ROWS(128, K2)
	TEST_ROWS(256, K3)
	TEST_ROWS(384, K4)
	JOIN_MASKS
	JMP          store

done:
	VZEROUPPER
	MOVQ AX, ret+104(FP)
	RET

// func findAVX512(dst, masks *uint64, models []uint32, offsets []int32, starts []uint32, label uint32) int
TEXT ·findAVX512(SB), NOSPLIT, $0-104
	MOVQ         dst+0(FP), DI
	MOVQ         masks+8(FP), DX
	MOVQ         models_base+16(FP), R8
	MOVQ         offsets_base+40(FP), R9
	MOVQ         starts_base+64(FP), R10
	MOVL         label+88(FP), AX
	VPBROADCASTD AX, Z4
	XORL         AX, AX

next:
	START(models_len+24(FP), offsets_len+48(FP), starts_len+72(FP))
	VPCMPEQD (R10)(BX*4), Z4, K1
	VPCMPEQD 64(R10)(BX*4), Z4, K2
	BTQ      $32, CX
	JCC      store
	VPCMPEQD 128(R10)(BX*4), Z4, K3
	VPCMPEQD 192(R10)(BX*4), Z4, K4

store:
	JOIN_MASKS // what K3 and K4 hold from before is outside the mask
	ANDQ CX, BX
	ORQ  BX, (DI)(AX*8)
	INCQ AX
	JMP  next

done:
	VZEROUPPER
	MOVQ AX, ret+96(FP)
	RET

// func masksAVX512(dst *uint64, offsets *int32, models int) int
TEXT ·masksAVX512(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         offsets+8(FP), SI
	MOVL         $const_maxSlots, AX
	VPBROADCASTD AX, Y3
	VPTERNLOGQ   $0xff, Z2, Z2, Z2 // all ones
	XORL         AX, AX

next:
	VMOVDQU   4(SI)(AX*4), Y0
	VPSUBD    (SI)(AX*4), Y0, Y0
	VPCMPUD   $6, Y3, Y0, K1     // greater
	KORTESTW  K1, K1
	JNE       done
	VPMOVZXDQ Y0, Z0
	VPSLLVQ   Z0, Z2, Z0
	VPXORQ    Z0, Z2, Z0
	VMOVDQU64 Z0, (DI)(AX*8)
	ADDQ      $8, AX
	CMPQ      AX, models+16(FP)
	JB        next

done:
	VZEROUPPER
	MOVQ AX, ret+24(FP)
	RET

// func nonZeroAVX512(flags *uint8, words *uint64, count int)
TEXT ·nonZeroAVX512(SB), NOSPLIT, $0-24
	MOVQ         flags+0(FP), DI
	MOVQ         words+8(FP), SI
	MOVL         $1, AX
	VPBROADCASTQ AX, Z1
	XORL         AX, AX

next:
	VPMINUQ (SI)(AX*8), Z1, Z0
	VPMOVQB Z0, (DI)(AX*1)
	ADDQ    $8, AX
	CMPQ    AX, count+16(FP)
	JB      next
	VZEROUPPER
	RET

// func iotaAVX512(positions *uint32, lanes *[chunk]uint32, count int, first uint32)
TEXT ·iotaAVX512(SB), NOSPLIT, $0-28
	MOVQ         positions+0(FP), DI
	MOVQ         lanes+8(FP), SI
	MOVL         first+24(FP), AX
	VPBROADCASTD AX, Z0
	VPADDD       (SI), Z0, Z0
	MOVL         $const_chunk, AX
	VPBROADCASTD AX, Z1
	XORL         AX, AX

next:
	VMOVDQU32 Z0, (DI)(AX*4)
	VPADDD    Z1, Z0, Z0
	ADDQ      $const_chunk, AX
	CMPQ      AX, count+16(FP)
	JB        next
	VZEROUPPER
	RET
