package table

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
)

// A vector is a column within one segment. Each distinct value has a code.
type vector interface {
	// codesOf returns a model's one value, or the labels of its set in the order of their texts.
	codesOf(model uint32) []uint32
	// text returns a value, normalised.
	text(code uint32) string
	// size is more than any code.
	size() int
	// ordered reports whether codes ascend with their texts.
	ordered() bool
	// count adds the models' values to a histogram, and sets first to a model with each, the least.
	count(models *roaring.Bitmap, counts, first []uint32, cancelled func() bool)
}

func (b *builder) vector(c ir.Column, segment *index.Segment, among *roaring.Bitmap) (vector, error) {
	switch c.Kind {
	case ir.SetColumn:
		return b.setVector(c.Register, segment, among)
	case ir.ConditionColumn:
		holds, err := b.Condition(c.Register, segment, among)
		if err != nil {
			return nil, err
		}
		return conditionVector{holds}, b.reserve(int(holds.GetSizeInBytes()))
	}
	column, err := segment.Attribute(b.ctx, c.Name)
	return attributeVector{column}, err
}

// An attributeVector has code zero for a missing value, and the others in the order of the segment's column.
type attributeVector struct {
	*index.Column
}

var codeOfFalse, codeOfTrue = []uint32{0}, []uint32{1}

func (v attributeVector) codesOf(model uint32) []uint32 {
	if v.Len() == 0 {
		return codeOfFalse // the segment keeps no codes for an attribute that it lacks
	}
	return v.Codes()[model : model+1]
}

func (v attributeVector) text(code uint32) string {
	if code == 0 {
		return ""
	}
	return v.Value(int(code - 1))
}

func (v attributeVector) size() int   { return v.Len() + 1 }
func (attributeVector) ordered() bool { return true }

func (v attributeVector) count(models *roaring.Bitmap, counts, first []uint32, _ func() bool) {
	codes := v.Codes()
	for block := range blocks(models) {
		for _, model := range block {
			code := codes[model]
			if counts[code] == 0 {
				first[code] = model
			}
			counts[code]++
		}
	}
}

// blocks yields the models in ascending order, a few at a time.
func blocks(models *roaring.Bitmap) func(func([]uint32) bool) {
	return func(yield func([]uint32) bool) {
		var block [1024]uint32
		for rest := models.ManyIterator(); ; {
			if n := rest.NextMany(block[:]); n == 0 || !yield(block[:n]) {
				return
			}
		}
	}
}

type conditionVector struct{ holds *roaring.Bitmap }

func (v conditionVector) codesOf(model uint32) []uint32 {
	if v.holds.Contains(model) {
		return codeOfTrue
	}
	return codeOfFalse
}

func (conditionVector) text(code uint32) string { return [...]string{"false", "true"}[code] }
func (conditionVector) size() int               { return 2 }
func (conditionVector) ordered() bool           { return true }

func (v conditionVector) count(models *roaring.Bitmap, counts, first []uint32, _ func() bool) {
	for code, part := range [...]*roaring.Bitmap{roaring.AndNot(models, v.holds), v.holds} {
		if !part.IsEmpty() {
			counts[code], first[code] = uint32(part.GetCardinality()), part.Minimum()
		}
	}
}
