package suggest

import "math"

// A vector is sparse. What its dimensions are, trigrams or words, is up to its user.
type vector []entry

type entry struct {
	dimension int32
	weight    float32
}

func (v vector) squared() (sum float32) {
	for _, e := range v {
		sum += e.weight * e.weight
	}
	return sum
}

func (v vector) normalise() {
	length := sqrt(v.squared())
	for i := range v {
		v[i].weight /= length
	}
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(max(0, x)))) }

// A sum adds up vectors of positive weights. It is dense, so that a product with it costs one step an entry.
type sum struct {
	weights []float32
	// used lists the dimensions whose weight is not zero.
	used []int32
}

func (s *sum) add(dimension int32, weight float32) {
	if grow := int(dimension) + 1 - len(s.weights); grow > 0 {
		s.weights = append(s.weights, make([]float32, grow)...)
	}
	if s.weights[dimension] == 0 {
		s.used = append(s.used, dimension)
	}
	s.weights[dimension] += weight
}

func (s *sum) addAll(v vector, times float32) {
	for _, e := range v {
		s.add(e.dimension, times*e.weight)
	}
}

func (s *sum) dot(v vector) (product float32) {
	for _, e := range v {
		if int(e.dimension) < len(s.weights) {
			product += e.weight * s.weights[e.dimension]
		}
	}
	return product
}

// take appends the sum to a vector, and empties it.
func (s *sum) take(v vector) vector {
	for _, dimension := range s.used {
		v = append(v, entry{dimension, s.weights[dimension]})
		s.weights[dimension] = 0
	}
	s.used = s.used[:0]
	return v
}

// A profile is the weighted sum of the vectors of a term's likely wordings.
type profile struct {
	sum
	squared float32
}

func (p *profile) include(v vector, times float32) {
	p.squared += 2*times*p.dot(v) + times*times*v.squared()
	p.addAll(v, times)
}

// caution is the weight of an imagined wording that fits nothing. It keeps one
// doubtful wording from making a profile that is trusted like one of many.
const caution = 0.5

// fit is the cosine of a vector with the profile, but for the share of the
// profile that the vector itself was included with, as no label vouches for itself.
func (p *profile) fit(v vector, included float32) float32 {
	product, own := p.dot(v), float32(0)
	if included > 0 {
		own = v.squared()
	}
	others := sqrt(p.squared - 2*included*product + included*included*own)
	return max(0, product-included*own) / (others + caution)
}
