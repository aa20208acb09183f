package segment

import (
	"github.com/cespare/xxhash/v2"
)

// LabelCount returns the number of labels. They are numbered in byte order.
func (s *Segment) LabelCount() int { return s.labels.next.Len() }

// Label returns the normalised text of a label.
func (s *Segment) Label(label uint32) string { return s.labels.text.At(int(label)) }

// FindLabel returns the number of a normalised label. It costs the same for a
// dictionary of any size.
func (s *Segment) FindLabel(text string) (label uint32, ok bool) {
	l := &s.labels
	if l.bucket.Len() == 0 {
		return 0, false
	}
	// Chains descend, and insisting on it ends the walk in a damaged file too.
	for link, above := l.bucket.At(l.bucketOf(text)), ^uint32(0); link != 0 && link < above; link, above = l.next.At(int(link-1)), link {
		if l.text.At(int(link-1)) == text {
			return link - 1, true
		}
	}
	return 0, false
}

func (l *labels) bucketOf(text string) int {
	return int(xxhash.Sum64String(text) >> 32 * uint64(l.bucket.Len()) >> 32)
}

// chain fills the hash table. A link is a label's number plus one.
func (l *labels) chain() {
	l.bucket.Values, l.next.Values = make([]uint32, l.text.Len()), make([]uint32, l.text.Len())
	for label := range l.next.Values {
		head := &l.bucket.Values[l.bucketOf(l.text.At(label))]
		l.next.Values[label], *head = *head, uint32(label+1)
	}
}
