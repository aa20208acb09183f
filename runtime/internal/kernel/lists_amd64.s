//go:build !purego

#include "textflag.h"

// KEEP is the body of both loops. AX counts the models read from SI, up to CX,
// and BX those kept at DI. DX is the window, held in Y0 and Y1, and R8 the last
// window. R9 is the greatest model that the window can decide: its last element
// plus the base R11, or for the last window the end of the container, R12. R10
// is the flip. WINDOW_END loads the last element of the window into R9.
#define KEEP(WINDOW_END, BROADCAST, EQUAL) \
	XORL AX, AX;                 \
	XORL BX, BX;                 \
	JMP  window;                 \
past:                            \
	CMPQ DX, R8;                 \
	JEQ  done;                   \
	ADDQ $64, DX;                \
window:                          \
	CMPQ DX, R8;                 \
	JAE  last;                   \
	WINDOW_END;                  \
	ADDL R11, R9;                \
	CMPL (SI)(AX*4), R9;         \
	JHI  past;                   \
	JMP  load;                   \
last:                            \
	MOVQ R8, DX;                 \
	MOVL R12, R9;                \
load:                            \
	VMOVDQU (DX), Y0;            \
	VMOVDQU 32(DX), Y1;          \
model:                           \
	MOVL      (SI)(AX*4), R13;   \
	CMPL      R13, R9;           \
	JHI       past;              \
	BROADCAST (SI)(AX*4), Y2;    \
	MOVL      R13, (DI)(BX*4);   \
	EQUAL     Y2, Y0, Y3;        \
	EQUAL     Y2, Y1, Y2;        \
	VPOR      Y2, Y3, Y2;        \
	XORL      R13, R13;          \
	VPTEST    Y2, Y2;            \
	SETNE     R13;               \
	XORL      R10, R13;          \
	ADDQ      R13, BX;           \
	INCQ      AX;                \
	CMPQ      AX, CX;            \
	JB        model;             \
done:                            \
	VZEROUPPER

// func keepListedAVX2(dst *uint32, models, others []uint32, flip int) (kept, read int)
TEXT ·keepListedAVX2(SB), NOSPLIT, $0-80
	MOVQ dst+0(FP), DI
	MOVQ models_base+8(FP), SI
	MOVQ models_len+16(FP), CX
	MOVQ others_base+32(FP), DX
	MOVQ others_len+40(FP), R8
	LEAQ -64(DX)(R8*4), R8
	MOVQ flip+56(FP), R10
	XORL R11, R11
	MOVL $0xffffffff, R12

#define LISTED_END MOVL 60(DX), R9
	KEEP(LISTED_END, VPBROADCASTD, VPCMPEQD)
	MOVQ BX, kept+64(FP)
	MOVQ AX, read+72(FP)
	RET

// func keepValuesAVX2(dst *uint32, models []uint32, values []uint16, flip int, base uint32) (kept, read int)
TEXT ·keepValuesAVX2(SB), NOSPLIT, $0-88
	MOVQ dst+0(FP), DI
	MOVQ models_base+8(FP), SI
	MOVQ models_len+16(FP), CX
	MOVQ values_base+32(FP), DX
	MOVQ values_len+40(FP), R8
	LEAQ -64(DX)(R8*2), R8
	MOVQ flip+56(FP), R10
	MOVL base+64(FP), R11
	LEAL 0xffff(R11), R12

#define VALUES_END MOVWLZX 62(DX), R9
	KEEP(VALUES_END, VPBROADCASTW, VPCMPEQW)
	MOVQ BX, kept+72(FP)
	MOVQ AX, read+80(FP)
	RET

// The bitmap is read in halves of words, of which it has R8. Where the 16 models
// lie within 32 halves, two loads and a permutation take the place of a gather.
//
// func keepSetAVX512(dst *uint32, models []uint32, words []uint64, flip int, base uint32) (kept, read int)
TEXT ·keepSetAVX512(SB), NOSPLIT, $0-88
	MOVQ         dst+0(FP), DI
	MOVQ         models_base+8(FP), SI
	MOVQ         models_len+16(FP), CX
	SUBQ         $16, CX
	MOVQ         words_base+32(FP), DX
	MOVQ         words_len+40(FP), R8
	ADDQ         R8, R8
	MOVQ         flip+56(FP), R10
	NEGL         R10
	KMOVW        R10, K3
	MOVL         base+64(FP), R11
	VPBROADCASTD R11, Z5
	MOVL         $1, AX
	VPBROADCASTD AX, Z6
	XORL         AX, AX
	XORL         BX, BX

loop:
	// R9 and R12 are the halves of the first model and of the last.
	MOVL      60(SI)(AX*4), R12
	SUBL      R11, R12
	SHRL      $5, R12
	CMPQ      R12, R8
	JAE       done
	MOVL      (SI)(AX*4), R9
	SUBL      R11, R9
	SHRL      $5, R9
	VMOVDQU32 (SI)(AX*4), Z0
	VPSUBD    Z5, Z0, Z1
	VPSRLD    $5, Z1, Z1
	LEAQ      32(R9), R13
	CMPQ      R12, R13
	JAE       gather
	CMPQ      R13, R8
	JHI       gather

	VPBROADCASTD R9, Z2
	VPSUBD       Z2, Z1, Z1
	VMOVDQU32    (DX)(R9*4), Z3
	VPERMT2D     64(DX)(R9*4), Z1, Z3
	JMP          test

gather:
	// A damaged list may not ascend, so each position is checked.
	VPBROADCASTD R8, Z2
	VPCMPUD      $1, Z2, Z1, K1
	VPXORD       Z3, Z3, Z3
	VPGATHERDD   (DX)(Z1*4), K1, Z3

test:
	VPRORVD       Z0, Z3, Z3
	VPTESTMD      Z6, Z3, K2
	KXORW         K3, K2, K2
	VPCOMPRESSD.Z Z0, K2, Z0
	VMOVDQU32     Z0, (DI)(BX*4)
	KMOVW         K2, R13
	POPCNTL       R13, R13
	ADDQ          R13, BX
	ADDQ          $16, AX
	CMPQ          AX, CX
	JLE           loop

done:
	MOVQ BX, kept+72(FP)
	MOVQ AX, read+80(FP)
	VZEROUPPER
	RET

// WIDEN converts the eight values from AX on.
#define WIDEN \
	VPMOVZXWD (SI)(AX*2), Y1; \
	VPADDD    Y0, Y1, Y1;     \
	VMOVDQU   Y1, (DI)(AX*4)

// func widenAVX2(models *uint32, values []uint16, base uint32)
TEXT ·widenAVX2(SB), NOSPLIT, $0-36
	MOVQ         models+0(FP), DI
	MOVQ         values_base+8(FP), SI
	MOVQ         values_len+16(FP), CX
	MOVL         base+32(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	SUBQ         $8, CX
	XORL         AX, AX

loop:
	WIDEN
	ADDQ $8, AX
	CMPQ AX, CX
	JB   loop

	// The last eight overlap those before.
	MOVQ CX, AX
	WIDEN
	VZEROUPPER
	RET
