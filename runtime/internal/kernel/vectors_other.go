//go:build !amd64 || purego

package kernel

func detect() level { return portable }

func combineVectors(operation, []uint64, []uint64, []uint64) (done int) { return 0 }

func countAndVectors(_, _ []uint64) (count, done int) { return 0, 0 }

func productVectors(_, _, _ []uint64, _ []uint32, _ *Matrices, _ uint64) (done int) { return 0 }

func findVectors(_, _ []uint64, _ []uint32, _ *Slots, _ uint32) (done int) { return 0 }

func masksVectors([]uint64, []int32) (done int) { return 0 }

func nonZeroVectors([]uint8, []uint64) (done int) { return 0 }

func iotaVectors([]uint32, uint32) (done int) { return 0 }

func keepListedVectors(_, _, _ []uint32, _ int) (kept int, ok bool) { return 0, false }

func keepValuesVectors(_, _ []uint32, _ uint32, _ []uint16, _ int) (kept, read int, ok bool) {
	return 0, 0, false
}

func widenVectors([]uint32, uint32, []uint16) (done int) { return 0 }

func keepSetVectors(_, _ []uint32, _ uint32, _ []uint64, _ int) (kept, read int) { return 0, 0 }
