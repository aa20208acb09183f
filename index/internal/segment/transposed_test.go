package segment

import (
	"hash/maphash"
	"testing"
)

// A search among the keys reads them unchecked. A damaged key must not hide its posting, which would read as "no model".
func TestADamagedKeyHidesNoPosting(t *testing.T) {
	rows, _ := randomRows(5, 300)
	intact, files := built(t, rows)
	keys, seed := intact.postings.key.Values, maphash.MakeSeed() // the keys lie in the files' own bytes
	tried := 0
	for label := range uint32(intact.LabelCount()) {
		read := func(s *Segment, put func(...any)) {
			posting, transposed := s.Transposed(0, label, label)
			put(transposed, posting.Len())
		}
		for row, key := range keys {
			if key != postingKey(label, label, 0) {
				continue
			}
			want, _ := digest(files, seed, read)
			keys[row] = key + 1
			got, unnoticed := digest(files, seed, read)
			keys[row] = key
			if unnoticed && got != want {
				t.Fatalf("damage to the key in row %d changes the posting of label %d", row, label)
			}
			tried++
		}
	}
	if tried < 50 {
		t.Errorf("only %d keys were damaged", tried)
	}
}
