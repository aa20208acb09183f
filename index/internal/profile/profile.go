// Package profile scores how alike two models behave, by their behavioural
// profiles, after Kunze and Weidlich.
//
// A model is described by three sets: its labels; each pair of labels with
// their order; and each pair with their co-occurrence. The score is a weighted
// sum of the three Jaccard coefficients, so it lies from 0 to 1. Only pairs of
// shared labels can agree. Scoring therefore costs the square of their number,
// and that number alone gives an upper bound, by which a search passes over
// most models.
package profile

import "context"

// The weights of the three sets, in fifths.
const (
	labelWeight        = 2
	orderWeight        = 2
	cooccurrenceWeight = 1
)

// A Profile is the facts about one model's labels that scoring reads.
type Profile struct {
	Labels int
	// Follows and Requires are matrices whose bit x*Stride+y relates label x to label y.
	Follows, Requires []uint64
	Stride            int
	// Always has a bit for each label.
	Always []uint64
}

func bit(words []uint64, at int) uint64 { return words[at>>6] >> (at & 63) & 1 }

// order tells whether x can come before y, and y before x. For one label it tells whether it can repeat.
func (p *Profile) order(x, y int) uint64 {
	return bit(p.Follows, x*p.Stride+y)<<1 | bit(p.Follows, y*p.Stride+x)
}

// cooccurrence tells whether x needs y, and y needs x. For one label it tells whether every run has it.
func (p *Profile) cooccurrence(x, y int) uint64 {
	if x == y {
		return bit(p.Always, x)
	}
	return bit(p.Requires, x*p.Stride+y)<<1 | bit(p.Requires, y*p.Stride+x)
}

// A Shared label has a position in each of two profiles.
type Shared struct{ A, B int }

// rowsPerPoll keeps the time between looks at the context to milliseconds in the widest model.
const rowsPerPoll = 64

// Score returns the likeness of two models that share at least one label.
func Score(ctx context.Context, a, b *Profile, shared []Shared) (float64, error) {
	sameOrder, sameCooccurrence := 0, 0
	for i, x := range shared {
		if (i+1)%rowsPerPoll == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		for _, y := range shared[i:] {
			if a.order(x.A, y.A) == b.order(x.B, y.B) {
				sameOrder++
			}
			if a.cooccurrence(x.A, y.A) == b.cooccurrence(x.B, y.B) {
				sameCooccurrence++
			}
		}
	}
	return weigh(a.Labels, b.Labels, len(shared), sameOrder, sameCooccurrence), nil
}

// Bound returns the highest score of two models with these numbers of labels.
func Bound(a, b, shared int) float64 { return weigh(a, b, shared, pairs(shared), pairs(shared)) }

func weigh(a, b, shared, sameOrder, sameCooccurrence int) float64 {
	sum := float64(labelWeight * jaccard(shared, a, b)) // the conversions keep a processor from fusing, and so rounding otherwise
	sum += float64(orderWeight * jaccard(sameOrder, pairs(a), pairs(b)))
	sum += float64(cooccurrenceWeight * jaccard(sameCooccurrence, pairs(a), pairs(b)))
	return sum / (labelWeight + orderWeight + cooccurrenceWeight)
}

// pairs counts the unordered pairs of n labels, each label with itself included.
func pairs(n int) int { return n * (n + 1) / 2 }

func jaccard(common, a, b int) float64 { return float64(common) / float64(a+b-common) }
