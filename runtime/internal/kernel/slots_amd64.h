// START leaves in BX where the data of model number AX of R8 starts, by the
// offsets in R9, and in CX its mask from DX. It jumps to done if an index is out of range.
#define START(models, offsets, starts) \
	CMPQ AX, models;     \
	JAE  done;           \
	MOVL (R8)(AX*4), BX; \
	CMPQ BX, offsets;    \
	JAE  done;           \
	MOVL (R9)(BX*4), BX; \
	CMPQ BX, starts;     \
	JAE  done;           \
	MOVQ (DX)(AX*8), CX
