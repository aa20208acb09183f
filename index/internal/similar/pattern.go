package similar

import (
	"math/bits"
	"unicode/utf8"
)

// A pattern is a query prepared for the bit-parallel edit distance of Myers
// (1999), which computes 64 cells of the classic table in a few instructions.
type pattern struct {
	length, blocks int
	// positions has, for each distinct character, the bitmap of where it
	// stands. The first bitmap is empty, for all other characters.
	positions []uint64
	ascii     [utf8.RuneSelf]int32
	others    map[rune]int32
}

// A column of the table holds the distances from each prefix of the pattern to
// a text. It is stored as the rows at which the distance goes up or down by one.
type column []struct{ up, down uint64 }

func newPattern(query string) *pattern {
	p := &pattern{length: utf8.RuneCountInString(query)}
	p.blocks = (p.length + 63) / 64
	p.positions = make([]uint64, p.blocks, p.blocks*(1+min(p.length, 64)))
	for i, r := range []rune(query) {
		if p.offset(r) == 0 {
			if offset := int32(len(p.positions)); r < utf8.RuneSelf {
				p.ascii[r] = offset
			} else if p.others == nil {
				p.others = map[rune]int32{r: offset}
			} else {
				p.others[r] = offset
			}
			p.positions = append(p.positions, make([]uint64, p.blocks)...)
		}
		p.positions[p.offset(r)+i/64] |= 1 << (i % 64)
	}
	return p
}

func (p *pattern) offset(r rune) int {
	if uint32(r) < utf8.RuneSelf {
		return int(p.ascii[r])
	}
	return int(p.others[r])
}

// start makes c the column of the empty text.
func (c column) start() {
	for i := range c {
		c[i].up, c[i].down = ^uint64(0), 0
	}
}

// advance computes the column after one more character of text; next may be
// the same as c. The top cell grows by skipCost: 1 to compare whole texts, or
// 0 to let the pattern start anywhere.
func (p *pattern) advance(next, c column, r rune, skipCost uint64) {
	equal := p.positions[p.offset(r):][:len(c)]
	next = next[:len(c)]
	carryUp, carryDown := skipCost, uint64(0)
	for i, block := range c {
		vertical := equal[i] | block.down
		match := equal[i] | carryDown
		horizontal := ((match&block.up + block.up) ^ block.up) | match
		up, down := block.down|^(horizontal|block.up), block.up&horizontal
		up, carryUp = up<<1|carryUp, up>>63
		down, carryDown = down<<1|carryDown, down>>63
		next[i].up, next[i].down = down|^(vertical|up), up&vertical
	}
}

// rise returns the distance in a row less that in the top one.
func (c column) rise(row int) (n int) {
	for _, block := range c[:row/64] {
		n += bits.OnesCount64(block.up) - bits.OnesCount64(block.down)
	}
	if mask := uint64(1)<<(row%64) - 1; mask != 0 {
		n += bits.OnesCount64(c[row/64].up&mask) - bits.OnesCount64(c[row/64].down&mask)
	}
	return n
}

// lowest returns the least rise over the rows up to the given one.
func (c column) lowest(rows int) (least int) {
	rise := 0
	for row := range rows {
		rise += int(c[row/64].up>>(row%64)&1) - int(c[row/64].down>>(row%64)&1)
		least = min(least, rise)
	}
	return least
}

// within returns the least distance from the pattern to any part of a text.
func (p *pattern) within(text string, scratch column) int {
	scratch.start()
	least := p.length
	for _, r := range text {
		p.advance(scratch, scratch, r, 0)
		least = min(least, scratch.rise(p.length))
	}
	return least
}
