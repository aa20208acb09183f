package duckdb

import (
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index"
)

// A dictionary numbers the labels of all segments together, in byte order.
type dictionary struct {
	segments []*index.Segment
	// numbers[s][l] is the number of label l of segment s.
	numbers [][]int32
	size    int32
}

func newDictionary(segments []*index.Segment) *dictionary {
	d := &dictionary{segments: segments, numbers: make([][]int32, len(segments))}
	// heads holds each segment's first label without a number, or "" at its end.
	heads, sizes := make([]string, len(segments)), make([]int, len(segments))
	for s, segment := range segments {
		if _, labels := segment.Slots(); len(labels) > 0 {
			heads[s], sizes[s] = segment.Label(0), int(slices.Max(labels))+1
		}
	}
	for ; ; d.size++ {
		least := ""
		for _, head := range heads {
			if head != "" && (least == "" || head < least) {
				least = head
			}
		}
		if least == "" {
			return d
		}
		for s, segment := range segments {
			if heads[s] != least {
				continue
			}
			d.numbers[s], heads[s] = append(d.numbers[s], d.size), ""
			if next := len(d.numbers[s]); next < sizes[s] {
				heads[s] = segment.Label(uint32(next))
			}
		}
	}
}

func (d *dictionary) find(label string) (number int32, found bool) {
	for s, segment := range d.segments {
		if local, found := segment.FindLabel(label); found {
			return d.numbers[s][local], true
		}
	}
	return 0, false
}

// startingWith returns the numbers of the labels that have a prefix.
func (d *dictionary) startingWith(prefix string) (numbers []int32) {
	for s, segment := range d.segments {
		for local, number := range d.numbers[s] {
			if strings.HasPrefix(segment.Label(uint32(local)), prefix) {
				numbers = append(numbers, number)
			}
		}
	}
	return numbers
}
