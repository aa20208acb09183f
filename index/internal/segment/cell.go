package segment

// A cell is all that is stored about two labels x ≤ y of one model. From its
// highest bits down, it has the model's number, the facts about (y, x), and the
// facts about (x, y). For a label with itself, the flags stand in the middle.
type cell = uint64

const (
	modelBits = 20
	// halfBits is the room for the facts about one order of the labels.
	halfBits = (64 - modelBits) / 2
	// MaxModels is the most models in a segment.
	MaxModels = 1 << modelBits
	// presentBit follows the flags. It is set in each cell of a label with itself.
	presentBit = 2*halfBits - 1
)

func modelOf(c cell) uint32 { return uint32(c >> (2 * halfBits)) }

// cellBits has the bit of each fact about (x, y), and of each flag.
var cellBits = func() (bits [FactCount]uint8) {
	if len(binaryFacts) > halfBits || halfBits+len(unaryFacts) > presentBit {
		panic("segment: a cell has no room for so many facts")
	}
	for i, fact := range binaryFacts {
		bits[fact] = uint8(i)
	}
	for i, fact := range unaryFacts {
		bits[fact] = uint8(halfBits + i)
	}
	return bits
}()

// bitOf returns the bit of a fact about (x, y) in the cells of those two labels.
func bitOf(fact Fact, x, y uint32) uint8 {
	if x > y {
		return cellBits[fact] + halfBits
	}
	return cellBits[fact]
}
